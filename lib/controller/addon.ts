// The addon's functions for the controller.
import type { Time } from '../common/time';
import { native as addon } from '../core/runtime/addon';
import type { Binding } from '../core/runtime/binding';
import type { Id, TypedWireIn, Wire } from '../core/runtime/wire';

interface ControllerBinding extends Binding {
  newSource(kind: 'interpolation' | 'trigger' | 'lfo'): Id;
  /** A source whose values are those of another, scaled, moved and then clamped. */
  mapSource(source: Id, scale: number, offset: number, min: number, max: number): Id;
  /** Takes names and values in turn. */
  configureSource(source: Id, settings: string[]): void;
  /** NaN where there is none. */
  sourceValue(source: Id, time: Time): number;
  sourceValues(source: Id, start: bigint, interval: bigint, values: Float64Array): void;
  setPoints(source: Id, dropFrom: bigint | null, times: BigUint64Array, values: Float64Array): void;
  unsetPoint(source: Id, time: bigint): boolean;
  countPoints(source: Id): number;
  /** The time of the last point at or before this one. */
  pointBefore(source: Id, time: bigint): bigint | null;
  pointsOf(source: Id): [times: BigUint64Array, values: Float64Array];

  newDirectBinding(object: Id, property: string, source: Id, absolute: boolean): Id;
  newArgbBinding(object: Id, property: string, channels: (Id | null)[]): Id;
  newProxyBinding(object: Id, property: string, other: Id, otherProperty: string): Id;
  newPerBufferBinding(object: Id, property: string, sources: Id[]): Id;
  /** Adds to the values that a per-buffer binding's source counts through. */
  addSteps(binding: Id, steps: TypedWireIn[]): void;
  /** The text that a description takes for it, if it has any. */
  serializeValue(value: TypedWireIn): string | null;
  bindingValue(binding: Id, time: Time): Wire;
  bindingValues(binding: Id, start: bigint, interval: bigint, values: Float64Array): void;
  /** This and `syncValues` give null if they stay queued. */
  syncBinding(binding: Id, object: Id, time: bigint): boolean | null;
  setBindingDisabled(binding: Id, disabled: boolean): void;
  attachBinding(object: Id, property: string, binding: Id | null): void;
  /** The stream gets no value beyond `now` until `edit` returns. */
  holdStream(object: Id, property: string, edit: (now: bigint) => void): void;
  /** Notes that the points of `sources` from `start` to `end` are a live ramp, which happens once. */
  followRamp(object: Id, property: string, sources: Id[], start: bigint, end: bigint): void;
  /** If the stream is past `time`, gives the curve there the shape that it has on the next pass. */
  settleRamp(object: Id, property: string, time: bigint): void;
  /** Whether there is a pad at whose buffers its bindings can be synced. */
  hasSyncPad(object: Id): boolean;
  syncValues(object: Id, time: bigint): boolean | null;
  controlRateOf(object: Id): bigint;
  setControlRate(object: Id, rate: bigint): void;
  suggestNextSync(object: Id): bigint | null;
}

/** The addon. */
export const native = addon as () => ControllerBinding;
