import { checkChoice, checkOptions } from '../../common/check';
import { GstError } from '../../common/errors';
import { checkOptionalTime, checkTime, type Time } from '../../common/time';
import type { GstObject } from '../../core/object/object';
import { getProperty, isRunning } from '../../core/object/properties';
import type { Handle } from '../../core/runtime/handle';
import { native } from '../addon';
import type { ControlBinding } from '../control/bindings';
import { addControlBinding, bindingAt, bindingsOf, removeControlBinding } from '../control/objects';
import { toPoints } from '../control/points';
import { elementAround, type ControlValue, type Target } from '../control/target';
import { Curve, Oscillator, type AutomationMode, type AutomationSource } from './automation-source';
import { valueOfText, type Domain } from './domain';
import { toEntry, type AutomationEntry } from './entry';
import { EASINGS, GLIDE_LENGTH, pointsOf, type Easing, type Ramp } from './ramps';

/** Of the points that live ramps have left behind, only this many are kept. */
const MAX_LIVE_POINTS = 800;
const END_OF_TIME = 2n ** 63n;

const byBinding = new WeakMap<ControlBinding, Automation>();

/** What is in charge of the properties of an object and of all that is in it. */
export const automationsWithin = (root: Handle): Automation[] =>
  [...root.tree()].flatMap(bindingsOf).flatMap((binding) => byBinding.get(binding) ?? []);

/**
 * The course of one property through stream time. `Input` is what may be given for a `Value`.
 *
 * @example
 * ```ts
 * import { launch } from 'gst-node';
 * import { automate } from 'gst-node/controller';
 *
 * await using pipeline = launch('audiotestsrc is-live=true ! volume name=fader ! fakesink');
 * const level = automate(pipeline.element('fader'), 'volume', [[0, 1]]);
 * await pipeline.play();
 * level.rampTo(0, 0.5, { easing: 'ease-out' });
 * ```
 */
export class Automation<Value = ControlValue, Input = ControlValue> implements Disposable {
  readonly #target: Target;
  readonly #domain: Domain;
  #source: AutomationSource;
  /** The times of the points that were made from "now", in order. */
  #livePoints: bigint[] = [];

  /** @internal */
  constructor(target: Target, domain: Domain, source: AutomationSource) {
    if (!(source instanceof Curve || source instanceof Oscillator))
      throw new TypeError('Automations come from automate(), not from new');
    this.#target = target;
    this.#domain = domain;
    this.#source = source;
    this.#attach(source);
    // Caps are agreed on before the first buffer comes.
    const element = target.property.type === 'GstCaps' ? elementAround(target.owner) : undefined;
    if (element && !isRunning(element) && !source.binding.disabled) source.binding.sync(0);
  }

