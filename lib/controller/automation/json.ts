// JSON as people write it, with comments and trailing commas.
import { printParseErrorCode, parse, type ParseError } from 'jsonc-parser';

import { GstError, messageOf } from '../../common/errors';
import { Locator } from '../../common/span';

/** The value in `text`. Throws a `GstError` with the code `syntax`, and the place of the fault. */
export function parseJson(text: string): unknown {
  const errors: ParseError[] = [];
  let value: unknown;
  try {
    value = parse(text, errors, { allowTrailingComma: true });
  } catch (cause) {
    // The parser recurses, so brackets by the thousand overflow the stack.
    throw new GstError('limit', `The JSON is nested too deeply: ${messageOf(cause)}`, { cause });
  }
  if (!errors[0]) return value;
  const { error, offset, length } = errors[0];
  const span = new Locator(text).span(offset, offset + length);
  const problem = printParseErrorCode(error)
    .replace(/(?<!^)[A-Z]/g, ' $&')
    .toLowerCase();
  const place = `line ${span.line}, column ${span.column}`;
  throw new GstError('syntax', `The text is not JSON: ${problem} at ${place}`, { span });
}
