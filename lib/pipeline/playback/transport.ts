// The operations on a pipeline that take several steps: running, seeking and finishing.
import { clearInterval, clearTimeout, setInterval, setTimeout } from 'node:timers';

import { GstError } from '../../common/errors';
import { callListener } from '../../core/object/listeners';
import { guardAgainstListeners } from '../../core/object/pending-callbacks';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { portsWithin } from '../app/app-endpoint';
import type { Playback } from './lifecycle';

const PROGRESS_INTERVAL_MS = 100;
/** How long `finish` waits for a first buffer, without which a muxer writes no valid file. */
const FIRST_DATA_MS = 1000;

/** How far a run has come. */
export interface Progress {
  /** In nanoseconds. */
  position: bigint | null;
  /** In nanoseconds. Null for a stream with no known end. */
  duration: bigint | null;
  /** From 0 to 1. Null while the duration is unknown, and 1 at the end. */
  fraction: number | null;
}

/** Where and how to seek. Times are nanoseconds. */
export interface Seek {
  start: bigint;
  stop: bigint | null;
  rate: number;
  accurate: boolean;
}

/** Reports progress until the returned function is called. */
function reportProgress(
  pipeline: Handle,
  playback: Playback,
  listener: (progress: Progress) => unknown,
): () => void {
  const report = (isEnd: boolean): void => {
    if (playback.phase !== 'flowing') return;
    const duration = native().durationOf(pipeline.id);
    const position = native().positionOf(pipeline.id) ?? (isEnd ? duration : null);
    const part = position !== null && duration ? Number(position) / Number(duration) : null;
    const fraction = isEnd ? 1 : part && Math.min(part, 1);
    callListener(pipeline, 'progress', listener, [{ position, duration, fraction }]);
  };
  const timer = setInterval(report, PROGRESS_INTERVAL_MS, false).unref();
  playback.run!.beforeEnd.push(() => report(true));
  return () => clearInterval(timer);
}

/** Plays to the end, and stops. */
export async function runToEnd(
  pipeline: Handle,
  playback: Playback,
  signal: AbortSignal | undefined,
  onProgress: ((progress: Progress) => unknown) | undefined,
): Promise<void> {
  signal?.throwIfAborted();
  const run = playback.start();
  const endProgress = onProgress && reportProgress(pipeline, playback, onProgress);
  run.session.want(true);
  playback.stopAtEnd(run);
  try {
    await playback.changes.until(() => run.stopping !== undefined, signal);
  } finally {
    endProgress?.();
    await (run.stopping ?? playback.stop());
  }
  await playback.outcome(run);
}

/** Seeks, and waits until the sinks have data from the new place. */
export async function seek(
  pipeline: Handle,
  playback: Playback,
  { start, stop, rate, accurate }: Seek,
  signal: AbortSignal | undefined,
): Promise<void> {
  signal?.throwIfAborted();
  const run = playback.start();
  const { session } = run;
  // Another seek that was waiting too may get in first.
  while (!session.canSeek) {
    await playback.until(run, () => session.canSeek, signal);
    if (run.stopping) throw new GstError('state', `${pipeline.name} ended before the seek`);
  }
  const job = native().seek(pipeline.id, rate, accurate, start, stop);
  const isTaken = await session.seek(job, (isTaken) => {
    if (isTaken && !run.stopping) for (const port of portsWithin(pipeline)) port.flushed();
  });
  playback.wakePorts();
  await playback.until(run, () => !isTaken || session.canSeek, signal);
  if (!isTaken) throw new GstError('core/seek', `The stream in ${pipeline.name} refused the seek`);
}

/** Ends the streams, lets them drain, and stops. */
export async function finish(pipeline: Handle, playback: Playback, ms: number): Promise<void> {
  const { run } = playback;
  if (!run) return;
  if (run.stopping) return playback.outcome(run);
  const problem =
    `${pipeline.name} did not drain within ${ms} ms, so its output may be incomplete. ` +
    'An appsink that nobody reads, or a blocked pad, holds a stream up';
  let isTimeToEnd = false;
  const timers = [
    setTimeout(() => !run.stopping && playback.fail(new GstError('timeout', problem)), ms),
    setTimeout(
      () => {
        isTimeToEnd = true;
        playback.changes.fire();
      },
      Math.min(FIRST_DATA_MS, ms / 2),
    ),
  ];
  const stopped = guardAgainstListeners(
    pipeline,
    playback.changes.until(() => run.isStopped),
  );
  try {
    const { session } = run;
    session.drain();
    playback.stopAtEnd(run);
    await playback.changes.until(() => playback.phase !== 'waiting' || !!run.stopping);
    if (!run.stopping) for (const port of portsWithin(pipeline)) port.end();
    const isFlowing = (): boolean => session.isSteady && session.isSettled;
    await playback.changes.until(() => !!run.stopping || isFlowing() || isTimeToEnd);
    if (!run.stopping) native().sendEvent(pipeline.id, 'eos', null);
    await stopped;
    await playback.outcome(run);
  } finally {
    timers.forEach(clearTimeout);
  }
}
