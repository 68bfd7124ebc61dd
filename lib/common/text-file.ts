// Text files as people save them.
import { GstError } from './errors';
import { Locator } from './span';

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

/** The text of a file in UTF-8 or UTF-16, without any byte order mark. */
export function decodeText(bytes: Uint8Array): string {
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
