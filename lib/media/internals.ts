// All that the jobs need of gst-node beyond its public API.
import { keepAlive } from '../core/runtime/mailbox';
import { handleBehind } from '../core/runtime/wrappers';
import type { Pipeline } from '../index';
import { lifecycleOf } from '../pipeline/app/app-endpoint';

export { loadContainers } from '../core/runtime/containers';
export { deadline } from '../core/runtime/deadline';

/** Lets the process end while a pipeline plays, as `unref()` does for a socket. */
export function unref(pipeline: Pipeline): void {
  lifecycleOf(handleBehind(pipeline)!)!.keepsProcessAlive = false;
}

/** Keeps the process alive, and `holder` from being garbage collected, until `work` has settled. */
export function whileReferenced<T>(holder: object, work: Promise<T>): Promise<T> {
  const reason = { holder };
  keepAlive(reason, true);
  return work.finally(() => keepAlive(reason, false));
}
