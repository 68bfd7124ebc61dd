// The video codecs that jobs write, through libavcodec's encoders.
import { checkChoice, checkNumber, outOfRange } from '../../common/check';
import type { Sample } from '../../index';
import { structureOf, type Settings } from '../job';
import type { Picture } from '../options';
import { aom, openH264, vpx, webp, x264, x265 } from './encoder-options';
import type { Aim, Options, Stream } from './encoder-options';

/** A codec of video. */
export type VideoCodec = 'h264' | 'hevc' | 'vp8' | 'vp9' | 'av1' | 'gif' | 'webp';

const PRESETS = [
  ...(['ultrafast', 'superfast', 'veryfast', 'faster', 'fast'] as const),
  ...(['medium', 'slow', 'slower', 'veryslow', 'placebo'] as const),
];

/** How long an encoder takes, in x264's words. A slower one needs fewer bits for the same quality. */
export type Preset = (typeof PRESETS)[number];

/** Checked `VideoOptions`. */
export interface VideoEncoding extends Picture {
  codec: VideoCodec;
  bitrate: number | undefined;
  crf: number | undefined;
  preset: Preset;
  keyInterval: bigint | undefined;
  keepsHdr: boolean;
  each: ((frame: Sample) => unknown) | undefined;
}

interface Codec {
  /** The minimum, the default and the maximum. */
  crf?: [number, number, number];
  /** It takes RGBA of any size, and has no bit rate to aim at. */
  isImage?: true;
  /** The most frames a second. Browsers slow down a frame of an image that lasts only 10 ms. */
  fastest?: number;
  canKeepHdr?: true;
  /** The muxers in which it can have alpha. */
  alphaIn?: string[];
  /** The only colour matrix that its decoders support. */
  matrix?: string;
  /** By name, the best first. */
  encoders: Record<string, (aim: Aim) => Options>;
}

const CODECS: Record<VideoCodec, Codec> = {
  h264: { crf: [0, 23, 51], encoders: { libx264: x264, libopenh264: openH264 } },
  hevc: { crf: [0, 28, 51], canKeepHdr: true, encoders: { libx265: x265 } },
  vp8: {
    crf: [4, 10, 63],
    alphaIn: ['webm', 'matroska'],
    matrix: 'smpte170m',
    // Constant quality in VP8 needs a bit rate ceiling.
    encoders: { libvpx: (aim) => ({ ...vpx(aim), b: aim.bitrate ?? 20e6 }) },
  },
  vp9: {
    crf: [0, 31, 63],
    canKeepHdr: true,
    alphaIn: ['webm', 'matroska'],
    encoders: { 'libvpx-vp9': vpx },
  },
  av1: { crf: [0, 30, 63], canKeepHdr: true, encoders: { 'libaom-av1': aom } },
  gif: { isImage: true, fastest: 50, encoders: { gif: () => ({}) } },
  webp: { crf: [0, 75, 100], isImage: true, fastest: 60, encoders: { libwebp_anim: webp } },
};

/** What a codec can hold. */
export const traitsOf = (codec: VideoCodec): Omit<Codec, 'encoders' | 'crf'> => CODECS[codec];

/** Checks the preset, which is `medium` by default. */
export const checkPreset = (preset: unknown = 'medium'): Preset =>
  checkChoice('preset', preset, PRESETS);

/** Throws if a codec cannot have what is asked of it. */
export function checkVideoEncoding(encoding: VideoEncoding): void {
  const { codec, crf, keepsHdr } = encoding;
  const { crf: scale, isImage, canKeepHdr } = CODECS[codec];
  const lacking = [
    ...(isImage ? (['bitrate', 'keyInterval'] as const) : []),
    ...(scale ? [] : (['crf'] as const)),
  ];
  for (const option of lacking)
    if (encoding[option] !== undefined)
      throw new RangeError(`Expected no ${option}, since ${codec} has none`);
  if (scale && crf !== undefined) checkNumber(`the crf of ${codec}`, crf, scale[0], scale[2]);
  if (keepsHdr && !canKeepHdr)
    throw outOfRange('codec', 'hevc, vp9 or av1, which can keep HDR,', codec);
  for (const side of isImage ? [] : (['width', 'height'] as const))
    if ((encoding[side] ?? 0) % 2 === 1)
      throw outOfRange(side, 'an even number, which encoders need,', encoding[side]);
}

/** A codec's default CRF, for when neither `crf` nor `bitrate` is given. */
export const usualCrfOf = (codec: VideoCodec): number | undefined => CODECS[codec].crf?.[1];

/** The setting `encoders` of the plugin's encoder. */
export const encodersOf = (encoders: Record<string, Options>): Settings[string] =>
  Object.entries(encoders).map(([name, options]) =>
    structureOf({
      name,
      options: Object.entries(options).flatMap(([key, value]) =>
        value === undefined ? [] : [key, String(value)],
      ),
    }),
  );

/** The settings of the plugin's encoder. */
export function videoEncoderSettings(encoding: VideoEncoding, stream: Stream): Settings {
  const { codec, bitrate, preset, keyInterval } = encoding;
  const crf = encoding.crf ?? (bitrate ? undefined : usualCrfOf(codec));
  const aim = { ...stream, crf, bitrate, preset, effort: PRESETS.indexOf(preset) };
  const encoders = Object.entries(CODECS[codec].encoders).map(
    ([name, optionsFor]) => [name, { ...optionsFor(aim), ...stream.colors }] as const,
  );
  const { muxer: format, segmentDuration } = stream;
  return {
    encoders: encodersOf(Object.fromEntries(encoders)),
    format,
    keyInterval,
    segmentDuration,
  };
}
