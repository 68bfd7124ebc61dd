import { clearTimeout, setTimeout } from 'node:timers';

import { GstError } from '../../common/errors';
import { guardAgainstListeners } from '../../core/object/pending-callbacks';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { endpointsWithin } from '../app/app-endpoint';
import type { PipelineLifecycle } from './lifecycle';

/** How long `finish` waits for a first buffer, without which a muxer writes no valid file. */
const FIRST_DATA_MS = 1000;

/** Ends the streams, lets them drain, and stops. */
export async function finish(
  pipeline: Handle,
  lifecycle: PipelineLifecycle,
  ms: number,
): Promise<void> {
  const { run } = lifecycle;
  if (!run) return;
  if (run.stopping) return lifecycle.outcome(run);
  const problem =
    `${pipeline.name} did not drain within ${ms} ms, so its output may be incomplete. ` +
    'An appsink that nobody reads, or a blocked pad, holds a stream up';
  let isTimeToEnd = false;
  const timers = [
    setTimeout(() => !run.stopping && lifecycle.fail(new GstError('timeout', problem)), ms),
    setTimeout(
      () => {
        isTimeToEnd = true;
        lifecycle.changes.notify();
      },
      Math.min(FIRST_DATA_MS, ms / 2),
    ),
  ];
  const stopped = guardAgainstListeners(
    pipeline,
    lifecycle.changes.until(() => run.isStopped),
  );
  try {
    run.drain();
    lifecycle.stopAtEnd(run);
    await lifecycle.changes.until(() => lifecycle.phase !== 'waiting' || !!run.stopping);
    if (!run.stopping) for (const endpoint of endpointsWithin(pipeline)) endpoint.end();
    const isFlowing = (): boolean => run.isSteady && run.isSettled;
    await lifecycle.changes.until(() => !!run.stopping || isFlowing() || isTimeToEnd);
    if (!run.stopping) native().sendEvent(pipeline.id, 'eos', null);
    await stopped;
    await lifecycle.outcome(run);
  } finally {
    timers.forEach(clearTimeout);
  }
}
