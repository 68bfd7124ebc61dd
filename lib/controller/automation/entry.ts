// One automation as it stands in a file. docs/automation.md describes the format.
import { wrongType } from '../../common/check';
import { checkTimeOffset, toSeconds, type Time } from '../../common/time';
import { parentOf } from '../../core/runtime/wrappers';
import { native } from '../addon';
import type { Waveform } from '../control/lfo';
import { isBindable, type Target } from '../control/target';
import {
  Oscillator,
  type AutomationMode,
  type Curve,
  type AutomationSource,
} from './automation-source';
import type { Domain } from './domain';

/**
 * Seconds, or nanoseconds as `"123ns"` where a number would be inexact.
 *
 * @inline
 */
export type StoredTime = number | `${number}ns`;

/** It has either `keyframes` or `lfo`. */
export interface AutomationEntry {
  /** `element.property`, `element.pad.property` or `element.child::property` */
  target: string;
  mode?: AutomationMode;
  tolerance?: StoredTime;
  keyframes?: [time: StoredTime, value: number | boolean | string][];
  lfo?: {
    waveform?: Waveform;
    frequency?: number;
    timeShift?: StoredTime;
    min: number;
    max: number;
  };
  disabled?: boolean;
  perBuffer?: boolean;
}

function store(time: bigint): StoredTime {
  const seconds = toSeconds(time);
  const isExact = Math.abs(seconds) < 9e9 && checkTimeOffset('time', seconds) === time;
  return isExact ? seconds : (`${time}ns` as StoredTime);
}

/** Parses a `StoredTime`. A value that is no string is returned as it is, for later checks. */
export function restore(time: unknown): Time {
  if (typeof time !== 'string') return time as Time;
  if (/^-?\d{1,20}ns$/.test(time)) return BigInt(time.slice(0, -2));
  throw wrongType('a time', 'seconds as a number, or nanoseconds as in "123ns"', time);
}

/** The `target` path of a property in an automation file. */
export function pathOf({ owner, property }: Target): string {
  let [object, path] = [owner, property.name];
  const isA = (type: string): boolean => native().isA(object.id, type);
  for (; object.owner && !isA('GstElement') && !isA('GstPad'); object = object.owner)
    path = `${object.name}::${path}`;
  const element = isA('GstPad') ? parentOf(object) : undefined;
  return [...(element ? [element.name] : []), object.name, path].join('.');
}

/** A colour as in CSS. */
export function cssColour(argb: number): string {
  const hex = argb.toString(16).padStart(8, '0');
  return `#${hex.slice(2)}${hex.slice(0, 2)}`;
}

/** The entry for what drives a property. */
export function toEntry(
  target: Target,
  { kind, decode }: Domain,
  source: AutomationSource,
): AutomationEntry {
  const head = {
    target: pathOf(target),
    ...(!isBindable(target.property) && { perBuffer: true }),
    ...(source.binding.disabled && { disabled: true }),
  };
  if (source instanceof Oscillator)
    return { ...head, lfo: { ...source.lfo, timeShift: store(source.lfo.timeShift) } };
  const { mode, tolerance, points } = source as Curve;
  const write = kind === 'colour' ? cssColour : kind === 'discrete' ? decode : Number;
  return {
    ...head,
    mode,
    ...(tolerance !== undefined && { tolerance: store(tolerance) }),
    keyframes: points.map(([time, number]) => [store(time), write(number) as number]),
  };
}
