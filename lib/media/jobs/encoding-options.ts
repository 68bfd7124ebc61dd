// The options for encoding a video and a sound, which `transcode` and `packageStream` share.
import {
  checkChoice,
  checkFunction,
  checkNumber,
  checkOptions,
  outOfRange,
} from '../../common/check';
import { INT_MAX } from '../../common/ranges';
import { checkOptionalTime } from '../../common/time';
import type { Sample, Time } from '../../index';
import {
  checkOptionalInteger,
  checkPicture,
  checkSound,
  FRAMING_OPTIONS,
  type PictureOptions,
  type SoundOptions,
} from '../options';
import { checkAudioEncoding, type AudioCodec, type AudioEncoding } from '../outputs/audio-codecs';
import {
  checkPreset,
  checkVideoEncoding,
  traitsOf,
  type Preset,
  type VideoCodec,
  type VideoEncoding,
} from '../outputs/video-codecs';
import { SILENCE } from '../processing/loudness';

/** How to encode the video. */
export interface VideoOptions extends PictureOptions {
  /** By default the usual one for the container. */
  codec?: VideoCodec;
  /** In bits a second. With a `crf` it is a ceiling. By default it aims at a good quality instead. */
  bitrate?: number;
  /** The quality, on the codec's own scale. */
  crf?: number;
  /** `medium` by default. */
  preset?: Preset;
  /** The longest time between key frames. */
  keyInterval?: Time;
  /** Leaves HDR as it is, in ten bits. By default it is tone-mapped to BT.709. */
  hdr?: 'keep';
  /** May change the RGBA bytes of each frame before it is encoded. The job waits for its promise. */
  each?: (frame: Sample) => unknown;
}

/** How to encode the audio. With no `track`, every sound goes along. */
export interface AudioOptions extends SoundOptions {
  /** By default the usual one for the container. */
  codec?: AudioCodec;
  /** In bits a second. */
  bitrate?: number;
  /** The loudness to normalise to, in LUFS, such as -16. True peaks then stay under -1 dB. */
  loudness?: number;
}

/** The codecs that an output allows, the default first, and the output's name in error messages. */
export interface Choice<Codec> {
  codecs: Codec[];
  output: string;
}

const MIN_BITRATE = 1000;
const LOUDEST = -5;

/** The keys of `VideoOptions`, but for `track`. */
export const VIDEO_OPTIONS = [
  ...(['codec', 'bitrate', 'crf', 'preset', 'keyInterval', 'hdr', 'each', 'framerate'] as const),
  ...FRAMING_OPTIONS,
];

const checkBitrate = (bitrate: unknown): number | undefined =>
  checkOptionalInteger('bitrate', bitrate, MIN_BITRATE, INT_MAX);

/** Checks `VideoOptions`, whose keys have been checked. */
export function checkVideo(
  options: VideoOptions,
  { codecs, output }: Choice<VideoCodec>,
): VideoEncoding {
  const { crf, hdr, each } = options;
  const keepsHdr = hdr !== undefined && checkChoice('hdr', hdr, ['keep']) === 'keep';
  const usual = codecs.find((codec) => !keepsHdr || traitsOf(codec).canKeepHdr) ?? codecs[0];
  const keyInterval = checkOptionalTime('keyInterval', options.keyInterval) ?? undefined;
  if (keyInterval === 0n) throw outOfRange('keyInterval', 'a time after zero', options.keyInterval);
  if (each !== undefined) checkFunction('each', each);
  if (each && keepsHdr)
    throw new RangeError("Expected no each with hdr: 'keep', since RGBA has eight bits");
  const encoding = {
    ...checkPicture(options),
    codec: checkChoice(`video.codec in ${output}`, options.codec ?? usual, codecs),
    bitrate: checkBitrate(options.bitrate),
    preset: checkPreset(options.preset),
    ...{ crf, keyInterval, keepsHdr, each },
  };
  checkVideoEncoding(encoding);
  return encoding;
}

/** Checks `AudioOptions`. */
export function checkAudio(
  given: AudioOptions | undefined,
  { codecs, output }: Choice<AudioCodec>,
): AudioEncoding {
  const options = checkOptions(given, [
    'codec',
    'bitrate',
    'track',
    'rate',
    'channels',
    'loudness',
  ]);
  const { loudness } = options;
  const encoding = {
    ...checkSound(options),
    codec: checkChoice(`audio.codec in ${output}`, options.codec ?? codecs[0], codecs),
    bitrate: checkBitrate(options.bitrate),
    loudness:
      loudness === undefined ? undefined : checkNumber('loudness', loudness, SILENCE + 10, LOUDEST),
  };
  checkAudioEncoding(encoding);
  return encoding;
}
