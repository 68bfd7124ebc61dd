// Masked scans, which the reader and the adapter both have.
import { checkInteger, outOfRange } from '../../common/check';
import { checkSize, notEnough } from './memory';

/** Where a masked scan matched, and the four bytes there as a big-endian number. */
export interface ScanMatch {
  offset: number;
  value: number;
}

type Scanner = (
  offset: number,
  size: number,
  mask: number,
  pattern: number,
) => [offset: number, value: number] | null;

/** Negative ones too, as JS's bit operators leave them. */
const checkWord = (name: string, value: unknown): number =>
  checkInteger(name, value, -(2 ** 31), 2 ** 32 - 1) >>> 0;

/** Checks the arguments against the `left` bytes that there are, and scans. */
export function scanWith(
  scan: Scanner,
  left: number,
  mask: number,
  pattern: number,
  offset = 0,
  size?: number,
): ScanMatch | null {
  const [bits, wanted] = [checkWord('mask', mask), checkWord('pattern', pattern)];
  if ((wanted & ~bits) !== 0) throw outOfRange('pattern', 'no bit that the mask lacks', pattern);
  checkSize('offset', offset);
  const length = size === undefined ? Math.max(0, left - offset) : checkSize('size', size);
  if (offset + length > left) throw notEnough(offset + length, left);
  const match = length < 4 ? null : scan(offset, length, bits, wanted);
  return match && { offset: offset + match[0], value: match[1] };
}
