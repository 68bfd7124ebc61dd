// Promises and async iterators over things that can only be polled.
import type { Condition } from '../../common/condition';
import { turnOf } from './pace';

/** A queue that never waits. */
export interface Source<T> {
  /** The next item; null at the end; undefined if there is none yet. May throw. */
  take(): T | null | undefined;
  /** Notified when it is worth asking again. */
  readonly changes: Condition;
  /** Those who wait for an item, in the order in which they get one. */
  readonly line: object[];
}

/** The next item of a source, or null at its end or once `isAbandoned`. */
export async function pull<T>(
  source: Source<T>,
  signal?: AbortSignal,
  isAbandoned?: () => boolean,
): Promise<T | null> {
  const { changes, line } = source;
  const ticket = {};
  line.push(ticket);
  try {
    // Always a tick late, so that `const reading = read(); pipeline.run()` finds it started.
    await turnOf(line);
    for (;;) {
      signal?.throwIfAborted();
      const item = isAbandoned?.() ? null : line[0] === ticket ? source.take() : undefined;
      if (item !== undefined) return item;
      await changes.next(signal);
    }
  } finally {
    if (line[0] === ticket) line.shift();
    else line.splice(line.indexOf(ticket), 1);
    if (line.length > 0) changes.notify();
  }
}

/**
 * The items of a source. `leave` is called as the loop moves on from an item, and `end` once, however
 * the loop ends. Not a generator: that costs three promises an item, and cannot be ended as it waits.
 */
export function iterate<T>(
  source: Source<T>,
  signal: AbortSignal | undefined,
  end?: (hasThrown: boolean) => void,
  leave?: (item: T) => void,
): AsyncIterableIterator<T> {
  let current: T | null = null;
  let isDone = false;
  const isAbandoned = (): boolean => isDone;
  const moveOn = (): void => {
    if (current !== null) leave?.(current);
    current = null;
  };
  const finish = (hasThrown = false): IteratorReturnResult<undefined> => {
    moveOn();
    if (!isDone) end?.(hasThrown);
    isDone = true;
    return { done: true, value: undefined };
  };
  const onItem = (item: T | null): IteratorResult<T> =>
    item === null ? finish() : { done: false, value: (current = item) };
  const onError = (error: unknown): never => {
    finish(true);
    throw error;
  };
  return {
    next() {
      moveOn();
      return pull(source, signal, isAbandoned).then(onItem, onError);
    },
    return() {
      const result = finish();
      source.changes.notify();
      return Promise.resolve(result);
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
