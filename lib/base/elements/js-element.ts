import { checkRecord, outOfRange } from '../../common/check';
import { checkOptionalTime, checkTime, type Time } from '../../common/time';
import { noteStep } from '../../core/object/pending-callbacks';
import type { Id, StructureWire } from '../../core/runtime/wire';
import { adopt } from '../../core/runtime/wrappers';
import { capsText, trustedCaps, type Caps, type CapsInput } from '../../core/values/caps';
import { encodeStructure } from '../../core/values/encode';
import type { ValueInput } from '../../core/values/value';
import { decodeEvent, type PadEvent } from '../../pipeline/bus/events';
import { Element } from '../../pipeline/element';
import type { Pad } from '../../pipeline/pad';
import { native } from './addon';
import { dispatcherFor } from './instantiate';
import type { PropertySpecs } from './properties';
import { agreement, type Awaitable } from './results';
import type { Hooks, VfuncDispatcher } from './vfunc-dispatcher';

/** What differs between the base classes. */
export interface Kind {
  /** The GType that it derives from. */
  readonly parent: string;
  readonly pads: readonly ('sink' | 'src')[];
  readonly hooks: Hooks;
  /** The method that a subclass must have. */
  readonly needs?: string;
}

/** The methods that all kinds have. */
export const COMMON_HOOKS: Hooks = {
  start: { result: () => true },
  stop: { result: () => true },
  setCaps: {
    args(_, id: Id, caps: string, other: string | null) {
      const pad = adopt(id).wrapper;
      return [trustedCaps(caps), other === null ? pad : trustedCaps(other)];
    },
    result: agreement,
  },
  event: {
    owes: 'nothing',
    args(_, id: Id, type: string, body: StructureWire | null) {
      const pad = adopt(id);
      // Each sink sends a latency event on the way to PLAYING. A stop waits for them all, so each is
      // progress.
      if (type === 'latency') noteStep(pad);
      return [decodeEvent([type, body, false], pad), pad.wrapper];
    },
    result: (value) => value !== false,
  },
};

const dispatchers = new WeakMap<JsElement, VfuncDispatcher>();

/** The dispatcher that runs an element's methods. */
export function dispatcherOf(element: JsElement): VfuncDispatcher {
  const dispatcher = dispatchers.get(element);
  if (!dispatcher) throw new TypeError('Expected an element that is written in JS for this');
  return dispatcher;
}

/** Changes something in the base class, between two buffers. */
export function configure(
  element: JsElement,
  name: string,
  numbers: (bigint | number | boolean | null)[],
  lasts = true,
): void {
  const wide = numbers.map((number) => (number === null ? null : BigInt(number)));
  native().configureElement(dispatcherOf(element).handle.id, name, lasts, wide, null);
}

/** For the kinds that choose the caps of their output. */
export function configureSrcCaps(element: JsElement, input: CapsInput): void {
  const caps = trustedCaps(capsText('caps', input));
  if (!caps.isFixed) throw outOfRange('caps', 'one format', String(caps));
  native().configureElement(dispatcherOf(element).handle.id, 'src-caps', true, [], String(caps));
}

/** For the kinds that have a latency of their own. */
export function configureLatency(element: JsElement, min: Time, max: Time | null): void {
  const [least, most] = [checkTime('min', min), checkOptionalTime('max', max)];
  if (most !== null && most < least) throw outOfRange('max', 'no less than min', max);
  configure(element, 'latency', [least, most]);
}

/** What the six base classes share. Methods that a subclass leaves out cost no call into JS. */
export abstract class JsElement extends Element {
  /** The formats of all its pads. By default, any. */
  declare static readonly caps?: CapsInput;
  /** The formats of its input, in place of `caps`. */
  declare static readonly sinkCaps?: CapsInput;
  /** The formats of its output, in place of `caps`. */
  declare static readonly srcCaps?: CapsInput;
  /** Its properties, beyond its base class's. */
  declare static readonly properties?: PropertySpecs;
  /** What it does, for a catalog. */
  declare static readonly description?: string;
  /** @internal */
  declare static readonly '~kind': Kind;

  /** Its class must be registered. `launch` and `make` call this with no arguments. */
  constructor() {
    const dispatcher = dispatcherFor(new.target);
    super(dispatcher.handle);
    dispatchers.set(this, dispatcher);
  }

  /** Aborts at the next flush or stop, which cuts short a method that handles data. Read it once per call. */
  get signal(): AbortSignal {
    return dispatcherOf(this).signal;
  }

  /** Puts an `element` message on the bus. */
  postMessage(name: string, fields: { readonly [key: string]: ValueInput } = {}): void {
    const structure = encodeStructure('message', { name, fields: checkRecord('fields', fields) });
    native().postElementMessage(dispatcherOf(this).handle.id, structure);
  }

  /** Called before its first data, each time that the pipeline starts. */
  start?(): Awaitable<void>;

  /** Called after its last data. A promise gets only a few seconds, so do long work at the `eos` event. */
  stop?(): Awaitable<void>;

  /** Called with the format of a stream, before its data. `false` refuses the format. */
  setCaps?(caps: Caps, other: Caps | Pad): Awaitable<boolean | void>;

  /** Sees each event that arrives at a pad. `false` drops it, unless the stream needs it. */
  event?(event: PadEvent, pad: Pad): Awaitable<boolean | void>;
}
