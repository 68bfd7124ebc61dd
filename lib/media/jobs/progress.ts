// How far a job has come.
import type { Progress } from '../../index';
import type { Range } from '../options';

/** The option `onProgress`. */
export type ProgressListener = (progress: Progress) => unknown;

/** Listeners for a job's pipelines. */
export interface Reporters {
  /** For a pipeline that prepares the work, such as by measuring loudness. */
  onWait?: () => unknown;
  /** For the pipeline that writes the output. */
  onProgress?: ProgressListener;
}

/** Combines a pipeline's position with the job's range and duration to give the fraction done. */
export function reportersFor(
  listener: ProgressListener | undefined,
  { start, stop }: Range,
  duration: bigint | null,
): Reporters {
  if (!listener) return {};
  const end = stop !== null && (duration === null || stop < duration) ? stop : duration;
  let most = 0;
  const over = ({ position, fraction }: Omit<Progress, 'duration'>): Progress => {
    if (fraction === 1) return { position: end ?? position, duration, fraction };
    if (position === null || end === null || end <= start)
      return { position, duration, fraction: null };
    most = Math.max(most, Math.min(Number(position - start) / Number(end - start), 0.999));
    return { position, duration, fraction: most };
  };
  return {
    onWait: () => listener(over({ position: start, fraction: 0 })),
    onProgress: (reached) => listener(over(reached)),
  };
}
