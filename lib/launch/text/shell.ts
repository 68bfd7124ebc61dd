// Commands as people paste them.
import { checkString } from '../../common/check';
import { GstError } from '../../common/errors';
import { isTooLong } from '../../common/limits';
import { Locator, type Span } from '../../common/span';
import { wordsOf } from '../format';
import { faultsOf } from '../script/faults';
import { descriptionOf } from '../script/find';
import { invocationsIn, type Invocation } from '../script/invocations';
import { kindOf, regionsOf, shellOf } from '../script/regions';
import type { Description } from '../tree';
import { argumentsFor } from './argv';
import { plainTypography } from './typography';

const ROOT_PROMPT = /^\s*#(?=[ \t]+(?:\w+=\S*[ \t]+)*\S*gst-launch)/;

function scriptError(problem: string, span: Span): GstError {
  return new GstError('syntax', `${problem}, at line ${span.line}, column ${span.column}`, {
    span,
  });
}

/** The description of the one command in `script`. Throws if there are more, or it needs a shell. */
export function onlyDescription(script: string, [found, second]: readonly Invocation[]): string {
  if (!found) return '';
  const spanAt = (offset: number): Span => new Locator(script).span(offset, offset + 1);
  const [fault] = faultsOf(found, spanAt).filter(({ severity }) => severity === 'error');
  if (fault) throw scriptError(fault.message, fault.span);
  const word = found.words.find(({ pieces }) => pieces.some(({ kind }) => kind === 'substitution'));
  if (word)
    throw scriptError(
      'Only a shell can tell what this command substitution gives',
      spanAt(found.region.place(word.start)),
    );
  if (second)
    throw scriptError(
      'There is a second gst-launch command',
      spanAt(second.region.place(second.program.start)),
    );
  return descriptionOf(found);
}

/**
 * The description that a gst-launch-1.0 command would build. It may have a prompt, settings, options,
 * redirections and other commands around it. Nothing is run or expanded: `$name` stays, to be bound.
 *
 * @example
 * ```ts
 * import { fromShell } from 'gst-node/launch';
 *
 * const description = fromShell('$ gst-launch-1.0 -v audiotestsrc ! fakesink > log');
 * description.trim(); // => 'audiotestsrc ! fakesink'
 * ```
 */
export function fromShell(command: string): string {
  if (isTooLong(checkString('command', command)))
    throw new GstError('limit', 'The command is longer than 1 MiB');
  const script = plainTypography(command);
  const kind = kindOf(script);
  const read = (text: string, shift = 0): Invocation[] =>
    [...regionsOf(text, kind === 'markdown' ? shellOf(script) : kind, true)].flatMap((region) => [
      ...invocationsIn({ ...region, place: (offset) => Math.max(0, offset - shift) }),
    ]);
  let found = read(script);
  if (found.length === 0)
    found = read(script.replace(ROOT_PROMPT, (prompt) => ' '.repeat(prompt.length)));
  if (found.length === 0) {
    // Its arguments alone, after any comments.
    const [name, start] = ['gst-launch-1.0 ', /^(?:\s|#.*)*/.exec(script)![0].length];
    found = read(script.slice(0, start) + name + script.slice(start), name.length);
  }
  return onlyDescription(
    script,
    found.filter(({ words, faults }) => words.length + faults.length > 0),
  );
}

/** An argument as a POSIX shell takes it. */
export function shellWord(argument: string): string {
  return /^([\w%+,./:=@-]+|!)$/.test(argument)
    ? argument
    : `'${argument.replaceAll("'", "'\\''")}'`;
}

/** A gst-launch-1.0 command for a POSIX shell that builds the description. */
export function toShell(description: string | Description): string {
  return ['gst-launch-1.0', ...wordsOf(description).flatMap(argumentsFor).map(shellWord)].join(' ');
}
