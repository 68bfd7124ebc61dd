// Descriptions as people save them.
import { checkBytes, type Bytes } from '../../common/bytes';
import { GstError } from '../../common/errors';
import { isTooLong } from '../../common/limits';
import { Locator } from '../../common/span';
import { skipBlanks } from '../../peg/parser';
import { Tokenizer } from '../tokens';
import { fromShell } from './shell';
import { plainTypography } from './typography';

/** The program's name as a word, on a line that is no comment. */
const COMMAND = /^(?![ \t]*#)(?:[^\n#!]*[\s/\\>])?gst-launch(?:-[\d.]+)?(?:\.exe)?"?(?=\s|$)/im;

/** By the byte order mark or, with none, by the zero byte that UTF-16 gives an ASCII letter. */
function encodingOf([first, second, third, fourth]: Uint8Array): string {
  const isWide =
    (third === 0 && fourth === 0 && (second === 0 || second === 0xfe)) ||
    (first === 0 && second === 0);
  if (isWide)
    throw new GstError('syntax', 'The file is UTF-32, or no text at all. Save it as UTF-8');
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    // A code page cannot be told from its bytes, and a guess would name the wrong file.
    const text = new TextDecoder(encoding).decode(bytes);
    const at = text.indexOf('\ufffd');
    const span = new Locator(text).span(at, at + 1);
    throw new GstError(
      'syntax',
      `The file is not ${encoding.toUpperCase()}, at line ${span.line}, column ${span.column}. Save it as UTF-8`,
      { span },
    );
  }
}

/** Blanks out comments and continuation marks, so that all else keeps its line and column. */
function withoutComments(source: string): string {
  // Such lines go first, since one may stand within caps, which are a single token.
  const text = source.replace(/^[ \t]*#.*/gm, '').replace(/(?<=\s|,)\\[ \t]*$/gm, '');
  const tokens = new Tokenizer();
  tokens.reset(text);
  let [result, copied] = ['', 0];
  const cut = (from: number): number => {
    const lineEnd = text.indexOf('\n', from);
    result += text.slice(copied, from);
    return (copied = lineEnd < 0 ? text.length : lineEnd);
  };
  for (let at = 0; (at = skipBlanks(text, at)) < text.length;) {
    const kind = tokens.read(at);
    // A link is taken apart, so that a comment after its caps is found too.
    const hash =
      kind === 'link'
        ? /^(?:"[^"]*"|[^"#])*\s(?=#)/.exec(text.slice(at, tokens.end))?.[0].length
        : undefined;
    if (hash !== undefined || text[at] === '#') at = cut(at + (hash ?? 0));
    else at = tokens.end;
  }
  return result + text.slice(copied);
}

/**
 * The description in a file, which holds one bare or as a gst-launch-1.0 command. It may be UTF-8 or
 * UTF-16, with `#` comments and any line ends. A bare one keeps its lines and columns.
 */
export function fromFile(content: Bytes | string): string {
  const decoded = typeof content === 'string' ? content : decode(checkBytes('content', content));
  if (isTooLong(decoded)) throw new GstError('limit', 'The file is longer than 1 MiB');
  // Joining files leaves marks in the middle, and DOS ends a file with Ctrl-Z.
  const text = decoded
    .replaceAll('\ufeff', '')
    .replace(/\r+\n?|[\u2028\u0085]/g, '\n')
    .replace(/\cZ$/, '');
  const plain = plainTypography(text);
  return COMMAND.test(plain) ? fromShell(text) : withoutComments(plain).trimEnd();
}
