// The options for each of FFmpeg's video encoders, so that all follow a job's options alike.
import { availableParallelism } from 'node:os';

import { INT_MAX } from '../../common/ranges';

/** What an encoder has to know of the stream that it is to make. */
export interface Stream {
  /** libavformat's name for the output's muxer. */
  muxer: string;
  framerate: number;
  hasAlpha: boolean;
  /** FFmpeg's options that state its colours. */
  colors: Options;
  /** In a package, key frames are at the starts of segments, and not where a scene changes. */
  segmentDuration?: bigint | undefined;
  /** Its share of the pixels that are encoded at the same time. */
  share?: number | undefined;
}

/** FFmpeg's options. What is undefined is left out. */
export type Options = Record<string, string | number | undefined>;

/** With a `crf`, the `bitrate` is a ceiling. `effort` is the index of the preset, from 0 to 9. */
export interface Aim extends Stream {
  crf: number | undefined;
  bitrate: number | undefined;
  preset: string;
  effort: number;
}

/** The longest key frame interval, in frames. It is x264's default, which players seek well with. */
const LONGEST_GROUP = 250;
/** Below this frame rate, most encoders do not keep to a bit rate. */
const FEWEST_FRAMES = 3;

/** The GOP size. In a package it is so large that only forced key frames are made. */
const groupOf = ({ segmentDuration }: Aim): number => (segmentDuration ? 1_000_000 : LONGEST_GROUP);

/** Clamps the frame rate to what an encoder's rate control handles, keeping the bits per frame. */
function atRateWithin(aim: Aim, least: number, most: number): Aim {
  const framerate = Math.min(Math.max(aim.framerate, least), most);
  const bitrate = aim.bitrate && Math.round((aim.bitrate * framerate) / aim.framerate);
  return { ...aim, framerate, bitrate: bitrate && Math.min(bitrate, INT_MAX) };
}

/** With a target bit rate, a complex scene can use up to twice that. */
function x26x(aim: Aim): Options {
  const { crf, bitrate, preset } = aim;
  const twice = bitrate && Math.min(2 * bitrate, INT_MAX);
  const rates = crf === undefined ? { b: bitrate, maxrate: twice } : { crf, maxrate: bitrate };
  return { preset, g: groupOf(aim), 'forced-idr': 1, bufsize: twice, ...rates };
}

/** For libx264. */
export function x264(aim: Aim): Options {
  const { share = 1, segmentDuration, muxer } = aim;
  return {
    ...x26x(aim),
    // By default x264 takes 1.5 threads per processor. Concurrent encoders share those, to avoid contention.
    threads: share < 1 ? Math.ceil(1.5 * availableParallelism() * share) : undefined,
    sc_threshold: segmentDuration ? 0 : undefined,
    // MPEG-TS has no frame rate field, so the video bitstream has to state it.
    'x264-params': muxer === 'mpegts' ? 'force-cfr=1' : undefined,
  };
}

/** For libx265. */
export function x265(aim: Aim): Options {
  const params = `log-level=none:open-gop=0${aim.segmentDuration ? ':scenecut=0' : ''}`;
  if (aim.crf !== undefined || aim.framerate >= FEWEST_FRAMES)
    return { ...x26x(aim), 'x265-params': params };
  // At a low frame rate x265 would miss the bit rate by far, so it is given a higher rate and no
  // headroom. Its header then states that rate, but players go by the container's timestamps.
  const planned = atRateWithin(aim, FEWEST_FRAMES, Infinity);
  return {
    ...x26x(planned),
    maxrate: planned.bitrate,
    'x265-params': `${params}:fps=${FEWEST_FRAMES}`,
  };
}

/** For libopenh264, whose constant quality needs a bit rate ceiling. */
export function openH264(aim: Aim): Options {
  const quantizer = aim.crf === undefined ? undefined : Math.max(Math.round(aim.crf), 1);
  return {
    profile: 'high',
    coder: 'cabac',
    g: groupOf(aim),
    rc_mode: 'bitrate',
    b: atRateWithin(aim, 1, 60).bitrate ?? 50e6,
    qmin: quantizer ?? 1,
    qmax: aim.bitrate ? 51 : quantizer,
  };
}

/** libvpx and libaom. */
const aomedia = (aim: Aim, speeds: number[]): Options => ({
  'cpu-used': speeds[aim.effort],
  g: groupOf(aim),
  keyint_min: aim.segmentDuration ? groupOf(aim) : undefined,
  crf: aim.crf && Math.round(aim.crf),
  b: aim.bitrate ?? 0,
  // In one pass they keep to a bit rate only if it is to be constant, and if they do not look ahead.
  ...(aim.crf === undefined && {
    minrate: aim.bitrate,
    maxrate: aim.bitrate,
    bufsize: atRateWithin(aim, FEWEST_FRAMES, Infinity).bitrate,
    'undershoot-pct': 100,
    'overshoot-pct': 100,
    'lag-in-frames': 0,
  }),
  'row-mt': 1,
});

/** For libvpx, of both VP8 and VP9. */
export const vpx = (aim: Aim): Options => ({
  ...aomedia(aim, [8, 7, 6, 5, 5, 4, 2, 1, 0, 0]),
  deadline: aim.effort < 3 ? 'realtime' : 'good',
  // Alt-ref (hidden) frames cannot carry alpha.
  'auto-alt-ref': aim.hasAlpha ? 0 : undefined,
});

/** For libaom. */
export const aom = (aim: Aim): Options => ({
  ...aomedia(aim, [8, 8, 7, 6, 6, 5, 4, 3, 1, 0]),
  usage: aim.effort < 3 ? 'realtime' : 'good',
});

/** For libwebp_anim. */
export const webp = ({ crf, effort }: Aim): Options => ({
  quality: crf,
  compression_level: [0, 1, 2, 3, 3, 4, 5, 6, 6, 6][effort],
});
