// The options that several jobs share.
import {
  checkChoice,
  checkInteger,
  checkNumber,
  checkOptions,
  checkRecord,
  checkSignal,
  checkString,
  isRecord,
  outOfRange,
} from '../common/check';
import { INT_MAX } from '../common/ranges';
import { checkOptionalTime } from '../common/time';
import type { Fraction, Time, WaitOptions } from '../index';

/** The largest width or height of a picture. No codec takes more. */
const MAX_SIDE = 32767;
const MAX_FRAMERATE = 1000;
const MAX_RATE = 768_000;
const MAX_CHANNELS = 8;

const DEFAULT_LIMITS = { pixels: 16_384 ** 2, tracks: 256, bytes: 64 * 2 ** 30 };

/** What every job takes. */
export interface InputOptions extends WaitOptions {
  /** For an input that is a URL. They are sent to its origin alone. */
  headers?: Record<string, string>;
  /** An input that is past one of these is refused with the code `limit`. */
  limits?: {
    /** Of a frame. 16,384² by default. */
    pixels?: number;
    /** 256 by default. */
    tracks?: number;
    /** Of a stream that has to be stored. 64 GB by default. */
    bytes?: number;
  };
}

/** The keys of `InputOptions`. */
export const INPUT_OPTIONS = ['headers', 'limits', 'signal'] as const;

/** Checked `limits`. */
export type Limits = typeof DEFAULT_LIMITS;

/** Checked `InputOptions`. */
export interface Access {
  headers: Record<string, string>;
  limits: Limits;
  signal: AbortSignal | undefined;
}

/** A part of the input. By default all of it. */
export interface RangeOptions {
  start?: Time;
  stop?: Time;
}

/** A part of a picture, in pixels from its top left corner. */
export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** The size of a picture as it is shown. With one side given it keeps its shape. */
export interface SizeOptions {
  width?: number;
  height?: number;
  /** With both sides given: `fill` stretches it, which is the default; `contain` adds bars; `cover` cuts it. */
  fit?: 'fill' | 'contain' | 'cover';
  /** The part of the upright picture to take, before it is scaled. */
  crop?: Rectangle;
  /** Which of several videos, from 0. */
  track?: number;
}

/** The same for moving pictures. */
export interface PictureOptions extends SizeOptions {
  /** Frames are dropped or repeated to give it. By default each keeps its time. */
  framerate?: number | Fraction | `${number}/${number}`;
}

/** The sample rate and channels of the audio. By default those of the input. */
export interface SoundOptions {
  rate?: number;
  channels?: number;
  /** Which of several audio tracks, from 0. */
  track?: number;
}

/** Checked `RangeOptions`, in nanoseconds. */
export interface Range {
  start: bigint;
  stop: bigint | null;
}

/** The keys of `SizeOptions`, but for `track`. */
export const FRAMING_OPTIONS = ['width', 'height', 'fit', 'crop'] as const;

/** The checked values of `FRAMING_OPTIONS`. */
export interface Framing {
  width?: number | undefined;
  height?: number | undefined;
  fit: NonNullable<SizeOptions['fit']>;
  crop: Rectangle | undefined;
}

/** Checked `PictureOptions`. */
export interface Picture extends Framing {
  framerate: Fraction | undefined;
  track: number | undefined;
}

/** Checked `SoundOptions`. */
export interface Sound {
  rate: number | undefined;
  channels: number | undefined;
  track: number | undefined;
}

/** An integer that may be left out. */
export const checkOptionalInteger = (
  name: string,
  value: unknown,
  min: number,
  max: number,
): number | undefined => (value === undefined ? undefined : checkInteger(name, value, min, max));

/** The number of a track, which may be left out. */
export const checkTrack = (track: unknown): number | undefined =>
  checkOptionalInteger('track', track, 0, INT_MAX);

function checkHeaders(headers: unknown): Record<string, string> {
  const entries = Object.entries(checkRecord('headers', headers)).map(([name, value]) => {
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) throw outOfRange('headers', 'names of headers', name);
    // The value is left out of the message, since it may be a secret.
    if (/^[\t -~\x80-\xff]*$/.test(checkString(`headers.${name}`, value))) return [name, value];
    throw new RangeError(`Expected one line of Latin-1 for headers.${name}, got other characters`);
  });
  return Object.fromEntries(entries) as Record<string, string>;
}

