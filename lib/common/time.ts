import { outOfRange, wrongType } from './check';

/** Seconds as a number, or nanoseconds as a bigint. */
export type Time = number | bigint;

/** Nanoseconds in a second. */
export const SECOND = 1_000_000_000n;

/** Seeks and offsets are signed, so GStreamer's times end here, after 292 years. */
const MAX_TIME = 2n ** 63n - 1n;

/**
 * Nanoseconds as seconds. An unknown time stays null.
 *
 * @example
 * ```ts
 * import { toSeconds } from 'gst-node';
 *
 * toSeconds(1_500_000_000n); // => 1.5
 * ```
 */
export function toSeconds(time: bigint): number;
export function toSeconds(time: bigint | null): number | null;
export function toSeconds(time: bigint | null): number | null {
  if (time === null) return null;
  if (typeof time !== 'bigint') throw wrongType('time', 'a bigint of nanoseconds', time);
  return Number(time) / 1e9;
}

/** A time that may be negative, in nanoseconds. */
export function checkTimeOffset(name: string, time: unknown): bigint {
  let nanoseconds: bigint;
  if (typeof time === 'bigint') {
    nanoseconds = time;
  } else if (typeof time !== 'number') {
    throw wrongType(name, 'seconds as a number or nanoseconds as a bigint', time);
  } else if (Number.isFinite(time)) {
    const whole = Math.trunc(time);
    const rest = Math.round((time - whole) * 1e9);
    // A double that counts nanoseconds is inexact after 104 days, but far quicker until then.
    if (Math.abs(whole) < 9e6) return BigInt(whole * 1e9 + rest);
    nanoseconds = BigInt(whole) * SECOND + BigInt(rest);
  } else {
    throw outOfRange(name, 'a finite time', time);
  }
  if (nanoseconds > MAX_TIME || nanoseconds < -MAX_TIME) {
    throw outOfRange(name, 'a time within 292 years', time);
  }
  return nanoseconds;
}

/** A time from zero on, in nanoseconds. */
export function checkTime(name: string, time: unknown): bigint {
  const nanoseconds = checkTimeOffset(name, time);
  if (nanoseconds < 0n) throw outOfRange(name, 'a time of zero or more', time);
  return nanoseconds;
}

/** The same, where a time may be unknown or left out. */
export function checkOptionalTime(name: string, time: unknown): bigint | null {
  return time === undefined || time === null ? null : checkTime(name, time);
}
