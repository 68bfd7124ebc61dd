// GStreamer's control bindings, which turn the numbers of sources into the values of a property.
import { checkBoolean, checkOptions, checkRecord, wrongType } from '../../common/check';
import { checkTime, type Time } from '../../common/time';
import type { GstObject } from '../../core/object/object';
import type { Handle } from '../../core/runtime/handle';
import type { Id, WireIn } from '../../core/runtime/wire';
import { bindWrapper, checkObject, newHandle } from '../../core/runtime/wrappers';
import { decode } from '../../core/values/decode';
import { native } from '../addon';
import { checkMoment, sampleWith } from './points';
import { handleOf, type ControlSource } from './sources';
import {
  boundsOf,
  checkTarget,
  isTextual,
  type Controllable,
  type ControlValue,
  type Target,
} from './target';

/** Drives one property of one object, once `addControlBinding` has put it in charge. */
export abstract class ControlBinding {
  readonly #handle: Handle;
  readonly #target: Target;
  #isDisabled = false;

  /** @internal */
  protected constructor(target: Target, id: Id) {
    if (typeof id !== 'number') throw new TypeError(`${new.target.name} is abstract`);
    this.#target = target;
    this.#handle = newHandle(id);
    this.#handle.moveTo(target.owner, 'given');
    bindWrapper(this, this.#handle);
  }

  /** @internal */
  static targetOf(binding: unknown): Target {
    checkObject('binding', binding, 'GstControlBinding');
    return (binding as ControlBinding).#target;
  }

  /** The object that it was made for. */
  get target(): GstObject {
    return this.#target.owner.wrapper as GstObject;
  }

  /** The name of the property. */
  get property(): string {
    return this.#target.property.name;
  }

  /** While it is, the property keeps its last value and `set()` has it to itself. */
  get disabled(): boolean {
    return this.#isDisabled;
  }

  set disabled(disabled: boolean) {
    native().setBindingDisabled(this.#handle.id, checkBoolean('disabled', disabled));
    this.#isDisabled = disabled;
  }

  /** What the property would be set to, or null where the source has no value. */
  valueAt(time: Time): ControlValue | null {
    return decode(native().bindingValue(this.#handle.id, checkMoment(time))) as ControlValue | null;
  }

  /** `count` values from `start` on, as numbers, with NaN where there is none. */
  sample(start: Time, interval: Time, count: number): Float64Array {
    const { id } = this.#handle;
    return sampleWith((...args) => native().bindingValues(id, ...args), start, interval, count);
  }

  /** Sets the property to its value at `time`. Returns false if there is none. */
  sync(time: Time): boolean {
    const at = checkTime('time', time);
    return (
      native().syncBinding(this.#handle.id, this.#target.owner.id, at) ?? this.valueAt(at) !== null
    );
  }
}

const sourceId = (name: string, source: unknown): Id =>
  checkObject(name, source, 'GstControlSource').id;

function newDirectBinding(target: Target, source: Id, absolute: boolean): Id {
  const isScaled = !absolute || target.base === 'GEnum';
  // GLib warns of a value out of range, and the greatest 64-bit integer overflows as a double.
  const top = /64|long/.test(target.base) ? 1 - 2 ** -53 : 1;
  const [min, max] = isScaled ? [0, top] : boundsOf(target);
  const clamped = native().mapSource(source, 1, 0, min, max);
  try {
    return native().newDirectBinding(target.owner.id, target.property.name, clamped, absolute);
  } finally {
    native().release(clamped);
  }
}

/**
 * Maps a source's 0..1 onto the whole range of a property. With `absolute`, a numeric property gets the
 * source's values as they are, clamped to its range; an enum is still mapped.
 */
export class DirectControlBinding<
  Target extends GstObject = GstObject,
  Name extends string = string,
> extends ControlBinding {
  constructor(
    target: Target,
    property: Controllable<Target, Name>,
    source: ControlSource,
    options?: { absolute?: boolean },
  ) {
    const checked = checkTarget(target, property);
    const absolute = checkOptions(options, ['absolute']).absolute ?? false;
    checkBoolean('absolute', absolute);
    super(checked, newDirectBinding(checked, sourceId('source', source), absolute));
  }
}

const CHANNELS = ['a', 'r', 'g', 'b'] as const;

/** Makes a colour, 0xAARRGGBB, from a source of 0..1 for each channel. With none, alpha is 1. */
export class ARGBControlBinding<
  Target extends GstObject = GstObject,
  Name extends string = string,
> extends ControlBinding {
  constructor(
    target: Target,
    property: Controllable<Target, Name>,
    sources: { [Channel in (typeof CHANNELS)[number]]?: ControlSource },
  ) {
    const checked = checkTarget(target, property);
    if (checked.base !== 'guint') throw wrongType('property', 'a colour', property);
    const given = checkOptions(checkRecord('sources', sources), CHANNELS);
    const ids = CHANNELS.map((key) =>
      given[key] === undefined ? null : sourceId(`sources.${key}`, given[key]),
    );
    super(checked, native().newArgbBinding(checked.owner.id, checked.property.name, ids));
  }
}

/** Stands for the binding of another object's property: syncing this one syncs that one. */
export class ProxyControlBinding<
  Target extends GstObject = GstObject,
  Name extends string = string,
> extends ControlBinding {
  /** @internal */
  readonly other: ReturnType<typeof checkTarget>;

  constructor(
    target: Target,
    property: Controllable<Target, Name>,
    other: GstObject,
    otherProperty: string,
  ) {
    const [own, far] = [checkTarget(target, property), checkTarget(other, otherProperty, 'other')];
    // An element would read the other's array of values as if it were of its own type.
    if (own.property.type !== far.property.type)
      throw wrongType('otherProperty', `a ${own.property.type} property`, otherProperty);
    const names = [own.owner.id, own.property.name, far.owner.id, far.property.name] as const;
    super(own, native().newProxyBinding(...names));
    this.other = far;
  }
}

/** Drives any property, with the numbers of its sources or with the `steps` that they count through. */
export class PerBufferBinding extends ControlBinding {
  readonly #type: string;
  readonly #hasNumbers: boolean;
  #stepCount = 0;

  /** Several sources are the bytes of one number. */
  constructor(target: Target, sources: ControlSource[]) {
    const { owner, property, base } = target;
    const ids = sources.map((source) => sourceId('source', source));
    super(target, native().newPerBufferBinding(owner.id, property.name, ids));
    this.#type = property.type;
    this.#hasNumbers = !isTextual(base);
  }

  /** Takes those that are new of a list that only grows. */
  useSteps(steps: readonly WireIn[]): void {
    const added = steps.slice(this.#stepCount).map((wire) => [this.#type, wire] as const);
    native().addSteps(handleOf(this).id, added);
    this.#stepCount = steps.length;
  }

  override sample(start: Time, interval: Time, count: number): Float64Array {
    if (this.#hasNumbers) return super.sample(start, interval, count);
    throw new TypeError(`The values of ${this.property} are no numbers. Use valueAt()`);
  }
}
