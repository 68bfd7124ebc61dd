import { bytesOf, open, runAndCollect } from '../support';

export const RATE = 8000;

export const POINTS: [number, number][] = [
  [1, 0],
  [2, 1],
  [3, 0.2],
  [5, 0.8],
];

/** Samples of 1.0 through a volume, so that what comes out is the gain. Buffers last 12.5 ms. */
export function gainPipeline(seconds: number, rest = 'appsink name=out sync=false') {
  const pipeline = open(
    `audiotestsrc wave=square freq=0.0001 volume=1 samplesperbuffer=100 num-buffers=${seconds * 80}
     ! audio/x-raw,format=F64LE,rate=${RATE},channels=1 ! volume name=v ! ${rest}`,
  );
  return { pipeline, volume: pipeline.element('v', 'volume') };
}

export const doublesOf = (samples) => [
  ...new Float64Array(new Uint8Array(bytesOf(samples)).buffer),
];

export const render = async (pipeline) => doublesOf(await runAndCollect(pipeline));

/** The greatest distance of the samples from a function of time. */
export const errorOf = (samples: ArrayLike<number>, expected: (t: number) => number, start = 0) =>
  Array.from(samples).reduce(
    (worst, value, at) => Math.max(worst, Math.abs(value - expected(start + at / RATE))),
    0,
  );

/** The greatest step from one sample to the next. */
export const steepestOf = (samples: number[]) =>
  samples.slice(1).reduce((worst, value, at) => Math.max(worst, Math.abs(value - samples[at])), 0);
