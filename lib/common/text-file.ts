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

/** `text` in the encoding of `original`, with a byte order mark if that has one. */
export function encodeLike(original: Uint8Array, text: string): Uint8Array {
  const encoding = encodingOf(original);
  const hasMark =
    new TextDecoder(encoding, { ignoreBOM: true }).decode(original.subarray(0, 4))[0] === '\ufeff';
  const marked = hasMark ? `\ufeff${text}` : text;
  if (encoding === 'utf-8') return new TextEncoder().encode(marked);
  const view = new DataView(new ArrayBuffer(marked.length * 2));
  for (let at = 0; at < marked.length; at++)
    view.setUint16(at * 2, marked.charCodeAt(at), encoding === 'utf-16le');
  return new Uint8Array(view.buffer);
}
