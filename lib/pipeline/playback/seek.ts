import { GstError } from '../../common/errors';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { endpointsWithin } from '../app/app-endpoint';
import type { PipelineLifecycle } from './lifecycle';

/** Where and how to seek. Times are nanoseconds. */
export interface Seek {
  start: bigint;
  stop: bigint | null;
  rate: number;
  accurate: boolean;
}

/** Seeks, and waits until the sinks have data from the new place. */
export async function seek(
  pipeline: Handle,
  lifecycle: PipelineLifecycle,
  { start, stop, rate, accurate }: Seek,
  signal: AbortSignal | undefined,
): Promise<void> {
  signal?.throwIfAborted();
  const run = lifecycle.start();
  // Another seek that was waiting too may get in first.
  while (!run.canSeek) {
    await lifecycle.until(run, () => run.canSeek, signal);
    if (run.stopping) throw new GstError('state', `${pipeline.name} ended before the seek`);
  }
  const job = native().seek(pipeline.id, rate, accurate, start, stop);
  const isTaken = await run.seek(job, (isTaken) => {
    if (isTaken && !run.stopping)
      for (const endpoint of endpointsWithin(pipeline)) endpoint.flushed();
  });
  lifecycle.wakeEndpoints();
  await lifecycle.until(run, () => !isTaken || run.canSeek, signal);
  if (!isTaken) throw new GstError('core/seek', `The stream in ${pipeline.name} refused the seek`);
}
