import { clearInterval, setInterval } from 'node:timers';

import { callListener } from '../../core/object/listeners';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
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
  const report = (isEnd: boolean): void => {
    if (lifecycle.phase !== 'flowing') return;
    const duration = native().durationOf(pipeline.id);
    const position = native().positionOf(pipeline.id) ?? (isEnd ? duration : null);
    const part = position !== null && duration ? Number(position) / Number(duration) : null;
    const fraction = isEnd ? 1 : part && Math.min(part, 1);
    callListener(pipeline, 'progress', listener, [{ position, duration, fraction }]);
  };
  const timer = setInterval(report, PROGRESS_INTERVAL_MS, false).unref();
  lifecycle.run!.beforeEnd.push(() => report(true));
  return () => clearInterval(timer);
}
