// Checks all that can be checked of a transcode before its input is opened.
import { extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

import {
  checkChoice,
  checkFunction,
  checkInteger,
  checkOptions,
  checkString,
  isRecord,
  wrongType,
} from '../../common/check';
import { INT_MAX } from '../../common/ranges';
import type { Progress } from '../../index';
import { isUrl } from '../inputs/input';
import {
  checkAccess,
  checkRange,
  checkTrack,
  INPUT_OPTIONS,
  type Access,
  type InputOptions,
  type RangeOptions,
} from '../options';
import type { AudioEncoding } from '../outputs/audio-codecs';
import type { Output } from '../outputs/destination';
import { FORMATS, type OutputFormat } from '../outputs/formats';
import type { VideoEncoding } from '../outputs/video-codecs';
import {
  checkAudio,
  checkVideo,
  VIDEO_OPTIONS,
  type AudioOptions,
  type VideoOptions,
} from './encoding-options';
import type { Treatment, Wishes } from './selection';
import { checkTags, type TagChanges, type TagOptions } from './tag-options';

/** The same as `'copy'`, for the one track of this number. */
export interface CopyOptions {
  codec: 'copy';
  track?: number;
}

/** For `transcode`. A stream that is `'copy'` is not encoded again, and one that is `false` is left out. */
export interface TranscodeOptions extends RangeOptions, InputOptions {
  video?: VideoOptions | CopyOptions | 'copy' | false;
  audio?: AudioOptions | CopyOptions | 'copy' | false;
  /** By default all go along, where the container can hold them. */
  subtitles?:
    | {
        /** The one that goes along. */
        track?: number;
        /** What to draw into the picture: a track, by its number, or a file, by its path. */
        burn?: number | string | URL;
      }
    | false;
  /** Added to those of the input. With `false` the output has none, and no cover. */
  tags?: TagOptions | false;
  /** The container, by its extension. A stream needs it, and for a file it replaces the file's own. */
  format?: OutputFormat;
  /** Called ten times a second, and once more at the end. */
  onProgress?: (progress: Progress) => unknown;
}

/** Checked arguments. */
export interface Plan extends Access, Wishes {
  /** An absolute path, or a stream. */
  output: Exclude<Output, URL>;
  video: Treatment<VideoEncoding>;
  audio: Treatment<AudioEncoding>;
  tags: TagChanges;
  hasTags: boolean;
  onProgress: TranscodeOptions['onProgress'];
}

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

function checkTreatment<Options extends VideoOptions | AudioOptions, Encoding>(
  type: 'video' | 'audio',
  given: Options | CopyOptions | 'copy' | false | undefined,
  extension: OutputFormat,
  check: (options: Options | undefined) => Encoding,
): Treatment<Encoding> {
  const hasPlace = FORMATS[extension][type].length > 0;
  if (given === false || (given === undefined && !hasPlace)) return given;
  if (given !== undefined && given !== 'copy' && !isRecord(given))
    throw wrongType(type, 'options, "copy" or false', given);
  if (!hasPlace)
    throw new RangeError(`Expected no options for ${type}, since .${extension} holds none`);
  return given === 'copy' || isCopy(given) ? 'copy' : check(given);
}

function checkBurn(burn: unknown, video: Plan['video']): Plan['burn'] {
  if (burn === undefined) return undefined;
  if (!video || video === 'copy')
    throw new RangeError('Expected a video that is encoded, for subtitles to be drawn on');
  if (video.keepsHdr)
    throw new RangeError("Expected no burn with hdr: 'keep', in which white letters would dazzle");
  if (isUrl(burn)) return fileURLToPath(burn.href);
  if (typeof burn === 'string') return checkString('burn', burn);
  if (typeof burn === 'number') return checkInteger('burn', burn, 0, INT_MAX);
  throw wrongType('burn', 'the number of a track or the path of a file', burn);
}

function checkSubtitles(
  given: TranscodeOptions['subtitles'],
  video: Plan['video'],
): Pick<Plan, 'subtitles' | 'burn'> {
  if (given === false) return { subtitles: false };
  if (given !== undefined && !isRecord(given))
    throw wrongType('subtitles', 'options or false', given);
  const { track, burn } = checkOptions(given, ['track', 'burn']);
  return { subtitles: { track: checkTrack(track) }, burn: checkBurn(burn, video) };
}

/** Checks the arguments of `transcode`. */
export function checkPlan(target: unknown, options: TranscodeOptions | undefined): Plan {
  const keys = [
    'start',
    'stop',
    'video',
    'audio',
    'subtitles',
    'tags',
    'format',
    'onProgress',
  ] as const;
  const given = checkOptions(options, [...keys, ...INPUT_OPTIONS]);
  const output = checkOutput(target);
  const known = Object.keys(FORMATS) as OutputFormat[];
  const extension =
    typeof output === 'string' && given.format === undefined
      ? checkChoice('the extension of output', extname(output).slice(1).toLowerCase(), known)
      : checkChoice('format', given.format, known);
  const [format, container] = [FORMATS[extension], `.${extension}`];
  const video = checkTreatment<VideoOptions, VideoEncoding>(
    'video',
    given.video,
    extension,
    (options) =>
      checkVideo(checkOptions(options, [...VIDEO_OPTIONS, 'track']), {
        codecs: format.video,
        output: container,
      }),
  );
  const audio = checkTreatment<AudioOptions, AudioEncoding>(
    'audio',
    given.audio,
    extension,
    (options) => checkAudio(options, { codecs: format.audio, output: container }),
  );
  if (!video && !audio)
    throw new RangeError(`Expected video or audio for ${container}, got neither`);
  const { onProgress } = given;
  if (onProgress !== undefined) checkFunction('onProgress', onProgress);
  const tags = checkTags(given.tags, format);
  if (tags.image && !format.covers)
    throw new RangeError(`Expected no tags.image, since ${container} holds no cover`);
  return {
    ...{ output, format, container, isStream: typeof output !== 'string', video, audio },
    copiedTracks: { video: checkCopiedTrack(given.video), audio: checkCopiedTrack(given.audio) },
    ...checkSubtitles(given.subtitles, video),
    ...{ tags, hasTags: given.tags !== false, dropsCovers: tags.image !== undefined },
    range: checkRange(given),
    onProgress,
    ...checkAccess(given),
  };
}
