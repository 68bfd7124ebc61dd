// The points of a ramp.
import { mix, type Domain } from './domain';

/** Each says what part of the way has been gone after a part of the time. */
const SHAPES = {
  linear: (t: number) => t,
  'ease-in': (t: number) => t ** 3,
  'ease-out': (t: number) => 1 - (1 - t) ** 3,
  'ease-in-out': (t: number) => (t < 0.5 ? 4 * t ** 3 : 1 - 4 * (1 - t) ** 3),
};

/**
 * An `exponential` ramp changes by the same ratio all the time, which is how we hear.
 *
 * @useDeclaredType
 */
export type Easing = keyof typeof SHAPES | 'exponential';

/** All of them. */
export const EASINGS = [...Object.keys(SHAPES), 'exponential'] as Easing[];

/** A glide lasts this many time constants. By then 0.03% of the way is left, and is made up. */
export const GLIDE_LENGTH = 8;

/** With this many, the straight pieces stray less than 0.3% from any of the shapes. */
const PIECES = 128;

/** No ratio reaches zero, so an exponential ramp goes to 80 dB below its other end, and drops. */
const SILENCE = 1e-4;

function exponential(from: number, to: number): (t: number) => number {
  if (from * to < 0) {
    throw new RangeError(`An exponential ramp cannot cross zero, as from ${from} to ${to}`);
  }
  const [start, end] = [from || to * SILENCE, to || from * SILENCE];
  return (t) =>
    from === to ? to : Math.sign(end) * Math.abs(start) ** (1 - t) * Math.abs(end) ** t;
}

/** A ramp that has yet to learn where it starts. */
export interface Ramp {
  readonly to: number;
  readonly duration: bigint;
  readonly easing: Easing | 'glide';
}

const glide = (t: number): number => Math.expm1(-GLIDE_LENGTH * t) / Math.expm1(-GLIDE_LENGTH);

/** The points of a ramp that has the value `from` at `start`. */
export function pointsOf(
  domain: Domain,
  { to, duration, easing }: Ramp,
  start: bigint,
  from: number,
): [bigint, number][] {
  const valueAt =
    easing === 'exponential'
      ? exponential(from, to)
      : (t: number) => mix(domain, from, to, (easing === 'glide' ? glide : SHAPES[easing])(t));
  const pieces = easing === 'linear' || from === to || duration < PIECES ? 1 : PIECES;
  const inner = Array.from({ length: pieces - 1 }, (_, at): [bigint, number] => [
    start + (duration * BigInt(at + 1)) / BigInt(pieces),
    Math.min(domain.max, Math.max(domain.min, valueAt((at + 1) / pieces))),
  ]);
  return [[start, from], ...inner, [start + (duration || 1n), to]];
}
