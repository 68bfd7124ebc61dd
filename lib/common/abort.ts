/** For a call that waits. */
export interface WaitOptions {
  /** Gives up waiting, and rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** The outcome of `work`, or the signal's reason if that comes first. */
export function untilAborted<T>(
  work: T | PromiseLike<T>,
  signal: AbortSignal | undefined,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason as Error);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    void Promise.resolve(work)
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener('abort', abort));
  });
}
