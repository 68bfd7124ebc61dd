// Caps as plain data.

/** A ratio, such as a frame rate. */
export interface Fraction {
  num: number;
  den: number;
}

/** A value whose type a bare JS value would not tell: `(uint)1`, `(double)2`, `(buffer)00ff`. */
export interface TypedValue {
  type: string;
  value: number | bigint | string;
}

/** One value. An integer is an `int`, another number a `double`, and a bigint an `int64`. */
export type CapsScalar = number | bigint | boolean | string | null | Fraction | TypedValue;

/** `[min, max]`, or `[min, max, step]` */
export interface CapsRange {
  min: CapsScalar;
  max: CapsScalar;
  step?: CapsScalar;
}

/** The value of a field. A JS array is a list of choices, `{a, b}`; `{ array }` is `<a, b>`. */
export type CapsValue = CapsScalar | CapsRange | CapsValue[] | { array: CapsValue[] };

/** One of the alternatives of caps. */
export interface CapsEntry {
  name: string;
  features: string[];
  fields: Record<string, CapsValue>;
}

/** Caps. With no structures they allow every format if `any`, and otherwise none. */
export interface CapsData {
  any: boolean;
  structures: CapsEntry[];
}

/** Whether `value` is an object with this key, which tells the kinds of value apart. */
export function has<Key extends string, T>(
  value: T,
  key: Key,
): value is Extract<T, Record<Key, unknown>> {
  return typeof value === 'object' && value !== null && key in value;
}

/** The name of a scalar's type. */
export function typeOf(value: CapsScalar): string {
  if (has(value, 'type')) return value.type;
  if (has(value, 'num')) return 'fraction';
  if (typeof value === 'number') return (value | 0) === value ? 'int' : 'double';
  if (typeof value === 'bigint') return 'int64';
  return typeof value === 'boolean' ? 'boolean' : 'string';
}

/** A scalar's place on the number line, or NaN. */
export function magnitudeOf(value: CapsScalar): number {
  if (has(value, 'num')) return value.num / value.den;
  const inner = has(value, 'type') ? value.value : value;
  return typeof inner === 'number' || typeof inner === 'bigint' ? Number(inner) : NaN;
}
