import {
  checkChoice,
  checkInteger,
  checkNumber,
  checkRecord,
  checkString,
  outOfRange,
} from '../../common/check';
import { checkTime, checkTimeOffset, type Time } from '../../common/time';
import type { Handle } from '../../core/runtime/handle';
import type { EventWire, WireIn } from '../../core/runtime/wire';
import { decodeStructure } from '../../core/values/decode';
import { encodeStructure, encodeTags } from '../../core/values/encode';
import type { Fields, ValueInput } from '../../core/values/value';

/** @inline */
type FieldsInput = { readonly [key: string]: ValueInput };

/** An event that can be sent into an element. */
export type EventInput =
  | 'eos'
  | 'reconfigure'
  | { type: 'eos' | 'reconfigure' }
  | { type: 'tag'; tags: FieldsInput }
  | { type: 'custom-upstream' | 'custom-downstream'; name: string; fields?: FieldsInput }
  | NavigationInput
  | QosInput;

/**
 * What a user has done to the picture, for the elements upstream.
 *
 * @inline
 */
type NavigationInput = { type: 'navigation' } & (
  | { event: 'key-press' | 'key-release'; key: string }
  | { event: 'mouse-move'; x: number; y: number }
  | { event: 'mouse-button-press' | 'mouse-button-release'; button: number; x: number; y: number }
  | { event: 'mouse-scroll'; x: number; y: number; deltaX: number; deltaY: number }
  | { fields: FieldsInput }
);

/**
 * Tells the elements upstream how well a sink keeps up.
 *
 * @inline
 */
interface QosInput {
  type: 'qos';
  /** By default `underflow` if `diff` is above zero, and otherwise `overflow`. */
  kind?: (typeof QOS_KINDS)[number];
  /** How long processing takes, as a share of real time. */
  proportion: number;
  /** How late the buffer was. For `throttle`, the time wanted between buffers. */
  diff: Time;
  /** The buffer's running time. */
  timestamp: Time;
}

/** In the order of GstQOSType. */
const QOS_KINDS = ['overflow', 'underflow', 'throttle'] as const;

const POINTER = { x: 'pointer_x', y: 'pointer_y' };
/** The members of each navigation event, and the fields that GStreamer has for them. */
const NAVIGATION = {
  'key-press': { key: 'key' },
  'key-release': { key: 'key' },
  'mouse-move': POINTER,
  'mouse-button-press': { button: 'button', ...POINTER },
  'mouse-button-release': { button: 'button', ...POINTER },
  'mouse-scroll': { ...POINTER, deltaX: 'delta_pointer_x', deltaY: 'delta_pointer_y' },
};
const NAVIGATION_NAME = 'application/x-gst-navigation';

/** An event seen at a pad. */
export interface PadEvent {
  /** Such as `caps`, `segment`, `tag` or `eos`. */
  type: string;
  /** The name of its structure, which tells custom events apart. */
  name: string | null;
  fields: Fields;
  /** Set on one that travels against the data. */
  upstream?: true;
}

function encodeNavigation(input: Record<string, unknown>): WireIn {
  if (input.event === undefined && input.fields !== undefined) {
    const fields = checkRecord('event.fields', input.fields);
    checkString('event.fields.event', fields.event);
    const [, wires] = encodeStructure('event', { name: NAVIGATION_NAME, fields }) as [
      string,
      [key: string, WireIn][],
    ];
    // Elements read the pointer as doubles, and would not find whole numbers.
    const isPointer = (key: string): boolean => /pointer_[xy]$/.test(key);
    const retyped = wires.map(([key, typed]) =>
      isPointer(key) ? [key, ['gdouble', checkNumber(key, fields[key])]] : [key, typed],
    );
    return [NAVIGATION_NAME, retyped];
  }
  const names = Object.keys(NAVIGATION) as (keyof typeof NAVIGATION)[];
  const event = checkChoice('event.event', input.event, names);
  const check = (member: string, label: string, value: unknown): string | number => {
    if (member === 'key') return checkString(label, value);
    return member === 'button' ? checkInteger(label, value, 0, 255) : checkNumber(label, value);
  };
  const entries = Object.entries(NAVIGATION[event]).map(
    ([member, field]) => [field, check(member, `event.${member}`, input[member])] as const,
  );
  return encodeNavigation({ fields: { event, ...Object.fromEntries(entries) } });
}

function encodeQos(input: Record<string, unknown>): WireIn {
  const proportion = checkNumber('event.proportion', input.proportion, 0, Number.MAX_VALUE);
  const timestamp = checkTime('event.timestamp', input.timestamp);
  const diff = checkTimeOffset('event.diff', input.diff);
  if (-diff > timestamp) throw outOfRange('event.diff', 'no less than -timestamp', input.diff);
  const kind = input.kind ?? (diff > 0n ? 'underflow' : 'overflow');
  const type = QOS_KINDS.indexOf(checkChoice('event.kind', kind, QOS_KINDS));
  return [type, proportion, diff, timestamp];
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
    case 'navigation':
      return [event.type, encodeNavigation(event)];
    case 'qos':
      return [event.type, encodeQos(event)];
    default: {
      const types = 'eos, reconfigure, tag, custom-upstream, custom-downstream, navigation, qos';
      throw outOfRange('event.type', `one of ${types}`, event.type);
    }
  }
}

/** An event that passed `pad`. */
export function decodeEvent([type, body, isUpstream]: EventWire, pad: Handle): PadEvent {
  const content = body ? decodeStructure(body, pad) : { name: null, fields: {} };
  return { type, ...content, ...(isUpstream && { upstream: true }) };
}
