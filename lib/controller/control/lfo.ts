// Low-frequency oscillators: GStreamer's, and the form that `automate` takes.
import { checkChoice, checkNumber, checkOptions, checkRecord } from '../../common/check';
import { checkTimeOffset, type Time } from '../../common/time';
import { native } from '../addon';
import { ControlSource } from './sources';

const WAVEFORMS = ['sine', 'square', 'saw', 'reverse-saw', 'triangle'] as const;

/**
 * `sine` and `triangle` start in the middle and rise, `saw` falls, and `square` starts low.
 *
 * @useDeclaredType
 */
export type Waveform = (typeof WAVEFORMS)[number];

interface Oscillation {
  waveform: Waveform;
  /** In hertz. */
  frequency: number;
  /** Moves the wave later, or earlier if it is negative. */
  timeShift: bigint;
}

type OscillationOptions = Partial<Omit<Oscillation, 'timeShift'> & { timeShift: Time }>;

/** For `LFOControlSource`. The wave runs from `offset - amplitude` to `offset + amplitude`. */
export interface LFOSettings extends OscillationOptions {
  /** From 0 to 1. */
  amplitude?: number;
  /** From 0 to 1. */
  offset?: number;
}

const OSCILLATION = ['waveform', 'frequency', 'timeShift'] as const;

function checkOscillation(options: OscillationOptions): Oscillation {
  const { waveform = 'sine', frequency = 1, timeShift = 0 } = options;
  return {
    waveform: checkChoice('waveform', waveform, WAVEFORMS),
    // GStreamer counts the period in whole nanoseconds.
    frequency: checkNumber('frequency', frequency, 1e-9, 1e9),
    timeShift: checkTimeOffset('timeShift', timeShift),
  };
}

function checkSettings(settings: LFOSettings): Oscillation & Required<LFOSettings> {
  const { amplitude = 1, offset = 0 } = settings;
  return {
    ...checkOscillation(settings),
    amplitude: checkNumber('amplitude', amplitude, 0, 1),
    offset: checkNumber('offset', offset, 0, 1),
  };
}

const checkNames = (settings: LFOSettings | undefined): LFOSettings =>
  checkOptions(settings, [...OSCILLATION, 'amplitude', 'offset']);

/** A repeating wave. By default it is a sine of 1 Hz, from -1 to 1. */
export class LFOControlSource extends ControlSource {
  #settings: ReturnType<typeof checkSettings>;

  constructor(settings?: LFOSettings) {
    const checked = checkSettings(checkNames(settings));
    super(native().newSource('lfo'));
    this.#settings = checked;
    this.set({});
  }

  /** All that `set` takes, as it is now. */
  get settings(): Required<LFOSettings> & { timeShift: bigint } {
    return { ...this.#settings };
  }

  /** Changes those that are given, together. */
  set(settings: LFOSettings): this {
    const all = checkSettings({ ...this.#settings, ...checkNames(settings) });
    const { timeShift, ...others } = all;
    // GStreamer takes the shift off one period at a time, which could last for ever.
    const period = BigInt(Math.floor(1e9 / all.frequency));
    const timeshift = ((timeShift % period) + period) % period;
    native().configureSource(
      this.id,
      Object.entries({ ...others, timeshift })
        .flat()
        .map(String),
    );
    this.#settings = all;
    return this;
  }
}

/** For `lfo`. The bounds are in the property's own units. */
export interface LFOOptions extends OscillationOptions {
  min: number;
  max: number;
}

/** A wave for `automate`. It is plain data. */
export interface LFO extends Readonly<Oscillation> {
  readonly min: number;
  readonly max: number;
}

/**
 * Describes a wave between `min` and `max`, by default a sine of 1 Hz.
 *
 * @example
 * ```ts
 * import { make } from 'gst-node';
 * import { automate, lfo } from 'gst-node/controller';
 *
 * const vibrato = automate(make('audiotestsrc'), 'freq', lfo({ frequency: 5, min: 430, max: 450 }));
 * vibrato.valueAt(0.05); // => 450
 * ```
 */
export function lfo(options: LFOOptions): LFO {
  checkOptions(checkRecord('options', options), [...OSCILLATION, 'min', 'max']);
  const min = checkNumber('min', options.min);
  return { ...checkOscillation(options), min, max: checkNumber('max', options.max, min) };
}
