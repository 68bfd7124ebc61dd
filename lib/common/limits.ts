import { checkString } from './check';
import { GstError } from './errors';

const MAX_BYTES = 1 << 20;
const MAX_DEPTH = 256;

/** The size of `text` in UTF-8. Each half of a surrogate pair counts for two of its four bytes. */
function byteLength(text: string): number {
  let bytes = text.length;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 0x80) bytes += code < 0x800 || (code & 0xf800) === 0xd800 ? 1 : 2;
  }
  return bytes;
}

/** Whether `text` is over the limit of 1 MiB. */
export function isTooLong(text: string): boolean {
  return text.length > MAX_BYTES || (text.length > MAX_BYTES / 3 && byteLength(text) > MAX_BYTES);
}

/**
 * Text for GStreamer's readers of caps and values. They recurse on brackets with no limit, so deep
 * nesting would overflow the C stack.
 */
export function checkParsable(name: string, value: unknown): string {
  const text = checkString(name, value);
  if (isTooLong(text)) throw new GstError('limit', `The ${name} is longer than 1 MiB`);
  // By kind, so that a closer of one kind, say in a string, cannot hide an opener of another.
  const open = [0, 0, 0, 0];
  let depth = 0;
  for (const [bracket] of text.matchAll(/[([{<>}\])]/g)) {
    const opener = '([{<'.indexOf(bracket);
    const kind = opener >= 0 ? opener : ')]}>'.indexOf(bracket);
    const step = opener >= 0 ? 1 : open[kind]! > 0 ? -1 : 0;
    open[kind]! += step;
    depth += step;
    if (depth > MAX_DEPTH) {
      throw new GstError('limit', `The ${name} nests brackets more than ${MAX_DEPTH} deep`);
    }
  }
  return text;
}

/** A quick look at a description. If false, it is not too long or too deep, and has no NUL. */
export function mayBeRefused(text: string): boolean {
  return isTooLong(text) || /[\0(]/.test(text);
}
