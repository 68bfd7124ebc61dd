import type { Handle } from '../../core/runtime/handle';
import type { PipelineLifecycle } from './lifecycle';
import { reportProgress, type Progress } from './progress';

/** Plays to the end, and stops. */
export async function runToEnd(
  pipeline: Handle,
  lifecycle: PipelineLifecycle,
  signal: AbortSignal | undefined,
  onProgress: ((progress: Progress) => unknown) | undefined,
): Promise<void> {
  signal?.throwIfAborted();
  const run = lifecycle.start();
  const endProgress = onProgress && reportProgress(pipeline, lifecycle, onProgress);
  run.want(true);
  lifecycle.stopAtEnd(run);
  try {
    await lifecycle.changes.until(() => run.stopping !== undefined, signal);
  } finally {
    endProgress?.();
    await (run.stopping ?? lifecycle.stop());
  }
  await lifecycle.outcome(run);
}
