// What properties and caps have in common in how a value is written.
import { outOfRange } from '../common/check';
import type { Fraction } from './caps/data';

/** A NUL ends a C string, and half a surrogate pair has no UTF-8. */
const UNSPELLABLE = /\0|\p{Surrogate}/u;

/** Throws unless GStreamer can hold the string. */
export function checkSpellable(name: string, text: string): string {
  const index = text.search(UNSPELLABLE);
  if (index < 0) return text;
  const culprit = text[index] === '\0' ? 'NUL' : 'lone surrogate';
  throw new RangeError(
    `Expected a string with no ${culprit} for ${name}, got one at index ${index}`,
  );
}

/** A number, bigint, boolean or fraction as text. Undefined for any other value. */
export function spellScalar(name: string, value: unknown): string | undefined {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw outOfRange(name, 'a finite number', value);
  }
  if (['number', 'bigint', 'boolean'].includes(typeof value)) return String(value);
  const { num, den } = (value ?? {}) as Partial<Fraction>;
  if (num === undefined || den === undefined) return undefined;
  if (Number.isInteger(num) && Number.isInteger(den) && den > 0) return `${num}/${den}`;
  throw outOfRange(name, 'a fraction of two integers', value);
}
