import { setTimeout as sleep } from 'node:timers/promises';

import { GstError } from '../../common/errors';
import { makesLinks, pendingWithin } from '../../core/object/pending-callbacks';
import { deadline } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import { endpointsWithin } from '../app/app-endpoint';
import { describeWait } from '../stalls/diagnosis';
import type { Turn } from './operation-queue';
import type { Run } from './run';

/** How long `finish` waits for a first buffer, without which a muxer writes no valid file. */
const FIRST_DATA_MS = 1000;
/** How often `finish` checks whether a demuxer has exposed its streams. */
const LOOK_MS = 10;

async function sendEos(pipeline: Handle, run: Run, turn: Turn, patienceMs: number): Promise<void> {
  const { driver } = run;
  const canTakeEos = (): boolean => run.phase === 'running' || run.phase === 'draining';
  const isLinking = (): boolean =>
    run.phase === 'draining' && pendingWithin(pipeline).some(makesLinks);
  let isOverdue = false;
  const cancel = deadline(patienceMs, () => ((isOverdue = true), driver.refresh()), {
    scope: pipeline,
    // An element that is still starting would refuse the EOS.
    isCounting: () =>
      driver.isSettled || !(driver.isChanging || pendingWithin(pipeline).length > 0),
  });
  const isFlowing = (): boolean => turn.isDue() && driver.isSteady && driver.isSettled;
  try {
    driver.want('playing');
    await turn.when(canTakeEos, () => endpointsWithin(pipeline).forEach((end) => end.end()));
    const isDue = (): boolean => isFlowing() || (isOverdue && canTakeEos());
    while (!(await turn.when(isDue, () => !isLinking() && run.drain()))) {
      isOverdue = true;
      await sleep(LOOK_MS);
    }
  } finally {
    cancel();
  }
}

/** Ends the streams, lets them drain, and stops. `ms` may be infinite. */
export async function finish(pipeline: Handle, run: Run, ms: number): Promise<void> {
  const giveUp = (): void => {
    if (run.phase === 'failing') return;
    if (run.isOver) return run.stop();
    const problem = `${pipeline.name} did not drain within ${ms} ms, so its output may be incomplete`;
    const cause = run.driver.wantsToPlay ? describeWait(pipeline) : 'It was paused meanwhile.';
    run.fail(new GstError('timeout', `${problem}. ${cause}`));
  };
  const cancel = deadline(ms, giveUp, { scope: pipeline });
  try {
    run.stopAtEos(Infinity);
    const patienceMs = Math.min(FIRST_DATA_MS, ms / 2);
    await run.queue
      .add('finish', undefined, (turn) => sendEos(pipeline, run, turn, patienceMs))
      .catch((error: unknown) => {
        // A run that is over by itself needs no EOS.
        if (!run.isOver) throw error;
      });
    await run.outcome();
  } finally {
    cancel();
  }
}
