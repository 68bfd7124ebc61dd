// The renditions of a package: those that were asked for, or those that suit the input.
import type { Fraction } from '../../index';
import type { VideoTrack } from '../inputs/input';
import { usualCrfOf, type VideoEncoding } from '../outputs/video-codecs';
import { isSameSize, shownSizeOf, sizeOf, type Size } from '../processing/geometry';
import { rateOf } from './video-branch';

/** A rendition with its final size and frame rate. */
export interface Rung {
  encoding: VideoEncoding;
  size: Size;
  framerate: Fraction;
}

/** Lengths of the shorter side, so that portrait video gets the same ladder. */
const USUAL_SIDES = [2160, 1080, 720, 480, 360];
/** A rendition that is not this much smaller than the one above it gains a player little. */
const LEAST_STEP = 0.8;
const USUAL_RATES = [
  ...[15, 24, 25, 30, 50, 60, 120, 240].map((num) => ({ num, den: 1 })),
  ...[24_000, 30_000, 60_000].map((num) => ({ num, den: 1001 })),
];
/** Frame rates that differ by less than this fraction count as the same rate. */
const SAME_RATE = 0.02;
const [SLOWEST, FASTEST] = [1, 61];

/** Frames a second. */
export const perSecond = ({ num, den }: Fraction): number => num / den;

/**
 * A video's frame rate, from its typical frame interval, divided by a whole number if it is too high for
 * players. The stated rate can be the mean of a video that often stands still.
 */
export function usualRateOf(track: VideoTrack, step: bigint | undefined): Fraction {
  const stated = rateOf(track);
  const measured = step ? 1e9 / Number(step) : perSecond(stated);
  const offBy = (rate: Fraction): number => Math.abs(perSecond(rate) / measured - 1);
  const [nearest] = USUAL_RATES.toSorted((one, other) => offBy(one) - offBy(other));
  const { num, den } = [stated, nearest!].find((rate) => offBy(rate) < SAME_RATE) ?? {
    num: Math.round(measured),
    den: 1,
  };
  return num / den < SLOWEST
    ? { num: SLOWEST, den: 1 }
    : { num, den: den * Math.ceil(num / den / FASTEST) };
}

/** 6 Mbit/s for 1080p at 30 frames a second. Smaller pictures need more bits per pixel. */
const ceilingFor = ({ width, height }: Size, framerate: Fraction): number =>
  Math.round(
    6e6 *
      ((width * height) / (1920 * 1080)) ** 0.75 *
      Math.sqrt(Math.max(perSecond(framerate), 30) / 30),
  ) + 20_000;

/** The usual ladder, with the options of `base` for all but the size. */
export function usualLadder(track: VideoTrack, base: VideoEncoding): VideoEncoding[] {
  const { width, height } = sizeOf(track, base, 2);
  const top = Math.min(width, height, USUAL_SIDES[0]!);
  const sides = [top, ...USUAL_SIDES.filter((side) => side <= top * LEAST_STEP)];
  return sides.map((side) => ({ ...base, [width < height ? 'width' : 'height']: side }));
}

/** The size of a rendition, made smaller if it would scale the picture up. */
function sizeWithin(track: VideoTrack, encoding: VideoEncoding): [Size, isShrunk: boolean] {
  const [shown, size] = [shownSizeOf(track, encoding), sizeOf(track, encoding, 2)];
  const scales = [size.width / shown.width, size.height / shown.height];
  const hasBoth = encoding.width !== undefined && encoding.height !== undefined;
  const scale = encoding.fit === 'contain' && hasBoth ? Math.min(...scales) : Math.max(...scales);
  if (scale <= 1) return [size, false];
  const shrunk = (side: number): number => Math.max(2 * Math.floor(side / scale / 2 + 1e-9), 2);
  const own = sizeOf(track, { ...encoding, width: undefined, height: undefined }, 2);
  return [hasBoth ? { width: shrunk(size.width), height: shrunk(size.height) } : own, true];
}

/**
 * Of the renditions that are larger than the input, the smallest is made at the input's size, unless one
 * with the same codec and HDR setting has that size already. The others are left out.
 */
export function rungsOf(
  track: VideoTrack,
  encodings: VideoEncoding[],
  usualRate: Fraction,
): Rung[] {
  const all = encodings.map((asked) => {
    const [size, isShrunk] = sizeWithin(track, asked);
    const framerate = asked.framerate ?? usualRate;
    // Cap the bit rate, since a player has to know the peak bandwidth.
    const aim = asked.bitrate
      ? {}
      : {
          crf: asked.crf ?? usualCrfOf(asked.codec),
          bitrate: asked.crf === undefined ? ceilingFor(size, framerate) : undefined,
        };
    const { width, height } = sizeOf(track, asked, 2);
    return {
      encoding: { ...asked, ...aim },
      size,
      framerate,
      isShrunk,
      askedPixels: width * height,
    };
  });
  const inOrder = all.toSorted((one, other) => one.askedPixels - other.askedPixels);
  const isTwin = (one: Rung, other: Rung): boolean =>
    isSameSize(one.size, other.size) &&
    one.encoding.codec === other.encoding.codec &&
    one.encoding.keepsHdr === other.encoding.keepsHdr;
  return all.filter(
    (rung) => !rung.isShrunk || inOrder.find((other) => isTwin(rung, other)) === rung,
  );
}
