// Checks all that can be checked of a transcode before its input is opened.
import { extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

import {
  checkChoice,
  checkFunction,
  checkOptions,
  checkString,
  isRecord,
  outOfRange,
  wrongType,
} from '../../common/check';
import { INT_MAX } from '../../common/ranges';
import type { Progress } from '../../index';
import { isUrl } from '../inputs/input';
import {
  checkAccess,
  checkOptionalInteger,
  checkPicture,
  checkRange,
  checkSound,
  checkTrack,
  INPUT_OPTIONS,
  type Access,
  type InputOptions,
  type Picture,
  type PictureOptions,
  type Range,
  type RangeOptions,
  type SoundOptions,
} from '../options';
import { checkAudioEncoding, type AudioCodec, type AudioEncoding } from '../outputs/audio-codecs';
import type { Output } from '../outputs/destination';
import { FORMATS, type Format, type OutputFormat } from '../outputs/formats';
import { videoEncoder, type VideoCodec } from '../outputs/video-codecs';

/** How to encode the video. */
export interface VideoOptions extends PictureOptions {
  /** By default the usual one for the container. */
  codec?: VideoCodec;
  /** In bits a second. By default it aims at a good quality instead. */
  bitrate?: number;
}

/** How to encode the audio. With no `track`, every sound goes along. */
export interface AudioOptions extends SoundOptions {
  /** By default the usual one for the container. */
  codec?: AudioCodec;
  /** In bits a second. */
  bitrate?: number;
}

/** The same as `'copy'`, for the one track of this number. */
export interface CopyOptions {
  codec: 'copy';
  track?: number;
}

/** For `transcode`. A stream that is `'copy'` is not encoded again, and one that is `false` is left out. */
export interface TranscodeOptions extends RangeOptions, InputOptions {
  video?: VideoOptions | CopyOptions | 'copy' | false;
  audio?: AudioOptions | CopyOptions | 'copy' | false;
  /** By default all go along, where the container can hold them. `track` picks one. */
  subtitles?: { track?: number } | false;
  /** The container, by its extension. A stream needs it, and for a file it replaces the file's own. */
  format?: OutputFormat;
  /** Called ten times a second, and once more at the end. */
  onProgress?: (progress: Progress) => unknown;
}

/** Checked `VideoOptions`. */
export interface VideoEncoding extends Picture {
  codec: VideoCodec;
  bitrate: number | undefined;
}

/** What to do with the tracks of one type. Undefined if the container has no place for them. */
export type Treatment<Encoding> = Encoding | 'copy' | false | undefined;

/** Checked arguments. */
export interface Plan extends Access {
  /** A whole path, or a stream. */
  output: Exclude<Output, URL>;
  extension: OutputFormat;
  format: Format;
  range: Range;
  video: Treatment<VideoEncoding>;
  audio: Treatment<AudioEncoding>;
  /** The one that is picked, of a type that is copied. */
  copiedTracks: Record<'video' | 'audio', number | undefined>;
  subtitles: { track: number | undefined } | false;
  onProgress: TranscodeOptions['onProgress'];
}

const MIN_BITRATE = 1000;

const isCopy = (given: unknown): given is CopyOptions => isRecord(given) && given.codec === 'copy';

const checkCopiedTrack = (given: unknown): number | undefined =>
  isCopy(given) ? checkTrack(checkOptions(given, ['codec', 'track']).track) : undefined;

function checkOutput(output: unknown): Plan['output'] {
  if (isUrl(output)) return fileURLToPath(output.href);
  if (typeof output === 'string') return resolve(checkString('output', output));
  const { write, on, getWriter, locked } = (output ?? {}) as Record<string, unknown>;
  const isNodes = typeof write === 'function' && typeof on === 'function';
  if (isNodes || (typeof getWriter === 'function' && !locked)) return output as Plan['output'];
  throw wrongType('output', 'a path, a file URL or a writable stream that is not locked', output);
}

function checkTreatment<
  Options extends VideoOptions | AudioOptions,
  Codec extends string,
  Encoding,
>(
  type: 'video' | 'audio',
  given: Options | CopyOptions | 'copy' | false | undefined,
  { extension, codecs }: { extension: string; codecs: Codec[] },
  keys: (keyof Options & string)[],
  check: (
    options: Partial<Options>,
    common: { codec: Codec; bitrate: number | undefined },
  ) => Encoding,
): Treatment<Encoding> {
  if (given === false || (given === undefined && codecs.length === 0)) return given;
  if (given !== undefined && given !== 'copy' && !isRecord(given))
    throw wrongType(type, 'options, "copy" or false', given);
  if (codecs.length === 0)
    throw new RangeError(`Expected no options for ${type}, since .${extension} holds none`);
  if (given === 'copy' || isCopy(given)) return 'copy';
  const options = checkOptions(given as Options | undefined, [
    'codec',
    'bitrate',
    'track',
    ...keys,
  ]);
  return check(options, {
    codec: checkChoice(`${type}.codec in .${extension}`, options.codec ?? codecs[0], codecs),
    bitrate: checkOptionalInteger('bitrate', options.bitrate, MIN_BITRATE, INT_MAX),
  });
}

function checkSubtitles(given: TranscodeOptions['subtitles']): Plan['subtitles'] {
  if (given === false) return false;
  if (given !== undefined && !isRecord(given))
    throw wrongType('subtitles', 'options or false', given);
  return { track: checkTrack(checkOptions(given as { track?: number }, ['track']).track) };
}

/** Checks the arguments of `transcode`. */
export function checkPlan(target: unknown, options: TranscodeOptions | undefined): Plan {
  const keys = ['start', 'stop', 'video', 'audio', 'subtitles', 'format', 'onProgress'] as const;
  const given = checkOptions(options, [...keys, ...INPUT_OPTIONS]);
  const output = checkOutput(target);
  const known = Object.keys(FORMATS) as OutputFormat[];
  const extension =
    typeof output === 'string' && given.format === undefined
      ? checkChoice('the extension of output', extname(output).slice(1).toLowerCase(), known)
      : checkChoice('format', given.format, known);
  const format = FORMATS[extension];
  const video = checkTreatment(
    'video',
    given.video,
    { extension, codecs: format.video },
    ['width', 'height', 'framerate'],
    (options, common): VideoEncoding => {
      const picture = checkPicture(options);
      for (const side of ['width', 'height'] as const)
        if ((picture[side] ?? 0) % 2 === 1)
          throw outOfRange(side, 'an even number, which encoders need,', picture[side]);
      // With no options for it, the input may have no video, and need no encoder.
      if (given.video) videoEncoder(common.codec, common.bitrate);
      return { ...picture, ...common };
    },
  );
  const audio = checkTreatment(
    'audio',
    given.audio,
    { extension, codecs: format.audio },
    ['rate', 'channels'],
    (options, common): AudioEncoding => {
      const encoding = { ...checkSound(options), ...common };
      checkAudioEncoding(encoding);
      return encoding;
    },
  );
  if (!video && !audio)
    throw new RangeError(`Expected video or audio for .${extension}, got neither`);
  const { onProgress } = given;
  if (onProgress !== undefined) checkFunction('onProgress', onProgress);
  const [range, subtitles] = [checkRange(given), checkSubtitles(given.subtitles)];
  const copiedTracks = {
    video: checkCopiedTrack(given.video),
    audio: checkCopiedTrack(given.audio),
  };
  const tracks = { video, audio, subtitles, copiedTracks };
  return { output, extension, format, range, ...tracks, onProgress, ...checkAccess(given) };
}
