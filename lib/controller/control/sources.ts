// GStreamer's control sources: functions from time to a number.
import { checkChoice, checkNumber, checkOptions } from '../../common/check';
import { checkTime, type Time } from '../../common/time';
import type { Handle } from '../../core/runtime/handle';
import type { Id } from '../../core/runtime/wire';
import { bindWrapper, handleBehind, newHandle } from '../../core/runtime/wrappers';
import { native } from '../addon';
import { checkMoment, checkPoints, sampleWith, toPoints } from './points';

/**
 * How the values between points are found.
 *
 * @useDeclaredType
 */
export type InterpolationMode = (typeof INTERPOLATION_MODES)[number];

/** All of them. */
export const INTERPOLATION_MODES = ['step', 'linear', 'cubic', 'cubic-monotonic'] as const;

/** The handle of a source or a binding of ours. */
export const handleOf = (object: object): Handle => handleBehind(object)!;

/** A function from time to a number, which GStreamer evaluates on its own threads. */
export abstract class ControlSource implements Disposable {
  readonly #handle: Handle;

  /** @internal */
  protected constructor(id: Id) {
    if (typeof id !== 'number') throw new TypeError(`${new.target.name} is abstract`);
    this.#handle = newHandle(id);
    bindWrapper(this, this.#handle);
  }

  /** @internal */
  protected get id(): Id {
    return this.#handle.id;
  }

  /** Null where it has none. */
  valueAt(time: Time): number | null {
    const value = native().sourceValue(this.#handle.id, checkMoment(time));
    return Number.isNaN(value) ? null : value;
  }

  /** `count` values from `start` on, with NaN where it has none. */
  sample(start: Time, interval: Time, count: number): Float64Array {
    const { id } = this.#handle;
    return sampleWith((...args) => native().sourceValues(id, ...args), start, interval, count);
  }

  /** Frees it now. A binding that uses it goes on working. */
  [Symbol.dispose](): void {
    this.#handle.close();
  }
}

/** Another source, scaled, moved and then clamped. */
export class MappedSource extends ControlSource {
  constructor(source: ControlSource, scale: number, offset: number, min: number, max: number) {
    super(native().mapSource(handleOf(source).id, scale, offset, min, max));
  }
}

/** A source made of points. Each change is safe while it plays, and takes effect as a whole. */
export abstract class TimedValueControlSource extends ControlSource {
  /** How many points it has. */
  get count(): number {
    return native().countPoints(this.id);
  }

  /** The points, in order of time. */
  get points(): [time: bigint, value: number][] {
    const [times, values] = native().pointsOf(this.id);
    return Array.from(times, (time, index) => [time, values[index]!]);
  }

  /** Adds a point, or changes the one at that time. */
  set(time: Time, value: number): this {
    const point = [checkTime('time', time), checkNumber('value', value)] as const;
    native().setPoints(this.id, null, ...toPoints([point]));
    return this;
  }

  /** The same for many, in any order. */
  setMany(points: readonly (readonly [time: Time, value: number])[]): this {
    const columns = checkPoints('points', points, checkNumber);
    native().setPoints(this.id, null, ...columns);
    return this;
  }

  /** Removes the point at exactly this time. Returns whether there was one. */
  unset(time: Time): boolean {
    return native().unsetPoint(this.id, checkTime('time', time));
  }

  /** Removes all points. */
  clear(): this {
    native().setPoints(this.id, 0n, ...toPoints([]));
    return this;
  }
}

/**
 * A curve through points. It has no value before the first, and holds the last.
 *
 * @example
 * ```ts
 * import { make } from 'gst-node';
 * import { addControlBinding, DirectControlBinding, InterpolationControlSource } from 'gst-node/controller';
 *
 * const source = new InterpolationControlSource({ mode: 'linear' });
 * source.setMany([[0, 0], [2, 1]]);
 *
 * const volume = make('volume');
 * const binding = new DirectControlBinding(volume, 'volume', source, { absolute: true });
 * addControlBinding(volume, binding);
 * binding.valueAt(1); // => 0.5
 * ```
 */
export class InterpolationControlSource extends TimedValueControlSource {
  #mode: InterpolationMode = 'linear';

  /** The mode is `linear` unless given. */
  constructor(options?: { mode?: InterpolationMode }) {
    const { mode = 'linear' } = checkOptions(options, ['mode']);
    checkChoice('mode', mode, INTERPOLATION_MODES);
    super(native().newSource('interpolation'));
    this.mode = mode;
  }

  /** `cubic` is the smoothest, but can overshoot its points. */
  get mode(): InterpolationMode {
    return this.#mode;
  }

  set mode(mode: InterpolationMode) {
    checkChoice('mode', mode, INTERPOLATION_MODES);
    native().configureSource(this.id, ['mode', mode === 'step' ? 'none' : mode]);
    this.#mode = mode;
  }
}

/** Has a value only at its points, for events such as notes. */
export class TriggerControlSource extends TimedValueControlSource {
  #tolerance = 0n;

  constructor(options?: { tolerance?: Time }) {
    const tolerance = checkTime('tolerance', checkOptions(options, ['tolerance']).tolerance ?? 0);
    super(native().newSource('trigger'));
    this.tolerance = tolerance;
  }

  /** How far from a point a time may be and still get its value. */
  get tolerance(): bigint {
    return this.#tolerance;
  }

  set tolerance(time: Time) {
    const tolerance = checkTime('tolerance', time);
    native().configureSource(this.id, ['tolerance', String(tolerance)]);
    this.#tolerance = tolerance;
  }
}
