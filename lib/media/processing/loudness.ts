// Measures loudness by EBU R 128, and finds the gain and limiter ceiling that reach a target.
import { GstError, make } from '../../index';
import type { Chain } from './chain';
import { addFilter, measuresOf, type SoundForm } from './filter';
import { SOUND_QUEUE, type Level } from './sound';

/** How loud a sound is, by EBU R 128. */
export interface Loudness {
  /** The loudness of the whole, in LUFS. It is `-Infinity` for silence, and for less than 0.4 s. */
  integrated: number;
  /** Between its soft and its loud parts, in LU. */
  range: number;
  /** Its highest peak, also between samples, in dB of full scale. */
  truePeak: number;
}

/** R 128's absolute gate, in LUFS. Anything at or below it is ignored. */
export const SILENCE = -70;

/** True peaks in dB: the documented limit, the limit for accepting a trial run, and the target. */
const PEAK = { promised: -1, accepted: -1.15, aim: -1.5 };
/** Tolerances for missing the target, in LU. The manual promises 0.5, and meters differ a little. */
const MISS = { passable: 0.4, accepted: 0.2, trimmed: 1 };
const MOST_TRIALS = 12;
/** In dB. Audio with no measurable loudness and a peak below this is silence, or a recorder's noise. */
const FAINTEST_PEAK = -50;

/** Ends a chain in a meter. The result reads it, once the pipeline has run. */
export function addMeter(chain: Chain): () => Loudness {
  chain.addQueue(SOUND_QUEUE);
  // ebur128 reports only on whole tenths of a second, so pad the last one.
  const energy = addFilter(chain, ({ channels, layout }: SoundForm) => {
    if (layout !== 0) return ['apad=pad_dur=0.099', 'ebur128=metadata=1'];
    const problem = `Loudness goes by the place of each channel, and these ${channels} have none`;
    throw new GstError('stream/format', problem);
  });
  chain.addQueue(SOUND_QUEUE);
  // ebur128 could give the peak too, but is slower, and rounds the peak of quiet audio to zero.
  const peaks = addFilter(chain, ({ rate }: SoundForm) => [
    `aformat=sample_fmts=fltp,aresample=${rate * (rate < 96_000 ? 4 : 2)}`,
    'astats=metadata=1:measure_perchannel=none:measure_overall=Peak_level',
    'aformat=sample_fmts=fltp',
  ]);
  chain.add(make('fakesink', { sync: false, async: false }));
  return () => {
    const { 'lavfi.r128.i': integrated, 'lavfi.r128.lra': range = 0 } = measuresOf(energy);
    const peak = Number(measuresOf(peaks)['lavfi.astats.overall.peak_level']);
    return {
      integrated: Number(integrated) > SILENCE ? Number(integrated) : -Infinity,
      range: Number(range),
      truePeak: Number.isNaN(peak) ? -Infinity : peak,
    };
  };
}

type Trial = (level: Level) => Promise<Loudness>;

/**
 * Searches by trial runs, since a limiter cancels an unpredictable part of any gain. With a lossy codec
 * the smallest change can alter the peaks, so with `isEncoded` only a level that was tried is returned.
 */
async function settle(
  target: number,
  first: Required<Level>,
  trial: Trial,
  isEncoded = false,
): Promise<Required<Level>> {
  let { gain, ceiling = PEAK.aim } = first;
  let before: { gain: number; integrated: number } | undefined;
  let passable: Required<Level> | undefined;
  for (let trials = 1; ; trials++) {
    const { integrated, truePeak } = await trial({ gain, ceiling });
    const miss = target - integrated;
    // Shifting the gain and the ceiling by the same amount shifts the whole signal by that amount.
    const canMove = Math.abs(miss) < MISS.trimmed && truePeak + miss < PEAK.aim + 0.1;
    if (canMove && !isEncoded) return { gain: gain + miss, ceiling: ceiling + miss };
    if (Math.abs(miss) < MISS.accepted && truePeak < PEAK.accepted) return { gain, ceiling };
    if (Math.abs(miss) < MISS.passable && truePeak < PEAK.promised) passable = { gain, ceiling };
    if (trials === MOST_TRIALS || !Number.isFinite(miss)) {
      if (passable) return passable;
      const reached = `${integrated.toFixed(1)} LUFS with peaks of ${truePeak.toFixed(1)} dB`;
      const problem = `The sound cannot be brought to ${target} LUFS with peaks under ${PEAK.promised} dB`;
      throw new GstError('stream/encode', `${problem}. It came to ${reached}`);
    }
    const slope = before ? (integrated - before.integrated) / (gain - before.gain) : 0.8;
    before = canMove ? undefined : { gain, integrated };
    gain += canMove ? miss : miss / Math.min(Math.max(slope || 1, 0.2), 1);
    ceiling = canMove ? ceiling + miss : Math.min(ceiling + PEAK.aim - truePeak, PEAK.aim);
  }
}

/**
 * Finds the level that brings audio to `target`. `plain` measures the audio at a level, and `encoded`
 * does so after a lossy codec, which changes both loudness and peaks. Silence stays as it is.
 */
export async function findLevel(target: number, plain: Trial, encoded?: Trial): Promise<Level> {
  const { integrated, truePeak } = await plain({ gain: 0 });
  if (integrated === -Infinity && truePeak < FAINTEST_PEAK) return { gain: 0 };
  if (integrated === -Infinity)
    throw new GstError(
      'stream/encode',
      'The sound is too short to have a loudness, which takes 0.4 s',
    );
  const gain = target - integrated;
  const needsLimiter = truePeak + gain > PEAK.accepted;
  if (!needsLimiter && !encoded) return { gain };
  const first = { gain, ceiling: Math.min(truePeak + gain, PEAK.aim) };
  // The trials without the codec are much quicker, and leave little to do for those with it.
  const level = needsLimiter ? await settle(target, first, plain) : first;
  return encoded ? await settle(target, level, encoded, true) : level;
}
