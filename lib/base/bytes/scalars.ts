// The kinds of number in a byte stream.
import { checkChoice, checkInteger, outOfRange, wrongType } from '../../common/check';
import { numberEncoder } from '../../core/values/encode-scalar';
import type { CellView } from './memory';
import { KINDS, type ScalarArrays } from './scalar-methods';

/**
 * Such as `uint8`, `int24be` or `float32le`.
 *
 * @useDeclaredType
 */
export type ScalarType = keyof ScalarArrays;

/** A `bigint` for the 64-bit integers, and else a `number`. */
export type ScalarValue<Type extends ScalarType> = ScalarArrays[Type][number];

/** What may be written as one. */
export type ScalarInput<Type extends ScalarType> = ScalarValue<Type> | number;

/** One kind. */
export interface Scalar {
  readonly kind: number;
  readonly view: CellView;
  readonly size: number;
  readonly Array: (typeof KINDS)[ScalarType][3];
  /** Checks that a value fits. */
  readonly check: (name: string, value: unknown) => number | bigint;
}

function checkFloat(round: (value: number) => number): Scalar['check'] {
  return (name, value) => {
    if (typeof value !== 'number') throw wrongType(name, 'a number', value);
    if (Number.isFinite(value) && !Number.isFinite(round(value)))
      throw outOfRange(name, 'a number that fits a 32-bit float', value);
    return value;
  };
}

function checkerOf(type: string, size: number): Scalar['check'] {
  if (type.startsWith('float')) return checkFloat(size === 4 ? Math.fround : Number);
  const isSigned = type.startsWith('int');
  if (size === 8) return numberEncoder(isSigned ? 'gint64' : 'guint64', null) as Scalar['check'];
  const min = isSigned ? -(2 ** (size * 8 - 1)) : 0;
  return (name, value) => checkInteger(name, value, min, min + 2 ** (size * 8) - 1);
}

const SCALARS = new Map(
  Object.entries(KINDS).map(([type, [kind, view, size, Array]]): [string, Scalar] => [
    type,
    { kind, view, size, Array, check: checkerOf(type, size) },
  ]),
);

/** The kind that an argument names. */
export function scalarOf(name: string, type: unknown): Scalar {
  return SCALARS.get(type as string) ?? SCALARS.get(checkChoice(name, type, [...SCALARS.keys()]))!;
}
