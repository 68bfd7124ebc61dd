// The gst-launch commands of a file.
import { checkBytes, type Bytes } from '../../common/bytes';
import { checkOptions, checkString } from '../../common/check';
import { GstError } from '../../common/errors';
import { isTooLong } from '../../common/limits';
import { Locator, type Span } from '../../common/span';
import { decodeText } from '../../common/text-file';
import { joinArguments } from '../text/argv';
import { plainBlanksAndQuotes } from '../text/typography';
import { invocationsIn, type Invocation } from './invocations';
import { kindByName, kindOf, regionsOf, type FileKind } from './regions';

/** One gst-launch command in a file. */
export interface FoundCommand {
  /** What gst-launch would build. Variables stay as they are written. */
  description: string;
  /** From the name of the program to the end of its last argument, in the file's text. */
  span: Span;
}

/** UTF-16 takes two bytes for what UTF-8 has in one. */
const MAX_FILE_BYTES = (2 << 20) + 2;

const tooLong = (): GstError => new GstError('limit', 'The file is longer than 1 MiB');

/** Throws for a file that is past the limit in any encoding, so that it need not be read. */
export function checkFileSize(bytes: number): void {
  if (bytes > MAX_FILE_BYTES) throw tooLong();
}

/** The text of a file that is within the limit. */
export function textOf(content: Bytes | string): string {
  if (typeof content !== 'string') {
    const bytes = checkBytes('content', content);
    checkFileSize(bytes.length);
    return textOf(decodeText(bytes));
  }
  if (isTooLong(content)) throw tooLong();
  return content;
}

/** The same text at the same offsets, with a line feed at the end of each line. */
export function withLineFeeds(text: string): string {
  return text.replace(/\r+\n?|[\u2028\u0085]/g, (end) =>
    end.endsWith('\n') ? end : '\n'.repeat(end.length),
  );
}

/** The runs of gst-launch that have a description. The name of the file, if any, helps to tell its kind. */
export function invocationsOf(text: string, name?: string | null, isPasted = false): Invocation[] {
  if (!/gst.?launch/i.test(text)) return [];
  const plain = plainBlanksAndQuotes(withLineFeeds(text));
  const read = (kind: FileKind): Invocation[] =>
    Array.from(regionsOf(plain, kind, isPasted), (region) => [...invocationsIn(region)])
      .flat()
      .filter(({ words }) => words.length > 0);
  const kind = kindByName(name ?? '') ?? kindOf(plain.trimStart());
  const found = read(kind);
  // A pasted command after a sentence only looks like Markdown, and may have neither a link nor a property.
  return found.length === 0 && kind === 'markdown' && isPasted ? read('sh') : found;
}

/** What gst-launch makes of the arguments. */
export const descriptionOf = ({ words }: Invocation): string =>
  joinArguments(words.map(({ text }) => text));

/**
 * Every gst-launch command with a description in a script for sh, bash, cmd or PowerShell, a Dockerfile, a
 * systemd unit or Markdown. The kind is told by the file's `name` or else by its looks. Nothing is run.
 *
 * @example
 * ```ts
 * import { findCommands } from 'gst-node/launch';
 *
 * const [command] = findCommands('#!/bin/sh\nexec gst-launch-1.0 -e audiotestsrc ! fakesink\n');
 * command.description.trim(); // => 'audiotestsrc ! fakesink'
 * command.span.line; // => 2
 * ```
 */
export function findCommands(content: Bytes | string, options?: { name?: string }): FoundCommand[] {
  const { name } = checkOptions(options, ['name']);
  const text = textOf(content);
  const locator = new Locator(withLineFeeds(text));
  return invocationsOf(text, name === undefined ? name : checkString('name', name)).map(
    (found) => ({
      description: descriptionOf(found),
      span: locator.span(
        found.region.place(found.program.start),
        found.region.place(found.end - 1) + 1,
      ),
    }),
  );
}
