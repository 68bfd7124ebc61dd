// JSON, with the line and column of a fault, which `JSON.parse` does not give.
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

/** The value in `text`. Throws a `GstError` with the code `syntax`. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    compile(seq(value, sp(''))).parse(text);
    throw new GstError('syntax', `The text is not JSON: ${messageOf(cause)}`, { cause });
  }
}
