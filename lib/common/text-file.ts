// Text files: UTF-8, or UTF-16 after a byte order mark, as the WHATWG's "decode" reads them.
import { getBOMEncoding, legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { utf16fromString } from '@exodus/bytes/utf16.js';

import { GstError } from './errors';
import { Locator } from './span';

/** The text of a file, with U+FFFD for what does not decode. It serves only to search in. */
export const decodeLoosely = (bytes: Uint8Array): string => legacyHookDecode(bytes);

/** `text` in the encoding of `original`, with a byte order mark if that has one. */
export function encodeLike(original: Uint8Array, text: string): Uint8Array {
  const encoding = getBOMEncoding(original);
  const marked = encoding ? `\ufeff${text}` : text;
  if (!encoding || encoding === 'utf-8') return new TextEncoder().encode(marked);
  return encoding === 'utf-16le'
    ? utf16fromString(marked, 'uint8-le')
    : utf16fromString(marked, 'uint8-be');
}

function refusal(text: string, at: number, problem: string): GstError {
  const span = new Locator(text).span(at, at + 1);
  const place = `line ${span.line}, column ${span.column}`;
  return new GstError('syntax', `The file ${problem}, at ${place}. Save it as UTF-8`, { span });
}

/** The text of a file. Throws unless it decodes cleanly, since a guess could name the wrong file. */
export function decodeText(bytes: Uint8Array): string {
  const text = decodeLoosely(bytes);
  const zero = text.search(/\0[^\0]/);
  if (zero >= 0)
    throw refusal(text, zero, 'has a zero byte, as UTF-16 with no byte order mark and UTF-32 do');
  // A file may also hold U+FFFD itself, and then its text gives the same bytes again.
  const bad = text.indexOf('\ufffd');
  if (bad < 0 || encodeLike(bytes, text).every((byte, at) => byte === bytes[at])) return text;
  throw refusal(text, bad, `is not ${(getBOMEncoding(bytes) ?? 'utf-8').toUpperCase()}`);
}
