// Strings in double quotes as GStreamer's value reader has them, with octal escapes of UTF-8 bytes.

const WRAPPED = /^"((?:[^"\\]|\\[0-3][0-7]{2}|\\[^0-3])*)"$/;

/** An escape for each byte of `text`. */
export function toOctal(text: string): string {
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, '0')}`;
  return Array.from(new TextEncoder().encode(text), octal).join('');
}

/** Only letters, digits and a few signs stay, so nothing in the result can end a token. */
export function wrap(text: string): string {
  return `"${text.replace(/[^\w+./-]+/g, toOctal)}"`;
}

/** The string that `wrapped` stands for, or undefined if it is malformed. */
export function unwrap(wrapped: string): string | undefined {
  const content = WRAPPED.exec(wrapped)?.[1];
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  const decode = (run: string): string =>
    decoder.decode(Uint8Array.from(run.slice(1).split('\\'), (digits) => parseInt(digits, 8)));
  try {
    const text = content?.replace(
      /(?:\\[0-3][0-7]{2})+|\\([^])/g,
      (run, plain?: string) => plain ?? decode(run),
    );
    return text?.split('\0')[0];
  } catch {
    // The bytes are not UTF-8.
    return undefined;
  }
}
