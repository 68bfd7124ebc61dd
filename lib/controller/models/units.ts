// From the units that people think in to those that properties have.
import { checkNumber, outOfRange, wrongType } from '../../common/check';

const SEMITONES = { c: 0, d: 2, e: 4, f: 5, g: 7, a: 9, b: 11 };
const A4 = 69;

/** Decibels as a gain: `db(-6)` is about 0.5, and `db(-Infinity)` is silence. */
export function db(decibels: number): number {
  return decibels === -Infinity ? 0 : 10 ** (checkNumber('decibels', decibels) / 20);
}

/** A gain in decibels. */
export function toDb(gain: number): number {
  return 20 * Math.log10(checkNumber('gain', gain, 0));
}

function midiNumberOf(name: unknown): number {
  const expected = 'a note such as "A4" or "C#3", or its MIDI number';
  if (typeof name === 'number') return checkNumber('note', name);
  if (typeof name !== 'string') throw wrongType('note', expected, name);
  const [, letter, accidental, octave] = /^([A-Ga-g])([#♯b♭]?)(-?\d)$/.exec(name) ?? [];
  if (letter === undefined) throw outOfRange('note', expected, name);
  const shift = accidental === '' ? 0 : '#♯'.includes(accidental!) ? 1 : -1;
  return SEMITONES[letter.toLowerCase() as 'c'] + shift + 12 * (Number(octave) + 1);
}

/**
 * The hertz of a note such as `A4`, `C#3` or `Bb2`, or of a MIDI number, in equal temperament.
 *
 * @example
 * ```ts
 * import { note } from 'gst-node/controller';
 *
 * note('A4'); // => 440
 * note(81); // => 880
 * ```
 */
export function note(name: string | number, a4 = 440): number {
  return checkNumber('a4', a4, 0) * 2 ** ((midiNumberOf(name) - A4) / 12);
}

/** The hertz of a fraction of the sample rate. At 0.5 it is the highest that the rate can carry. */
export function fractionOfRate(fraction: number, rate: number): number {
  return checkNumber('fraction', fraction, 0, 1) * checkNumber('rate', rate, 0);
}

/** From a position of 0..1 to a value, by equal ratios. */
export interface LogScale {
  (position: number): number;
  /** The position of a value. */
  invert(value: number): number;
}

/** A scale for a slider, such as `logScale(20, 20_000)` for pitch. It clamps both ways. */
export function logScale(min: number, max: number): LogScale {
  if (checkNumber('min', min) <= 0) throw outOfRange('min', 'a number above 0', min);
  if (checkNumber('max', max) <= min) throw outOfRange('max', `a number above ${min}`, max);
  const clamp = (value: number): number => Math.min(max, Math.max(min, value));
  const scale = (position: number): number =>
    clamp(min * (max / min) ** checkNumber('position', position));
  const invert = (value: number): number =>
    Math.log(clamp(checkNumber('value', value)) / min) / Math.log(max / min);
  return Object.assign(scale, { invert });
}
