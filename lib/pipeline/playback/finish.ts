import { GstError } from '../../common/errors';
import { pendingWithin } from '../../core/object/pending-callbacks';
import { native } from '../../core/runtime/addon';
import { deadline } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import { endpointsWithin } from '../app/app-endpoint';
import { describeWait } from '../stalls/diagnosis';
import type { PipelineLifecycle } from './lifecycle';

/** How long `finish` waits for a first buffer, without which a muxer writes no valid file. */
const FIRST_DATA_MS = 1000;

/** Ends the streams, lets them drain, and stops. `ms` may be infinite. */
export async function finish(
  pipeline: Handle,
  lifecycle: PipelineLifecycle,
  ms: number,
): Promise<void> {
  const { run } = lifecycle;
  if (!run) return;
  const giveUp = (): void => {
    if (run.stopping) return void lifecycle.force(run);
    const problem = `${pipeline.name} did not drain within ${ms} ms, so its output may be incomplete`;
    const cause = run.wantsToPlay ? describeWait(pipeline) : 'It was paused meanwhile.';
    run.failure ??= new GstError('timeout', `${problem}. ${cause}`);
    void lifecycle.force(run);
  };
  let isTimeToEnd = false;
  const endNow = (): void => {
    isTimeToEnd = true;
    lifecycle.changes.notify();
  };
  const timers = [
    deadline(ms, giveUp, { scope: pipeline }),
    deadline(Math.min(FIRST_DATA_MS, ms / 2), endNow, {
      scope: pipeline,
      // An element that is still starting would refuse the end.
      isCounting: () => run.isSettled || !(run.isChanging || pendingWithin(pipeline).length > 0),
    }),
  ];
  try {
    if (!run.stopping) run.drain();
    lifecycle.stopAtEnd(run, Infinity);
    await lifecycle.changes.until(() => lifecycle.phase !== 'waiting' || !!run.stopping);
    if (!run.stopping) for (const endpoint of endpointsWithin(pipeline)) endpoint.end();
    const isFlowing = (): boolean => run.isSteady && run.isSettled;
    await lifecycle.changes.until(() => !!run.stopping || isFlowing() || isTimeToEnd);
    if (!run.stopping) {
      if (run.segment?.request.loops) run.segment.endLoop();
      else native().sendEvent(pipeline.id, 'eos', null);
    }
    await lifecycle.outcome(run);
  } finally {
    for (const cancel of timers) cancel();
  }
}
