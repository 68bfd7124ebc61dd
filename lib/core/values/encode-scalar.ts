// Checks numbers, enums, flags and fractions against their type and bounds.
import { isRecord, outOfRange, wrongType } from '../../common/check';
import { INT_MAX, RANGES, type Bounds } from '../../common/ranges';
import { didYouMean } from '../../common/suggest';
import { native } from '../runtime/addon';
import type { Rule, WireIn } from '../runtime/wire';
import type { Fraction } from './value';

/** Checks a value and gives its wire form. `name` is what the error calls it. */
export type Encoder = (name: string, value: unknown) => WireIn;

type Choices = ReadonlyMap<string, number>;

function integer([min, max]: Bounds<number>): Encoder {
  const expected = `an integer from ${min} to ${max}`;
  return (name, value) => {
    const number = typeof value === 'bigint' ? Number(value) : value;
    if (typeof number !== 'number') throw wrongType(name, expected, value);
    if (Number.isInteger(number) && number >= min && number <= max) return number;
    throw outOfRange(name, expected, value);
  };
}

function wideInteger([min, max]: Bounds<bigint>): Encoder {
  const expected = `an integer from ${min} to ${max}`;
  return (name, value) => {
    if (typeof value !== 'number' && typeof value !== 'bigint') {
      throw wrongType(name, expected, value);
    }
    if (!(value >= min && value <= max)) throw outOfRange(name, expected, value);
    if (typeof value === 'bigint' || Number.isSafeInteger(value)) return BigInt(value);
    const hint = Number.isInteger(value) ? '. A number this large is inexact: pass a bigint' : '';
    throw outOfRange(name, expected, value, hint);
  };
}

function real([min, max]: Bounds<number>, round: (value: number) => number): Encoder {
  const expected = `a number from ${min} to ${max}`;
  return (name, value) => {
    if (typeof value !== 'number') throw wrongType(name, expected, value);
    if (round(value) >= min && round(value) <= max) return value;
    throw outOfRange(name, expected, value);
  };
}

/** C's `long` has 32 bits on Windows and on 32-bit systems. In JS it is a bigint everywhere. */
function longRanges(): Record<'signed' | 'unsigned', Bounds<bigint>> {
  const count = 2n ** BigInt(8 * native().longBytes());
  return { signed: [-count / 2n, count / 2n - 1n], unsigned: [0n, count - 1n] };
}

/** The encoder for a numeric base type, or undefined for any other. */
export function numberEncoder(base: string, bounds: Rule[1]): Encoder | undefined {
  const within = <T>(whole: Bounds<T>): Bounds<T> => (bounds as Bounds<T> | null) ?? whole;
  switch (base) {
    case 'gchar':
      return integer(within([-128, 127]));
    case 'guchar':
      return integer(within([0, 255]));
    case 'gint':
      return integer(within(RANGES.int));
    case 'guint':
      return integer(within(RANGES.uint));
    case 'glong':
      return wideInteger(within(longRanges().signed));
    case 'gulong':
      return wideInteger(within(longRanges().unsigned));
    case 'gint64':
      return wideInteger(within(RANGES.int64));
    case 'guint64':
    case 'GstBitmask':
      return wideInteger(within(RANGES.uint64));
    case 'gfloat':
      return real(within(RANGES.float), Math.fround);
    case 'gdouble':
      return real(within([-Infinity, Infinity]), Number);
    default:
      return undefined;
  }
}

function unknownChoice(name: string, value: unknown, quantity: string, choices: Choices): Error {
  const expected = `${quantity} ${[...choices.keys()].join(', ')}`;
  if (typeof value === 'number') return outOfRange(name, expected, value);
  if (typeof value !== 'string') return wrongType(name, expected, value);
  return outOfRange(name, expected, value, didYouMean(value, choices.keys()));
}

/** Takes a nick or its number. */
export function enumEncoder(choices: Choices): Encoder {
  const numbers = new Set<unknown>(choices.values());
  return (name, value) => {
    const number = numbers.has(value) ? (value as number) : choices.get(value as string);
    if (number === undefined) throw unknownChoice(name, value, 'one of', choices);
    return number;
  };
}

/** Takes an array of nicks, `a+b` as in a description, or a number. */
export function flagsEncoder(choices: Choices): Encoder {
  const all = [...choices.values()].reduce((mask, flag) => mask | flag, 0);
  return (name, value) => {
    const items: unknown = typeof value === 'string' ? value.split('+') : value;
    let bits = 0;
    for (const item of Array.isArray(items) ? (items as unknown[]) : [items]) {
      const isMask = typeof item === 'number' && (item & all) >>> 0 === item;
      const flag = isMask ? item : choices.get(item as string);
      if (flag === undefined) throw unknownChoice(name, item, 'an array of', choices);
      bits |= flag;
    }
    return bits >>> 0;
  };
}

/** Whether `value` has the shape of a fraction. */
export function isFraction(value: unknown): value is Fraction {
  return isRecord(value) && 'num' in value && 'den' in value;
}

// GStreamer reduces a fraction by negating, which the least integer does not survive.
const numerator = integer([-INT_MAX, INT_MAX]);
const denominator = integer([1, INT_MAX]);

/** Takes `{ num, den }`, text such as `30/1`, or an integer. */
export function readFraction(name: string, value: unknown): [num: number, den: number] {
  const text = typeof value === 'string' ? /^(-?\d+)\/(\d+)$/.exec(value) : null;
  let parts: unknown[];
  if (text) parts = [Number(text[1]), Number(text[2])];
  else if (isFraction(value)) parts = [value.num, value.den];
  else if (Number.isInteger(value)) parts = [value, 1];
  else throw wrongType(name, 'a fraction such as { num: 30, den: 1 }', value);
  return [
    numerator(`${name}.num`, parts[0]) as number,
    denominator(`${name}.den`, parts[1]) as number,
  ];
}

/** The same, within bounds. */
export function fractionEncoder(bounds: Rule[1]): Encoder {
  if (!bounds) return readFraction;
  const [[, minNum, minDen], [, maxNum, maxDen]] = bounds as Bounds<[string, number, number]>;
  return (name, value) => {
    const [num, den] = readFraction(name, value);
    if (num / den >= minNum / minDen && num / den <= maxNum / maxDen) return [num, den];
    const expected = `a fraction from ${minNum}/${minDen} to ${maxNum}/${maxDen}`;
    throw outOfRange(name, expected, `${num}/${den}`);
  };
}
