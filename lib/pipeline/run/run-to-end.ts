import type { Handle } from '../../core/runtime/handle';
import type { PipelineLifecycle } from './lifecycle';
import { reportProgress, type Progress } from './progress';

/** The timeout of the stop after EOS, which is longer than for a stop that the user asks for. */
const END_STOP_MS = 10_000;

/** The checked options of `Pipeline.run`. */
export interface RunToEnd {
  signal: AbortSignal | undefined;
  onProgress: ((progress: Progress) => unknown) | undefined;
  stallTimeoutMs: number;
}

/** Plays to the end, and stops. */
export function runToEnd(
  pipeline: Handle,
  lifecycle: PipelineLifecycle,
  { signal, onProgress, stallTimeoutMs }: RunToEnd,
): Promise<void> {
  signal?.throwIfAborted();
  const run = lifecycle.start();
  const progress = onProgress && reportProgress(pipeline, run, onProgress);
  lifecycle.stalls.timeoutMs = Math.min(lifecycle.stalls.timeoutMs, stallTimeoutMs);
  run.driver.want('playing');
  run.stopAtEos(END_STOP_MS, progress?.reportLast);
  const play = async (): Promise<void> => {
    try {
      await run.stopped(signal);
    } finally {
      progress?.end();
      run.stop();
      await run.stopped();
      // Avoid an unhandled rejection: a user's loop that throws this same error never awaits run().
      if (run.endpoints.reportFailure) running.catch(() => {});
    }
    await run.outcome();
  };
  const running = play();
  return running;
}
