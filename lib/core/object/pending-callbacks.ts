// Streaming threads that wait for an async listener.
//
// Stopping, pausing and seeking wait for those threads in turn, and the listener may be the very one
// that awaits them. So each of these has a way to let the threads go.
import { clearTimeout, setTimeout } from 'node:timers';

import type { Handle } from '../runtime/handle';

/** How long a listener that owes a result, or that may be innocent, gets to finish. */
const GRACE_MS = 2000;

const pending = new Set<PendingCallback>();
const cancelling = new Set<{ scope: Handle }>();

/** One thread's wait, from before the listeners are called. */
export class PendingCallback {
  readonly emitter: Handle;
  readonly #wantsResult: boolean;
  readonly #release: (isCutShort: boolean) => void;
  #deadline: NodeJS.Timeout | undefined;

  constructor(emitter: Handle, wantsResult: boolean, release: (isCutShort: boolean) => void) {
    this.emitter = emitter;
    this.#wantsResult = wantsResult;
    this.#release = release;
    pending.add(this);
  }

  get isPending(): boolean {
    return pending.has(this);
  }

  /** Lets the thread go when `work` is done, or sooner if the thread is needed. */
  until(work: Promise<unknown>): void {
    void work.finally(() => this.end());
    if ([...cancelling].some(({ scope }) => this.emitter.isWithin(scope))) this.cancel();
  }

  /** An element that gets no result may do harm: splitmuxsink writes over its last file. */
  cancel(): void {
    if (!this.#wantsResult) this.end(true);
    else if (this.isPending) this.#deadline ??= setTimeout(() => this.end(true), GRACE_MS);
  }

  end(isCutShort = false): void {
    clearTimeout(this.#deadline);
    if (pending.delete(this)) this.#release(isCutShort);
  }
}

const pendingWithin = (scope: Handle): PendingCallback[] =>
  [...pending].filter(({ emitter }) => emitter.isWithin(scope));

/** Cancels the callbacks that are pending within `scope`, and those that begin before `job` is done. */
export function cancelWaits<T>(scope: Handle, job: Promise<T>): Promise<T> {
  const entry = { scope };
  cancelling.add(entry);
  // Not at once: a listener that is running now has yet to give its result.
  queueMicrotask(() => pendingWithin(scope).forEach((callback) => callback.cancel()));
  return job.finally(() => cancelling.delete(entry));
}

/** For a wait on the stream that a listener at work now may have begun, and so would never end. */
export function guardAgainstListeners<T>(scope: Handle, wait: Promise<T>): Promise<T> {
  const suspects = pendingWithin(scope);
  if (suspects.length === 0) return wait;
  const timer = setTimeout(() => suspects.forEach((callback) => callback.end(true)), GRACE_MS);
  return wait.finally(() => clearTimeout(timer));
}
