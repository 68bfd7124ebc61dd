import { GstError } from '../../common/errors';
import { native } from '../../core/runtime/addon';
import type { Job } from '../../core/runtime/binding';
import type { Handle } from '../../core/runtime/handle';
import type { PipelineLifecycle } from './lifecycle';
import { rejectAsStopped, takeTurn } from './turns';

/** Pauses, and moves on by frames. Stops short at the end of the stream. */
export async function step(
  pipeline: Handle,
  lifecycle: PipelineLifecycle,
  frames: number,
  signal: AbortSignal | undefined,
): Promise<void> {
  signal?.throwIfAborted();
  const run = lifecycle.start();
  run.want(false);
  const endTurn = await takeTurn(pipeline, lifecycle, run, signal);
  const settle = async (): Promise<void> => {
    const isOff = (): boolean => run.wantsToPlay || run.isLive;
    await lifecycle.until(run, () => isOff() || (run.isSettled && !run.isChanging), signal);
    if (run.stopping) await rejectAsStopped(pipeline, lifecycle, run);
    if (run.wantsToPlay)
      throw new GstError('state', `${pipeline.name} was played before its step was done`);
    if (run.isLive)
      throw new GstError('state', `${pipeline.name} is live, and so has no frames while paused`);
  };
  const advance = async (startJob: () => Job<boolean>): Promise<boolean> => {
    if (run.stopping) await rejectAsStopped(pipeline, lifecycle, run);
    const hasMoved = await run.step(startJob());
    await settle();
    return hasMoved;
  };
  const stepFrame = (): Job<boolean> => native().stepFrame(pipeline.id);
  const catchUp = (): Job<boolean> => native().catchUp(pipeline.id, run.segment?.request.rate ?? 1);
  try {
    await settle();
    // One by one, since the other streams have to keep up or their queues would stop the video.
    for (let left = frames; left > 0 && (await advance(stepFrame)); left--) await advance(catchUp);
  } finally {
    endTurn();
  }
}
