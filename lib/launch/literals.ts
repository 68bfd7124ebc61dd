// Numbers and booleans as GStreamer reads them, in properties and in caps. Undefined is a refusal.
import { INT_MAX } from '../common/ranges';
import type { Fraction } from './caps/data';

const INTEGER = /^\s*([+-]?)(?:0x([\da-f]+)|(0[0-7]*)|([1-9]\d*))$/i;
const DECIMAL = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const HEXADECIMAL = /^\s*([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/i;

/** As C's `strtoull` does, with any base. No text at all is zero. */
export function readWhole(text: string): bigint | undefined {
  if (text === '') return 0n;
  const [, sign, hex, octal, decimal] = INTEGER.exec(text) ?? [];
  const digits = (hex ?? octal ?? decimal)?.replace(/^0+(?=.)/, '');
  if (digits === undefined || digits.length > 24) return undefined;
  const size = BigInt((hex ? '0x' : octal ? '0o' : '') + digits);
  return size >= 2n ** 64n ? undefined : sign === '-' ? -size : size;
}

/** An integer of `bits` bits. One that fits either as signed or as unsigned wraps round. */
export function readInteger(text: string, bits: number, isSigned: boolean): bigint | undefined {
  const most = 2n ** BigInt(isSigned ? bits - 1 : bits) - 1n;
  const word = text.toLowerCase();
  if (word === 'min') return isSigned ? -most - 1n : 0n;
  if (word === 'max') return most;
  if (word === 'little_endian' || word === 'byte_order') return 1234n;
  if (word === 'big_endian') return 4321n;
  const whole = readWhole(text);
  if (whole === undefined) return undefined;
  if (!isSigned) return BigInt.asUintN(bits, whole);
  const wide = BigInt.asIntN(64, whole);
  return wide >= -most - 1n && wide <= 2n * most + 1n ? BigInt.asIntN(bits, wide) : undefined;
}

/** As C's `strtod` does, and `min` and `max`. */
export function readReal(text: string, most = Number.MAX_VALUE): number | undefined {
  if (text === '' || DECIMAL.test(text)) return Number(text);
  const [, sign, whole, part = '', power = '0'] = HEXADECIMAL.exec(text) ?? [];
  if (whole !== undefined) {
    return parseInt(`${sign}${whole}${part}`, 16) * 2 ** (Number(power) - 4 * part.length);
  }
  const word = text.toLowerCase();
  if (/^\s*[+-]?inf(inity)?$/.test(word)) return word.includes('-') ? -Infinity : Infinity;
  if (/^\s*[+-]?nan$/.test(word)) return NaN;
  return word === 'min' ? -most : word === 'max' ? most : undefined;
}

/** `true`, `yes`, `t` or `1`, and their opposites. */
export function readBoolean(text: string): boolean | undefined {
  return /^(true|yes|t|1)$/i.test(text) || (/^(false|no|f|0)$/i.test(text) ? false : undefined);
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** `30/1` or `30`, in lowest terms. */
export function readFraction(text: string): Fraction | undefined {
  const word = text.toLowerCase();
  if (word === '1/max') return { num: 1, den: INT_MAX };
  if (word === 'min' || word === 'max') return { num: word === 'min' ? -INT_MAX : INT_MAX, den: 1 };
  const [, top, bottom = '1'] = /^\s*([+-]?\d{1,18})(?:\/\s*([+-]?\d{1,18}))?$/.exec(text) ?? [];
  if (top === undefined) return undefined;
  const [num, den] = [top, bottom].map((digits) => Number(BigInt.asIntN(32, BigInt(digits)))) as [
    number,
    number,
  ];
  if (den === 0) return undefined;
  const divisor = gcd(Math.abs(num), Math.abs(den)) * Math.sign(den);
  return { num: num / divisor || 0, den: den / divisor };
}
