// Streaming threads that wait for an async listener.
//
// Stopping, pausing and seeking wait for those threads in turn, and the listener may be the very one
// that awaits them. So each of these lets the threads go.
import type { Handle } from './handle';

interface Hold {
  readonly emitter: Handle;
  readonly letGo: () => void;
}

const holds = new Set<Hold>();
const hurried = new Set<{ scope: Handle }>();

/** Calls `letGo` once: when `work` is done, or sooner if the thread is needed. */
export function holdUntil(emitter: Handle, work: Promise<unknown>, letGo: () => void): void {
  if ([...hurried].some(({ scope }) => emitter.isWithin(scope))) return letGo();
  const hold = { emitter, letGo };
  holds.add(hold);
  void work.finally(() => holds.delete(hold) && letGo());
}

/** Lets go of the threads that wait within `scope` now. */
export function letGoWithin(scope: Handle): void {
  for (const hold of holds) {
    if (hold.emitter.isWithin(scope) && holds.delete(hold)) hold.letGo();
  }
}

/** The same, and holds no others there until `job` is done. */
export function hurry<T>(scope: Handle, job: Promise<T>): Promise<T> {
  const entry = { scope };
  hurried.add(entry);
  letGoWithin(scope);
  return job.finally(() => hurried.delete(entry));
}
