// JSON as people write it, with comments and trailing commas. A fault has its line and column, which
// `JSON.parse` does not give.
import { GstError, messageOf } from '../../common/errors';
import {
  box,
  choice,
  compile,
  regex,
  separated0,
  seq,
  sp,
  type Parser,
  type Pattern,
} from '../../peg';

const string = regex(/"(?:[^"\\\0-\x1f]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"/, 'a string'); // eslint-disable-line no-control-regex -- JSON forbids these
const number = regex(/-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/, 'a number');
const listOf = (open: string, item: Pattern, close: string): Parser<unknown> =>
  seq(open, separated0(item, sp(',')), sp(close));
const inner = box(() => value);
const object = listOf('{', seq(sp(string), sp(':'), inner), '}');
const value: Parser<unknown> = sp(
  choice(object, listOf('[', inner, ']'), string, number, 'true', 'false', 'null'),
);

const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?/.source;
const COMMENT = new RegExp(`${STRING}|(//.*|/\\*[^]*?(?:\\*/|($)))`, 'g');
// A comma with no item before it is matched without the group, and so is left to be refused.
const TRAILING_COMMA = new RegExp(`${STRING}|[[{]\\s*,|(,)(?=\\s*[\\]}])`, 'g');

const blank = (text: string): string => text.replace(/[^\r\n]/g, ' ');

/** Plain JSON, with all that is left in the same place. A comment that never ends stays. */
function toPlain(text: string): string {
  return text
    .replace(COMMENT, (match, comment?: string, end?: string) =>
      comment && end === undefined ? blank(match) : match,
    )
    .replace(TRAILING_COMMA, (match, comma?: string) => (comma ? ' ' : match));
}

/** The value in `written`. Throws a `GstError` with the code `syntax`. */
export function parseJson(written: string): unknown {
  const text = toPlain(written);
  try {
    return JSON.parse(text);
  } catch (cause) {
    compile(seq(value, sp(''))).parse(text);
    throw new GstError('syntax', `The text is not JSON: ${messageOf(cause)}`, { cause });
  }
}
