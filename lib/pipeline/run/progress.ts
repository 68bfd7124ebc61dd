import { callListener } from '../../core/object/listeners';
import { native } from '../../core/runtime/addon';
import { every } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import { resultOf } from '../../core/runtime/mailbox';
import type { Run } from './run';
import type { SeekRequest } from './segment';

const PROGRESS_INTERVAL_MS = 100;
/** Reordered frames and sinks that disagree move a position back by less than this. */
const MAX_JITTER = 500_000_000n;

/** How far a run has come. */
export interface Progress {
  /** In nanoseconds. */
  position: bigint | null;
  /** In nanoseconds. Null for a stream with no known end. */
  duration: bigint | null;
  /** From 0 to 1 over what is being played, and never less than before. Null if that has no known end. */
  fraction: number | null;
}

/** Turns the positions of one run into fractions. */
class Gauge {
  /** Where playing began. A later seek does not move it. */
  #origin: bigint | undefined;
  #last: { position: bigint; seek: SeekRequest | undefined } | undefined;
  #fraction = 0;
  /** The stream has restarted by itself, as for a next track, so its duration is not the run's. */
  #isEndless = false;

  read(reached: bigint | null, duration: bigint | null, seek: SeekRequest | undefined): Progress {
    if (reached === null) return { position: null, duration, fraction: null };
    const isForward = (seek?.rate ?? 1) > 0;
    const last = this.#last?.seek === seek && !seek?.loops ? this.#last?.position : undefined;
    const setback = last === undefined ? 0n : isForward ? last - reached : reached - last;
    this.#isEndless ||= setback > MAX_JITTER;
    const position = setback > 0n && setback <= MAX_JITTER ? last! : reached;
    this.#last = { position, seek };

    const [start, stop] = seek?.span ?? [0n, null];
    const upper = stop !== null && (!duration || stop < duration) ? stop : duration || null;
    const [from, end] = isForward ? [start, upper] : [upper, start];
    const origin = (this.#origin ??= from ?? position);
    if (end === null || seek?.loops || this.#isEndless)
      return { position, duration, fraction: null };
    const part = end === origin ? 0 : Number(position - origin) / Number(end - origin);
    this.#fraction = Math.max(this.#fraction, Math.min(part, 1));
    return { position, duration, fraction: this.#fraction };
  }
}

/** Reports progress until `end`. `reportLast` is for the moment between the EOS and the stop. */
export function reportProgress(
  pipeline: Handle,
  run: Run,
  listener: (progress: Progress) => unknown,
): { reportLast: () => void; end: () => void } {
  const gauge = new Gauge();
  const isFlowing = (): boolean => run.phase === 'running' || run.phase === 'draining';
  let isAsking = false;
  const report = async (isEnd: boolean): Promise<void> => {
    if (!isFlowing() || (isAsking && !isEnd)) return;
    isAsking = true;
    const { segment } = run;
    const job = native().queryProgress(pipeline.id, isEnd);
    const [reached, duration] = await resultOf(job, { owner: pipeline }).catch(
      () => [null, null] as const,
    );
    isAsking = false;
    if (!isEnd && (!isFlowing() || run.segment !== segment)) return;
    // Until the pipeline plays, a seek may still change the start position.
    const position = isEnd ? (reached ?? duration) : run.driver.hasPlayed ? reached : null;
    const progress = gauge.read(position, duration, segment?.request);
    callListener(pipeline, 'progress', listener, [isEnd ? { ...progress, fraction: 1 } : progress]);
  };
  return {
    reportLast: () => void report(true),
    end: every(PROGRESS_INTERVAL_MS, () => void report(false)),
  };
}
