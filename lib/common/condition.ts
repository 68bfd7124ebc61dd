/**
 * Tells whoever waits that something changed. A waiter looks again in a loop, so the state lives in
 * one place and a spurious wake-up does no harm.
 */
export class Condition {
  #waiters = new Set<() => void>();

  /** Resolves at the next `notify()`, or rejects with the signal's reason. */
  next(signal?: AbortSignal): Promise<void> {
    if (signal === undefined) return new Promise((resolve) => this.#waiters.add(resolve));
    return new Promise<void>((resolve) => {
      signal.throwIfAborted();
      const wake = (): void => {
        this.#waiters.delete(wake);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      this.#waiters.add(wake);
      signal.addEventListener('abort', wake);
    }).then(() => signal.throwIfAborted());
  }

  /** Resolves once `isDone` says so. It may throw instead. */
  async until(isDone: () => boolean, signal?: AbortSignal): Promise<void> {
    while (!isDone()) await this.next(signal);
  }

  notify(): void {
    if (this.#waiters.size === 0) return;
    const waiters = this.#waiters;
    this.#waiters = new Set();
    for (const wake of waiters) wake();
  }
}
