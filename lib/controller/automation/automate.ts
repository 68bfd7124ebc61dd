import {
  checkBoolean,
  checkChoice,
  checkNumber,
  checkOptions,
  isRecord,
  outOfRange,
  wrongType,
} from '../../common/check';
import { checkTime, toSeconds, type Time } from '../../common/time';
import type { GstObject } from '../../core/object/object';
import type { Among, InputOf, ValueOf, Writable } from '../../core/object/schema';
import { lfo, type LFO } from '../control/lfo';
import { checkPoints, MAX_POINTS, type Points } from '../control/points';
import { INTERPOLATION_MODES } from '../control/sources';
import {
  checkDrivable,
  findTarget,
  type Controllable,
  type ControlValueOf,
  type Target,
} from '../control/target';
import { Automation } from './automation';
import { Curve, Oscillator, type AutomationMode, type AutomationSource } from './automation-source';
import { domainOf, type Domain } from './domain';

/** For `automate`. */
export interface AutomateOptions {
  /** `linear` by default, but `step` for what is no number, which takes only that or `trigger`. */
  mode?: AutomationMode;
  /** For `trigger`: how far from a keyframe a buffer may start and still get its value. 40 ms. */
  tolerance?: Time;
  /** For a function: the time up to which it is sampled. Its last value is held. */
  duration?: Time;
  /** For a function: the time between its samples. 5 ms. */
  interval?: Time;
  /** Drives a property that is not controllable too, by setting it before each buffer. */
  perBuffer?: boolean;
}

/** What may be given for a property whose values are `Value`. */
export type InputFor<Value, Name> = Value extends bigint | string
  ? Value | number
  : Name extends `${string}${'color' | 'colour'}${string}`
    ? Value | (Value extends number ? `#${string}` : never)
    : Value;

/** Keyframes, a wave, or a function of the time in seconds. */
export type Course<Input> =
  | readonly (readonly [time: Time, value: Input])[]
  | ([Extract<Input, number>] extends [never] ? never : LFO)
  | ((seconds: number) => Input);

type Input<Target extends GstObject, Name> = InputFor<ControlValueOf<Target, Name>, Name>;

/** What `set()` takes, and a colour as in CSS. */
type PerBufferInput<Target extends GstObject, Name> =
  | Exclude<InputOf<Target['~types'], Name>, null>
  | InputFor<Extract<ValueOf<Target['~types'], Name>, number>, Name>;

const OPTIONS = ['mode', 'tolerance', 'duration', 'interval', 'perBuffer'] as const;
const MODES = [...INTERPOLATION_MODES, 'trigger'] as const;

function sampleFunction(
  course: (seconds: number) => unknown,
  { kind, min, max, encode }: Domain,
  options: AutomateOptions,
): Points {
  const [end, step] = [
    checkTime('duration', options.duration),
    checkTime('interval', options.interval ?? 0.005),
  ];
  if (step === 0n || end / step >= MAX_POINTS - 1) {
    throw outOfRange('interval', `a time that gives under ${MAX_POINTS} samples`, toSeconds(step));
  }
  const times = new BigUint64Array(Number((end + step - 1n) / step) + 1).map((_, at) =>
    BigInt(at) * step < end ? BigInt(at) * step : end,
  );
  const values = Float64Array.from(times, (time) => {
    const [value, name] = [course(toSeconds(time)), `the value at ${toSeconds(time)} s`];
    if (kind === 'discrete' || kind === 'colour') return encode(name, value);
    const number = checkNumber(name, typeof value === 'bigint' ? Number(value) : value);
    return Math.min(max, Math.max(min, number));
  });
  return [times, values];
}

function oscillator(target: Target, domain: Domain, course: LFO): Oscillator {
  if (domain.kind === 'discrete' || domain.kind === 'colour')
    throw new TypeError(`An LFO needs a number, which ${target.property.name} is not`);
  const wave = lfo(course);
  for (const bound of ['min', 'max'] as const) domain.encode(bound, wave[bound]);
  return new Oscillator(target, domain, wave);
}

/** Checks a course, and builds what would drive the property along it. Nothing changes yet. */
export function sourceFor(
  target: Target,
  domain: Domain,
  course: unknown,
  options: AutomateOptions | undefined,
): AutomationSource {
  if (isRecord(course)) {
    const [option] = Object.keys(checkOptions(options, ['mode', 'tolerance']));
    if (option !== undefined) throw new TypeError(`An LFO takes no ${option}`);
    return oscillator(target, domain, course as unknown as LFO);
  }
  const isFunction = typeof course === 'function';
  if (!isFunction && !Array.isArray(course))
    throw wrongType('course', 'keyframes, an lfo() or a function', course);
  const sampling = isFunction ? (['duration', 'interval'] as const) : [];
  const given = checkOptions(options, ['mode', 'tolerance', ...sampling]);
  const modes = domain.kind === 'discrete' ? (['step', 'trigger'] as const) : MODES;
  const mode = checkChoice('mode', given.mode ?? modes[modes === MODES ? 1 : 0], modes);
  const tolerance = checkTime('tolerance', given.tolerance ?? 0.04);
  const points = isFunction
    ? sampleFunction(course as () => unknown, domain, given)
    : checkPoints('keyframes', course, domain.encode);
  const curve = new Curve(target, domain, mode, tolerance);
  curve.set(points);
  return curve;
}

/** Makes any property that may change while playing follow a course, with one value for each buffer. */
export function automate<Target extends GstObject, Name extends string>(
  target: Target,
  property: Among<Name, Writable<Target['~types']>>,
  course: Course<PerBufferInput<Target, Name>> | undefined,
  options: AutomateOptions & { perBuffer: true },
): Automation<Exclude<ValueOf<Target['~types'], Name>, null>, PerBufferInput<Target, Name>>;
/**
 * Makes a property follow a course through stream time, in the property's own units and in place of any
 * earlier one. With no course, it waits for live changes.
 *
 * @throws `GstError` `no-such-property` if the property is unknown or not controllable.
 * @throws `RangeError` for a value that is out of its range.
 *
 * @example
 * ```ts
 * import { launch } from 'gst-node';
 * import { automate } from 'gst-node/controller';
 *
 * await using pipeline = launch('audiotestsrc num-buffers=100 ! volume name=fader ! fakesink');
 * const fade = automate(pipeline.element('fader'), 'volume', [[0, 0], [2, 1]]);
 * fade.valueAt(0.5); // => 0.25
 * await pipeline.run();
 * ```
 */
export function automate<Target extends GstObject, Name extends string>(
  target: Target,
  property: Controllable<Target, Name>,
  course?: Course<Input<Target, Name>>,
  options?: AutomateOptions,
): Automation<ControlValueOf<Target, Name>, Input<Target, Name>>;
export function automate(
  object: GstObject,
  property: string,
  course: unknown = [],
  given?: AutomateOptions,
): Automation<unknown, never> {
  const { perBuffer = false, ...options } = checkOptions(given, OPTIONS);
  const target = findTarget(object, property);
  checkDrivable(target, checkBoolean('perBuffer', perBuffer));
  const domain = domainOf(target);
  return new Automation(target, domain, sourceFor(target, domain, course, options));
}