/** Checks the options that every job takes. */
export function checkAccess({ headers = {}, limits, signal }: InputOptions): Access {
  const given = checkOptions(limits, ['pixels', 'tracks', 'bytes']);
  const limit = (name: keyof Limits, most: number): number => {
    const value = given[name] ?? DEFAULT_LIMITS[name];
    if (value === Infinity) return most;
    return Math.min(checkInteger(`limits.${name}`, value, 1, Number.MAX_SAFE_INTEGER), most);
  };
  return {
    headers: checkHeaders(headers),
    limits: {
      pixels: limit('pixels', INT_MAX),
      tracks: limit('tracks', 2 ** 15),
      bytes: limit('bytes', Number.MAX_SAFE_INTEGER),
    },
    signal: checkSignal(signal),
  };
}

/** Whether a range covers less than the whole input. */
export const isPart = ({ start, stop }: Range): boolean => start > 0n || stop !== null;

/** Checks `start` and `stop`. */
export function checkRange(options: RangeOptions): Range {
  const start = checkOptionalTime('start', options.start) ?? 0n;
  const stop = checkOptionalTime('stop', options.stop);
  if (stop !== null && stop <= start) throw outOfRange('stop', 'a time after start', options.stop);
  return { start, stop };
}

function checkFramerate(value: unknown): Fraction {
  const parts = isRecord(value)
    ? [value.num, value.den]
    : typeof value === 'string' && /^\d+\/\d+$/.test(value) && value.split('/').map(Number);
  if (parts) {
    const [num = 0, den = 1] = parts.map((part) => checkInteger('framerate', part, 1, INT_MAX));
    checkNumber('framerate', num / den, 0, MAX_FRAMERATE);
    return { num, den };
  }
  const rate = checkNumber('framerate', value, 1e-4, MAX_FRAMERATE);
  // Rates such as 29.97 are shorthand for the NTSC fractions, such as 30000/1001.
  const ntsc = [24, 30, 60].find((whole) => Math.abs(rate - whole / 1.001) < 0.005);
  if (ntsc) return { num: ntsc * 1000, den: 1001 };
  const den =
    [1, 1 / rate].find((den) => Number.isInteger(den) && Number.isInteger(rate * den)) ?? 1e6;
  return { num: Math.round(rate * den), den };
}

function checkCrop(crop: Rectangle): Rectangle {
  checkRecord('crop', crop);
  const { x, y, width, height } = checkOptions(crop, ['x', 'y', 'width', 'height']);
  return {
    x: checkInteger('crop.x', x, 0, INT_MAX),
    y: checkInteger('crop.y', y, 0, INT_MAX),
    width: checkInteger('crop.width', width, 1, INT_MAX),
    height: checkInteger('crop.height', height, 1, INT_MAX),
  };
}

/** Checks the options of a picture. */
export function checkPicture(options: PictureOptions): Picture {
  const { width, height, crop, framerate, track } = options;
  const fit = checkChoice('fit', options.fit ?? 'fill', ['fill', 'contain', 'cover']);
  return {
    // With one side given, the other follows from it, and there is nothing to fit.
    fit: width === undefined || height === undefined ? 'fill' : fit,
    crop: crop === undefined ? undefined : checkCrop(crop),
    width: checkOptionalInteger('width', width, 1, MAX_SIDE),
    height: checkOptionalInteger('height', height, 1, MAX_SIDE),
    framerate: framerate === undefined ? undefined : checkFramerate(framerate),
    track: checkTrack(track),
  };
}

/** Checks the options of sound. */
export function checkSound({ rate, channels, track }: SoundOptions): Sound {
  return {
    rate: checkOptionalInteger('rate', rate, 1, MAX_RATE),
    channels: checkOptionalInteger('channels', channels, 1, MAX_CHANNELS),
    track: checkTrack(track),
  };
}
