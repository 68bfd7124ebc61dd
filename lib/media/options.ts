// The options that several jobs share.
import { checkInteger, checkNumber, isRecord, outOfRange } from '../common/check';
import { INT_MAX } from '../common/ranges';
import { checkOptionalTime } from '../common/time';
import type { Fraction, Time } from '../index';

/** The most that videoscale takes. */
const MAX_SIDE = 32767;
const MAX_FRAMERATE = 1000;
const MAX_RATE = 768_000;
const MAX_CHANNELS = 8;

/** A part of the input. By default all of it. */
export interface RangeOptions {
  start?: Time;
  stop?: Time;
}

/** The size of a picture as it is shown. With one side given it keeps its shape. */
export interface SizeOptions {
  width?: number;
  height?: number;
  /** Which of several videos, from 0. */
  track?: number;
}

/** The same for moving pictures. */
export interface PictureOptions extends SizeOptions {
  /** Frames are dropped or repeated to give it. By default each keeps its time. */
  framerate?: number | Fraction | `${number}/${number}`;
}

/** The form of sound. By default that of the input. */
export interface SoundOptions {
  rate?: number;
  channels?: number;
  /** Which of several, from 0. */
  track?: number;
}

/** Checked `RangeOptions`, in nanoseconds. */
export interface Range {
  start: bigint;
  stop: bigint | null;
}

/** Checked `PictureOptions`. */
export interface Picture {
  width: number | undefined;
  height: number | undefined;
  /** Such as `30/1`. */
  framerate: string | undefined;
  track: number;
}

/** Checked `SoundOptions`. */
export interface Sound {
  rate: number | undefined;
  channels: number | undefined;
  track: number;
}

/** An integer that may be left out. */
export const checkOptionalInteger = (
  name: string,
  value: unknown,
  min: number,
  max: number,
): number | undefined => (value === undefined ? undefined : checkInteger(name, value, min, max));

/** Whether it is less than all. */
export const isPart = ({ start, stop }: Range): boolean => start > 0n || stop !== null;

/** Checks `start` and `stop`. */
export function checkRange(options: RangeOptions): Range {
  const start = checkOptionalTime('start', options.start) ?? 0n;
  const stop = checkOptionalTime('stop', options.stop);
  if (stop !== null && stop <= start) throw outOfRange('stop', 'a time after start', options.stop);
  return { start, stop };
}

function checkFramerate(value: unknown): string {
  const parts = isRecord(value)
    ? [value.num, value.den]
    : typeof value === 'string' && /^\d+\/\d+$/.test(value) && value.split('/').map(Number);
  if (parts) {
    const [num = 0, den = 1] = parts.map((part) => checkInteger('framerate', part, 1, INT_MAX));
    checkNumber('framerate', num / den, 0, MAX_FRAMERATE);
    return `${num}/${den}`;
  }
  const rate = checkNumber('framerate', value, 1e-4, MAX_FRAMERATE);
  // 29.97 and its kin are how people write these.
  const ntsc = [24, 30, 60].find((whole) => Math.abs(rate - whole / 1.001) < 0.005);
  if (ntsc) return `${ntsc}000/1001`;
  const den =
    [1, 1 / rate].find((den) => Number.isInteger(den) && Number.isInteger(rate * den)) ?? 1e6;
  return `${Math.round(rate * den)}/${den}`;
}

/** Checks the options of a picture. */
export function checkPicture({ width, height, framerate, track }: PictureOptions): Picture {
  return {
    width: checkOptionalInteger('width', width, 1, MAX_SIDE),
    height: checkOptionalInteger('height', height, 1, MAX_SIDE),
    framerate: framerate === undefined ? undefined : checkFramerate(framerate),
    track: checkInteger('track', track ?? 0, 0, INT_MAX),
  };
}

/** Checks the options of sound. */
export function checkSound({ rate, channels, track }: SoundOptions): Sound {
  return {
    rate: checkOptionalInteger('rate', rate, 1, MAX_RATE),
    channels: checkOptionalInteger('channels', channels, 1, MAX_CHANNELS),
    track: checkInteger('track', track ?? 0, 0, INT_MAX),
  };
}