  /** @internal */
  get parts(): [Target, Domain, AutomationSource] {
    return [this.#target, this.#domain, this.#source];
  }

  /** The element or pad. */
  get target(): GstObject {
    return this.#target.owner.wrapper as GstObject;
  }

  /** The name of the property. */
  get property(): string {
    return this.#target.property.name;
  }

  /** A live change makes a cubic curve `linear`, as a ramp does any, and keeps its shape. */
  get mode(): AutomationMode | 'lfo' {
    return this.#source instanceof Curve ? this.#source.mode : 'lfo';
  }

  /** In order of time, with those that live changes made. An LFO has none. */
  get keyframes(): [time: bigint, value: Value][] {
    const points = this.#source instanceof Curve ? this.#source.points : [];
    const { property } = this.#target;
    return points.map(([time, number]) => [
      time,
      valueOfText(property, this.#domain.decode(number)) as Value,
    ]);
  }

  /** While it is, the property keeps its last value and `set()` has it to itself. */
  get disabled(): boolean {
    return this.#source.binding.disabled;
  }

  set disabled(disabled: boolean) {
    this.#source.binding.disabled = disabled;
  }

  /** The stream time up to which the target has had its values. Zero while it is stopped. */
  get now(): bigint {
    let time = 0n;
    this.#atNow((now) => (time = now));
    return time;
  }

  /** Null where there is none, as before the first keyframe. */
  valueAt(time: Time): Value | null {
    if (this.#target.base !== 'gchararray')
      return this.#source.reader.valueAt(time) as Value | null;
    const place = this.#source.numberAt(time);
    return place === null ? null : (this.#domain.decode(place) as Value);
  }

  /** `count` values from `start` on, as numbers, with NaN where there is none. */
  sample(start: Time, interval: Time, count: number): Float64Array {
    return this.#source.reader.sample(start, interval, count);
  }

  /** Jumps to a value at a time. All before stays as it is; it then goes on to the next keyframe. */
  setAt(time: Time, value: Input): this {
    const [at, number] = [checkTime('time', time), this.#domain.encode('value', value)];
    const curve = this.#editable('setAt');
    this.#settle(at);
    const before = curve.mode === 'linear' && at > 0n ? curve.numberAt(at - 1n) : null;
    const pin = before === null || before === number ? [] : [[at - 1n, before] as const];
    curve.set(toPoints([...pin, [at, number]]));
    return this;
  }

  /**
   * Drops all that is to come, and goes to `value` from the present value and time. That happens once,
   * also if the stream loops. With a `startTime` it makes keyframes, which follow the stream.
   */
  rampTo(value: Input, duration: Time, options?: { easing?: Easing; startTime?: Time }): this {
    const { easing = 'linear', startTime } = checkOptions(options, ['easing', 'startTime']);
    const easings = EASINGS.filter((e) => e !== 'exponential' || this.#domain.kind !== 'colour');
    checkChoice('easing', easing, easings);
    const to = this.#domain.encode('value', value);
    return this.#ramp({ to, duration: checkTime('duration', duration), easing }, startTime);
  }

  /** Glides there, 63% of the way in each `timeConstant` (50 ms). For sliders: call it at each move. */
  smoothTo(value: Input, options?: { timeConstant?: Time; startTime?: Time }): this {
    const { timeConstant = 0.05, startTime } = checkOptions(options, ['timeConstant', 'startTime']);
    const length = checkTime('timeConstant', timeConstant) * BigInt(GLIDE_LENGTH);
    const to = this.#domain.encode('value', value);
    return this.#ramp({ to, duration: checkTime('the glide', length), easing: 'glide' }, startTime);
  }

  /** Drops the keyframes from `time` on, or from now, and holds the value that it has there. */
  cancelFrom(time?: Time): this {
    const from = checkOptionalTime('time', time);
    const curve = this.#editable('cancelFrom');
    const cancel = (at: bigint): void => {
      this.#settle(at);
      const previous = at > 0n ? curve.pointBefore(at - 1n) : null;
      const isMidway = previous !== null && previous < at - 1n && curve.mode === 'linear';
      const isCut = isMidway && curve.pointBefore(END_OF_TIME)! >= at;
      curve.set(toPoints(isCut ? [[at, curve.numberAt(at)!]] : []), at);
    };
    if (from === null) this.#atNow(cancel);
    else cancel(from);
    return this;
  }

  /** Drops all keyframes, or the LFO. The property keeps the value that it has. */
  clear(): this {
    this.#checkInCharge();
    if (this.#source instanceof Curve) this.#source.set(toPoints([]), 0n);
    else this.#attach(new Curve(this.#target, this.#domain, 'linear'));
    this.#livePoints = [];
    return this;
  }

  /** Gives the property back to `set()`, at the value that it has, and frees this. */
  remove(): void {
    if (this.#isInCharge()) removeControlBinding(this.target, this.property);
    this.#source.close();
  }

  /** The same as `remove()`. */
  [Symbol.dispose](): void {
    this.remove();
  }

  /** Its entry in an automation file. */
  toJSON(): AutomationEntry {
    return toEntry(...this.parts);
  }

  #isInCharge(): boolean {
    return !this.#target.owner.isClosed && bindingAt(this.#target) === this.#source.binding;
  }

  #checkInCharge(): void {
    if (this.#isInCharge()) return;
    const label = `${this.#target.owner.name}.${this.property}`;
    throw new GstError('closed', `The automation of ${label} was removed, replaced or closed`);
  }

  #attach(source: AutomationSource): void {
    const old = this.#source;
    source.binding.disabled = old.binding.disabled;
    addControlBinding(this.target, source.binding);
    byBinding.set(source.binding, this as unknown as Automation);
    this.#source = source;
    if (old !== source) old.close();
  }

  /** A point in a cubic curve would bend its past. */
  #editable(method: string): Curve {
    this.#checkInCharge();
    const curve = this.#source;
    if (!(curve instanceof Curve))
      throw new GstError('state', `An LFO has no keyframes for ${method}. Use clear() or a ramp`);
    if (curve.mode !== 'step') curve.straighten();
    return curve;
  }

  /** Before an edit at `time`, which the stream may come to again with a live ramp behind it. */
  #settle(time: bigint): void {
    if (this.#livePoints.length > 0)
      native().settleRamp(this.#target.owner.id, this.property, time);
  }

  #atNow(edit: (now: bigint) => void): void {
    this.#checkInCharge();
    const { owner, property } = this.#target;
    const element = elementAround(owner);
    if (element && isRunning(element)) native().holdStream(owner.id, property.name, edit);
    else edit(0n);
  }

  #ramp(ramp: Ramp, startTime: Time | undefined): this {
    const start = checkOptionalTime('startTime', startTime);
    this.#checkInCharge();
    const [{ owner, property }, domain, source] = this.parts;
    if (domain.kind === 'discrete' || this.mode === 'trigger')
      throw new TypeError(`${owner.name}.${property.name} can only jump. Use setAt()`);
    const current = property.isReadable ? Number(getProperty(owner, property.name)) : ramp.to;
    const plan = (at: bigint): [bigint, number][] => {
      checkTime('the end of the ramp', at + ramp.duration + 1n);
      return pointsOf(domain, ramp, at, source.numberAt(at) ?? current);
    };
    // What can fail does so before anything changes, and what is slow is done before the stream waits.
    if (source instanceof Curve && source.mode !== 'linear') {
      plan(start ?? this.now);
      source.straighten();
    }
    const lead =
      source instanceof Oscillator && start !== null ? source.pointsUntil(start) : undefined;
    const begin = (at: bigint): void => {
      this.#settle(at);
      const points = plan(at);
      const curve = source instanceof Curve ? source : new Curve(this.#target, domain, 'linear');
      if (lead) curve.set(lead);
      curve.set(toPoints(points), at);
      if (curve !== source) this.#attach(curve);
      if (start !== null) return;
      native().followRamp(owner.id, property.name, curve.sourceIds, at, points.at(-1)![0]);
      const earlier = this.#livePoints.filter((time) => time < at);
      this.#livePoints = [...earlier, ...points.map(([time]) => time)];
      for (const time of this.#livePoints.splice(0, this.#livePoints.length - MAX_LIVE_POINTS))
        curve.unset(time);
    };
    if (start === null) this.#atNow(begin);
    else begin(start);
    return this;
  }
}
