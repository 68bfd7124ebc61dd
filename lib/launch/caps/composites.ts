// Gives the values in lists, arrays and ranges their types.
import { has, typeOf, type CapsScalar, type CapsValue } from './data';

/** A value as written. What it means depends on the casts around it, which come before it is read. */
export type Written = (type: string | null) => CapsValue | undefined;

const RANGE_TYPES = ['int', 'int64', 'double', 'fraction'];

/** The values of `items`, or undefined if one does not fit the type. */
export function readAll(items: Written[], type: string | null): CapsValue[] | undefined {
  const values = items.map((item) => item(type));
  return values.includes(undefined) ? undefined : (values as CapsValue[]);
}

/** The range with these ends and this step, or undefined if there can be none. */
export function toRange(parts: CapsValue[] | undefined): CapsValue | undefined {
  if (!parts || parts.some((part) => Array.isArray(part) || has(part, 'min') || has(part, 'array')))
    return undefined;
  const [min, max, step] = parts as [CapsScalar, CapsScalar, CapsScalar?];
  const type = typeOf(min);
  const fits =
    RANGE_TYPES.includes(type) && parts.every((part) => typeOf(part as CapsScalar) === type);
  if (!fits || parts.length < 2 || parts.length > (type.startsWith('int') ? 3 : 2))
    return undefined;
  return step === undefined ? { min, max } : { min, max, step };
}
