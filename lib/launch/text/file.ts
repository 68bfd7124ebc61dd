// Descriptions as people save them.
import type { Bytes } from '../../common/bytes';
import { skipBlanks } from '../../peg/parser';
import { invocationsOf, textOf } from '../script/find';
import { Tokenizer } from '../tokens';
import { onlyDescription } from './shell';
import { plainTypography } from './typography';

/** Blanks out comments and continuation marks, so that all else keeps its line and column. */
function withoutComments(source: string): string {
  // Remove whole-line comments first, since one may stand within caps, which are a single token.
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

/** `text` with a line feed at the end of each line. */
export const plainLines = (text: string): string => text.replace(/\r+\n?|[\u2028\u0085]/g, '\n');

/** The description in the text of a file that holds it bare. It keeps its lines and columns. */
export const bareDescription = (text: string): string =>
  withoutComments(plainTypography(plainLines(text))).trimEnd();

/**
 * The description in a file, which holds one bare or as a gst-launch-1.0 command. It may be UTF-8, or
 * UTF-16 with a byte order mark, and have `#` comments and any line ends. A bare one keeps its lines and columns.
 */
export function fromFile(content: Bytes | string): string {
  const text = plainLines(textOf(content));
  const commands = invocationsOf(text, null, true);
  return commands.length > 0 ? onlyDescription(text, commands) : bareDescription(text);
}
