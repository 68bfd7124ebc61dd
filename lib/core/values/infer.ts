// Chooses the GType for a value whose receiver has none: a field of a structure, or an item of a list.
//
// JS has fewer types than GStreamer, so what was read is remembered and goes back as it came.
import { isBytes } from '../../common/bytes';
import { isRecord, wrongType } from '../../common/check';
import type { Rule } from '../runtime/wire';
import { handleBehind } from '../runtime/wrappers';
import { isCaps } from './caps';
import { isRange, rangeType } from './encode-range';
import { isFraction } from './encode-scalar';
import { isSample } from './sample';
import { typeInfo } from './types';
import type { Fields, Structure } from './value';

/** Fields of caps whose type a JS value does not show. */
const WELL_KNOWN: Partial<Record<string, string>> = {
  'channel-mapping': 'GstValueArray',
  'channel-mask': 'GstBitmask',
  ssrc: 'guint',
  streamheader: 'GstValueArray',
};
const MAX_REMEMBERED = 1024;

/** The types of the fields of each structure that was read. */
export const fieldTypes = new WeakMap<object, ReadonlyMap<string, string>>();
/** The type of each list, range and buffer that was read. */
export const valueTypes = new WeakMap<object, Rule>();
/**
 * A number or a string that is copied out of caps carries nothing with it, so the unusual types that
 * were read last are kept by media type, field and value.
 */
const capsFieldTypes = new Map<string, string>();

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
const isList = (type: string): boolean => /^G(st)?Value(Array|List)$/.test(type);
const keyOf = (mediaType: string, key: string, value: unknown): string =>
  `${mediaType} ${key} ${typeof value} ${String(value)}`;

/** Whether `value` is a `Date`, from whichever realm. */
export const isDate = (value: unknown): value is Date =>
  Object.prototype.toString.call(value) === '[object Date]';

function naturalType(name: string, value: unknown): string {
  if (typeof value === 'boolean') return 'gboolean';
  if (typeof value === 'number') return (value | 0) === value ? 'gint' : 'gdouble';
  if (typeof value === 'bigint') return value < 2n ** 63n ? 'gint64' : 'guint64';
  if (typeof value === 'string' || value === null) return 'gchararray';
  if (Array.isArray(value)) return 'GstValueArray';
  if (isFraction(value)) return 'GstFraction';
  if (isRange(value)) return rangeType(value);
  if (isCaps(value)) return 'GstCaps';
  if (isSample(value)) return 'GstSample';
  if (isBytes(value)) return 'GstBuffer';
  if (isDate(value)) return 'GstDateTime';
  if (isRecord(value) && 'name' in value) return 'GstStructure';
  const type = handleBehind(value)?.type;
  if (type === undefined) throw wrongType(name, 'a value that GStreamer can hold', value);
  return type;
}

/** Remembers the types in a structure of caps that is being handed out. */
export function rememberCapsTypes({ name, fields }: Structure): void {
  for (const [key, type] of fieldTypes.get(fields)!) {
    const value = fields[key];
    if (isObject(value)) continue;
    const isNatural = type === naturalType(key, value) && !WELL_KNOWN[key];
    if (isNatural && capsFieldTypes.size === 0) continue;
    capsFieldTypes.delete(keyOf(name, key, value));
    if (!isNatural) capsFieldTypes.set(keyOf(name, key, value), type);
    if (capsFieldTypes.size > MAX_REMEMBERED)
      capsFieldTypes.delete(capsFieldTypes.keys().next().value!);
  }
}

/** The type that a value was read with, or else `type`, or else the one that it most naturally has. */
export function ruleFor(name: string, value: unknown, type?: string): Rule {
  return (isObject(value) && valueTypes.get(value)) || [type ?? naturalType(name, value)];
}

/** The type that a field was read with, unless it has changed between one value, a list and a range. */
export function typeOfField(fields: Fields, key: string): string | undefined {
  const [type, value] = [fieldTypes.get(fields)?.get(key), fields[key]];
  if (type === undefined || typeInfo(type).base === 'GFlags') return type;
  const isArray = isList(type) || type === 'GStrv';
  const fits = isArray === Array.isArray(value) && type.endsWith('Range') === isRange(value);
  return fits || value === null ? type : undefined;
}

/** The type for a new field of caps, where an array of plain values is a choice among them. */
export function typeOfCapsField(
  mediaType: string,
  key: string,
  value: unknown,
): string | undefined {
  const usual = Object.hasOwn(WELL_KNOWN, key) ? WELL_KNOWN[key] : undefined;
  if (Array.isArray(value)) {
    const isWhole = value.some((item) => Array.isArray(item) || isBytes(item) || isSample(item));
    return isWhole || usual === 'GstValueArray' ? 'GstValueArray' : 'GstValueList';
  }
  if (isSample(value)) return 'GstBuffer';
  if (isObject(value)) return undefined;
  const isInteger = typeof value === 'bigint' || Number.isInteger(value);
  const takesUsual = isInteger && usual !== 'GstValueArray' && (value as number) >= 0;
  return capsFieldTypes.get(keyOf(mediaType, key, value)) ?? (takesUsual ? usual : undefined);
}
