// Gives the text of one value its type: the one that it is cast to, or the first that fits.
import { readBoolean, readFraction, readInteger, readReal } from '../literals';
import { unwrap } from '../wrapped';
import type { CapsScalar } from './data';

type Reader = (text: string) => CapsScalar | undefined;

const map = <T>(value: T | undefined, make: (value: T) => CapsScalar): CapsScalar | undefined =>
  value === undefined ? undefined : make(value);

const int: Reader = (text) => map(readInteger(text, 32, true), Number);
const double: Reader = (text) =>
  map(readReal(text), (value) => ((value | 0) === value ? { type: 'double', value } : value));
/** Two hexadecimal numbers, the flags and their mask. A sign or a blank parts them as well as a colon. */
const FLAG_SET =
  /^\s*[+-]?(?:0x)?[\da-f]+(?::|(?=[\s+-]))(\s*[+-]?(?:0x)?[\da-f]+)(?::(?:[+/].*)?)?$/i;
const flagSet: Reader = (text) =>
  FLAG_SET.test(text) ? { type: 'flagset', value: text } : undefined;
const string: Reader = (text) => (text === 'NULL' ? null : text[0] === '"' ? unwrap(text) : text);

/** Each type under the names that it goes by. */
const TYPES: [names: string, Reader][] = [
  ['int i gint', int],
  [
    'uint u guint',
    (text) => map(readInteger(text, 32, false), (n) => ({ type: 'uint', value: Number(n) })),
  ],
  ['int64 gint64', (text) => readInteger(text, 64, true)],
  [
    'uint64 guint64',
    (text) => map(readInteger(text, 64, false), (value) => ({ type: 'uint64', value })),
  ],
  ['double d gdouble', double],
  ['float f gfloat', (text) => map(readReal(text), (value) => ({ type: 'float', value }))],
  ['fraction GstFraction', readFraction],
  ['boolean bool b gboolean', readBoolean],
  ['string str s gchararray', string],
];

const READERS = new Map(
  TYPES.flatMap(([names, read]) => names.split(' ').map((name) => [name, read])),
);

/** Types whose values are kept as text. Plugins add their own, which only they can tell. */
const OPAQUE =
  /^(buffer|structure|caps|date|g?datetime|bitmask|flagset|sample|taglist|type|array|list|g(u?char|u?long)|G[A-Zs]\w+)$/;

/** Whether a cast names a type. */
export function isType(name: string): boolean {
  return READERS.has(name) || OPAQUE.test(name);
}

/** The value of `text`, or undefined if it is none of that type. */
export function readScalar(text: string, type: string | null): CapsScalar | undefined {
  if (type !== null) {
    const read = READERS.get(type);
    return read ? read(text) : { type, value: text };
  }
  // Quotes alone do not make a string: "1" is a number.
  const bare = text[0] === '"' ? text.slice(1, -1) : text;
  for (const read of [int, double, readFraction, flagSet, readBoolean]) {
    const value = read(bare);
    if (value !== undefined) return value;
  }
  return string(text);
}

/** Whether versions of GStreamer disagree on what `text` is, as a value of that type. */
export function isReadDifferently(text: string, type: string): boolean {
  // 1.28 takes this for binary, and earlier ones for hexadecimal.
  if (type === 'bitmask' || type === 'GstBitmask') return /^"?0b/i.test(text);
  if (type !== 'flagset' && type !== 'GstFlagSet') return false;
  // From 1.24 on, a mask has no more than eight characters.
  const mask = FLAG_SET.exec(text.replaceAll('"', ''))?.[1] ?? '';
  return mask.replace(/^0x/i, '').length > 8;
}
