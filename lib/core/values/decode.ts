// Values from the addon, in the form that users get.
import { GstError, type GstErrorCode } from '../../common/errors';
import type { Handle } from '../runtime/handle';
import type { StructureWire, TagsWire, Wire } from '../runtime/wire';
import { adoptOptional } from '../runtime/wrappers';
import { trustedCaps } from './caps';
import { fieldTypes, valueTypes } from './infer';
import { onlySample } from './sample-batch';
import { typeInfo } from './types';
import type { Range, Structure, Tags, Value } from './value';

/** The forms that several GTypes share. */
const TYPED_FORMS: ReadonlySet<string> = new Set(['flags', 'range', 'sample']);

/** The nicks of the flags that are set. Bits that have no nick come last, as a number. */
function decodeFlags(type: string, bits: number): Value {
  const nicks: Value[] = [];
  let rest = bits;
  for (const [nick, flag] of typeInfo(type).choices) {
    if ((rest & flag) === 0 || (bits & flag) >>> 0 !== flag) continue;
    nicks.push(nick);
    rest &= ~flag;
  }
  return rest === 0 ? nicks : [...nicks, rest >>> 0];
}

/** `origin` is the object that the value came from. */
export function decode(wire: Wire, origin?: Handle): Value {
  if (typeof wire !== 'object' || wire === null) return wire ?? null;
  switch (wire[0]) {
    case 'object':
      return (adoptOptional(wire[1], origin)?.wrapper ?? null) as Value;
    case 'caps':
      return trustedCaps(wire[1]);
    case 'structure':
      return decodeStructure(wire, origin);
    case 'tags':
      return decodeTags(wire);
    case 'list': {
      const [, items, type, itemType] = wire;
      const list = items.map((item) => decode(item, origin));
      // Lists within it have their own entries.
      const item = itemType && !Array.isArray(list[0]) ? ([itemType] as const) : null;
      if (type) valueTypes.set(list, [type, null, item]);
      return list;
    }
    case 'data':
      return wire[1];
    case 'flags':
      return decodeFlags(wire[1], wire[2]);
    case 'fraction':
      return { num: wire[1], den: wire[2] };
    case 'range': {
      const range = { min: decode(wire[1]), max: decode(wire[2]) } as Range;
      return Number(wire[3] ?? 1) === 1 ? range : { ...range, step: wire[3] };
    }
    case 'bytes':
      return wire[1];
    case 'error':
      return new GstError(wire[1] as GstErrorCode, wire[2]);
    case 'sample':
      return onlySample(wire[1], false);
  }
}

/** A structure as plain data. */
export function decodeStructure([, name, entries]: StructureWire, origin?: Handle): Structure {
  const decodeField = ([key, type, wire]: StructureWire[2][number]): [string, Value] => {
    const value = decode(wire, origin);
    if (Array.isArray(wire) && TYPED_FORMS.has(wire[0])) valueTypes.set(value as object, [type]);
    return [key, value];
  };
  const fields = Object.fromEntries(entries.map(decodeField));
  fieldTypes.set(fields, new Map(entries.map(([key, type]) => [key, type])));
  return { name, fields };
}

/** A tag list as plain data. */
export function decodeTags(wire: TagsWire | null): Tags {
  return Object.fromEntries(wire?.[1].map(([tag, value]) => [tag, decode(value)]) ?? []);
}
