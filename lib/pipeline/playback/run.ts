import type { Handle } from '../../core/runtime/handle';
import type { PipelineLifecycle } from './lifecycle';
import { reportProgress, type Progress } from './progress';

/** The limit of the stop at the end of a run, where nobody is in a hurry. */
const END_STOP_MS = 10_000;

/** The checked options of a run. */
export interface Run {
  signal: AbortSignal | undefined;
  onProgress: ((progress: Progress) => unknown) | undefined;
  stallTimeoutMs: number;
}

/** Plays to the end, and stops. */
export function runToEnd(
  pipeline: Handle,
  lifecycle: PipelineLifecycle,
  { signal, onProgress, stallTimeoutMs }: Run,
): Promise<void> {
  signal?.throwIfAborted();
  const run = lifecycle.start();
  const endProgress = onProgress && reportProgress(pipeline, lifecycle, onProgress);
  lifecycle.stalls.timeoutMs = Math.min(lifecycle.stalls.timeoutMs, stallTimeoutMs);
  run.want(true);
  lifecycle.stopAtEnd(run, END_STOP_MS);
  const play = async (): Promise<void> => {
    try {
      await lifecycle.changes.until(() => run.isStopped, signal);
    } finally {
      endProgress?.();
      if (!run.isStopped) await lifecycle.force(run);
      // A loop that throws this same error never gets to `await running`.
      if (run.endpoints.some(({ reportsFailure }) => reportsFailure)) running.catch(() => {});
    }
    await lifecycle.outcome(run);
  };
  const running = play();
  return running;
}
