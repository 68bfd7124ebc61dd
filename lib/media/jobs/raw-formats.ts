// The formats that the readers take, by GStreamer's names, and what libavfilter makes for each.
import { checkString, outOfRange } from '../../common/check';
import { make, type Element } from '../../index';
import type { Chain } from '../processing/chain';
import type { Samples } from '../processing/sound';

/** `made` is FFmpeg's name for the format, or else for a close one that a converter only has to repack. */
export interface RawFormat<Name> {
  made: Name;
  /** Adds the elements, if any, that convert from `made` to the requested format. */
  repack(chain: Chain): void;
}

const PIXELS: Partial<Record<string, string>> = {
  RGB: 'rgb24',
  BGR: 'bgr24',
  RGBA: 'rgba',
  BGRA: 'bgra',
  RGBA64_LE: 'rgba64le',
  GRAY8: 'gray',
  GRAY16_LE: 'gray16le',
  I420: 'yuv420p',
  A420: 'yuva420p',
  Y42B: 'yuv422p',
  Y444: 'yuv444p',
  I420_10LE: 'yuv420p10le',
};

/** For the rest, the first of these that suits. */
const NEAREST_PIXELS: [RegExp, string][] = [
  [/^GRAY/, 'gray16le'],
  [/^(RGB|BGR|RBG|GBR|[Ax](RGB|BGR)|r210).*(10|12|16_?[LB]E|64)|^r210/, 'rgba64le'],
  [/^(A(RGB|BGR)|(RGB|RBG|GBR)A)/, 'rgba'],
  [/^x?(RGB|BGR|GBR)/, 'rgb24'],
  [/^(A|VUYA|Y41[026])/, 'yuva444p10le'],
  [/^(P010|I420_10|NV12_10)/, 'yuv420p10le'],
  [/^(NV12|NV21|YV12)/, 'yuv420p'],
  [/^(YUY2|UYVY|YVYU|VYUY|NV16|NV61)$/, 'yuv422p'],
  [/[LB]E|^[vY]2/, 'yuv444p12le'],
  [/./, 'yuv444p'],
];

const SAMPLES: Partial<Record<string, Samples['format']>> = {
  U8: 'u8',
  S16LE: 's16',
  S32LE: 's32',
  F32LE: 'flt',
  F64LE: 'dbl',
};

function rawFormat<Name>(
  { type, example }: { type: string; example: string },
  converter: () => Element,
  format: string,
  [own, nearest]: [Name | undefined, Name],
): RawFormat<Name> {
  if (typeof own === 'string') return { made: own, repack() {} };
  using element = converter();
  if (!(element.pad('src').queryCaps().fields.format as string[]).includes(format))
    throw outOfRange('format', `a format such as ${example}`, format);
  return {
    made: nearest,
    repack(chain) {
      chain.add(converter());
      chain.add(make('capsfilter', { caps: `${type},format=${format}` }));
    },
  };
}

/** Checks the `format` of `readVideo`. */
export function checkPixelFormat(given: unknown = 'RGB'): RawFormat<string> {
  const format = checkString('format', given);
  const nearest = NEAREST_PIXELS.find(([names]) => names.test(format))?.[1] ?? '';
  const kind = { type: 'video/x-raw', example: 'RGB' };
  return rawFormat(kind, () => make('videoconvert'), format, [PIXELS[format], nearest]);
}

/** Checks the `format` of `readAudio`. */
export function checkSampleFormat(given: unknown = 'F32LE'): RawFormat<Samples['format']> {
  const format = checkString('format', given);
  const kind = { type: 'audio/x-raw,layout=interleaved', example: 'F32LE' };
  return rawFormat(kind, () => make('audioconvert', { dithering: 'none' }), format, [
    SAMPLES[format],
    'dbl',
  ]);
}
