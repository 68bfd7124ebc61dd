import { callListener } from '../../core/object/listeners';
import { native } from '../../core/runtime/addon';
import { every } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import { resultOf } from '../../core/runtime/mailbox';
import type { PipelineLifecycle } from './lifecycle';

const PROGRESS_INTERVAL_MS = 100;

/** How far a run has come. */
export interface Progress {
  /** In nanoseconds. */
  position: bigint | null;
  /** In nanoseconds. Null for a stream with no known end. */
  duration: bigint | null;
  /** From 0 to 1. Null while the duration is unknown, and 1 at the end. */
  fraction: number | null;
}

/** Reports progress until the returned function is called. */
export function reportProgress(
  pipeline: Handle,
  lifecycle: PipelineLifecycle,
  listener: (progress: Progress) => unknown,
): () => void {
  const run = lifecycle.run!;
  let isAsking = false;
  const report = async (isEnd: boolean): Promise<void> => {
    if (lifecycle.phase !== 'flowing' || (isAsking && !isEnd)) return;
    isAsking = true;
    const job = native().queryProgress(pipeline.id, isEnd);
    const [reached, duration] = await resultOf(job, { owner: pipeline }).catch(
      () => [null, null] as const,
    );
    isAsking = false;
    if (run.stopping && !isEnd) return;
    const position = reached ?? (isEnd ? duration : null);
    const part = position !== null && duration ? Number(position) / Number(duration) : null;
    const fraction = isEnd ? 1 : part && Math.min(part, 1);
    callListener(pipeline, 'progress', listener, [{ position, duration, fraction }]);
  };
  run.beforeEnd.push(() => void report(true));
  return every(PROGRESS_INTERVAL_MS, () => void report(false));
}
