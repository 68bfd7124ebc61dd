import { checkRecord, outOfRange } from '../../common/check';
import type { Handle } from '../../core/runtime/handle';
import type { StructureWire, WireIn } from '../../core/runtime/wire';
import { decodeStructure } from '../../core/values/decode';
import { encodeStructure, encodeTags } from '../../core/values/encode';
import type { Fields, ValueInput } from '../../core/values/value';

type FieldsInput = { readonly [key: string]: ValueInput };

/** An event that can be sent into an element. */
export type EventInput =
  | 'eos'
  | 'reconfigure'
  | { type: 'eos' | 'reconfigure' }
  | { type: 'tag'; tags: FieldsInput }
  | { type: 'custom-upstream' | 'custom-downstream'; name: string; fields?: FieldsInput };

/** An event seen on its way downstream. */
export interface PadEvent {
  /** Such as `caps`, `segment`, `tag` or `eos`. */
  type: string;
  /** The name of its structure, which tells custom events apart. */
  name: string | null;
  fields: Fields;
}

/** The type and body of an event argument. */
export function encodeEvent(input: unknown): [type: string, body: WireIn] {
  const event = typeof input === 'string' ? { type: input } : checkRecord('event', input);
  switch (event.type) {
    case 'eos':
    case 'reconfigure':
      return [event.type, null];
    case 'tag':
      return [event.type, encodeTags('event.tags', event.tags)];
    case 'custom-upstream':
    case 'custom-downstream':
      return [event.type, encodeStructure('event', event)];
    default: {
      const types = 'eos, reconfigure, tag, custom-upstream, custom-downstream';
      throw outOfRange('event.type', `one of ${types}`, event.type);
    }
  }
}

/** An event that passed `pad`. */
export function decodeEvent([type, body]: [string, StructureWire | null], pad: Handle): PadEvent {
  return { type, ...(body ? decodeStructure(body, pad) : { name: null, fields: {} }) };
}
