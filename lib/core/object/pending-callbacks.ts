// Streaming threads that wait for an async listener.
//
// Stopping, pausing and seeking wait for those threads in turn, and the listener may be the very one
// that awaits them. So each of these has a way to let the threads go.
import { clearTimeout, setTimeout } from 'node:timers';

import type { Handle } from '../runtime/handle';

/** How long a listener that owes a result, or that may be innocent, gets to finish. */
const GRACE_MS = 2000;

const holds = new Set<Hold>();
const hurried = new Set<{ scope: Handle }>();

/** One thread's wait, from before the listeners are called. */
export class Hold {
  readonly emitter: Handle;
  readonly #wantsResult: boolean;
  readonly #release: (isCutShort: boolean) => void;
  #deadline: NodeJS.Timeout | undefined;

  constructor(emitter: Handle, wantsResult: boolean, release: (isCutShort: boolean) => void) {
    this.emitter = emitter;
    this.#wantsResult = wantsResult;
    this.#release = release;
    holds.add(this);
  }

  get isHeld(): boolean {
    return holds.has(this);
  }

  /** Lets the thread go when `work` is done, or sooner if the thread is needed. */
  until(work: Promise<unknown>): void {
    void work.finally(() => this.end());
    if ([...hurried].some(({ scope }) => this.emitter.isWithin(scope))) this.hasten();
  }

  /** An element that gets no result may do harm: splitmuxsink writes over its last file. */
  hasten(): void {
    if (!this.#wantsResult) this.end(true);
    else if (this.isHeld) this.#deadline ??= setTimeout(() => this.end(true), GRACE_MS);
  }

  end(isCutShort = false): void {
    clearTimeout(this.#deadline);
    if (holds.delete(this)) this.#release(isCutShort);
  }
}

const holdsWithin = (scope: Handle): Hold[] =>
  [...holds].filter(({ emitter }) => emitter.isWithin(scope));

/** Hastens the threads that wait within `scope`, and those that come to until `job` is done. */
export function hurry<T>(scope: Handle, job: Promise<T>): Promise<T> {
  const entry = { scope };
  hurried.add(entry);
  // Not at once: a listener that is running now has yet to give its result.
  queueMicrotask(() => holdsWithin(scope).forEach((hold) => hold.hasten()));
  return job.finally(() => hurried.delete(entry));
}

/** For a wait on the stream that a listener at work now may have begun, and so would never end. */
export function guardAgainstListeners<T>(scope: Handle, wait: Promise<T>): Promise<T> {
  const suspects = holdsWithin(scope);
  if (suspects.length === 0) return wait;
  const timer = setTimeout(() => suspects.forEach((hold) => hold.end(true)), GRACE_MS);
  return wait.finally(() => clearTimeout(timer));
}
