import { GstError } from '../../common/errors';
import type { Handle } from '../../core/runtime/handle';
import type { PipelineLifecycle } from './lifecycle';
import type { StateDriver } from './state-driver';

/** Waits until a seek or a step can begin, after those before it. Call the result when it is done. */
export async function takeTurn(
  pipeline: Handle,
  lifecycle: PipelineLifecycle,
  run: StateDriver,
  signal: AbortSignal | undefined,
): Promise<() => void> {
  const turn = {};
  const isDue = (): boolean => run.turns[0] === turn && run.canSeek;
  const end = (): void => {
    run.turns.splice(run.turns.indexOf(turn), 1);
    run.refresh();
  };
  run.turns.push(turn);
  try {
    // What holds as a wait ends may be over by the time that this goes on.
    while (!isDue()) {
      await lifecycle.until(run, isDue, signal);
      if (run.stopping) throw new GstError('state', `${pipeline.name} ended before the seek`);
    }
    return end;
  } catch (error) {
    end();
    throw error;
  }
}
