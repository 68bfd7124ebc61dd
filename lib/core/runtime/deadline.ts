// The one kind of timer that may end a wait. docs/threads.md lists each use.
import { clearInterval, setInterval } from 'node:timers';

import { native } from './addon';
import type { Handle } from './handle';

const TICK_MS = 50;
/** A deadline lasts at least this many times as long as its pipeline's notifications wait to be read. */
const TRIPS = 10;

/** After how long a call that found its element `busy` is tried again. */
export const BUSY_RETRY_MS = 200;

/** Call it to cancel. */
export type Timer = () => void;

/**
 * The fraction of elapsed time that counts towards a limit of `ms` on `scope`. While JS lags behind that
 * pipeline's notifications, the awaited result may be among them, or need several trips through the queue.
 */
export function shareOfTime(ms: number, scope: Handle | undefined): number {
  const leastMs = scope && !scope.isClosed ? TRIPS * native().mailLag(scope.id) : 0;
  return leastMs > ms ? ms / leastMs : 1;
}

/**
 * Calls `tick` about every `ms`, with the elapsed time. Time during which other code blocks the event loop
 * is mostly left out, since no awaited result could arrive then. It does not keep the process alive.
 */
export function every(ms: number, tick: (elapsedMs: number) => void): Timer {
  let last = performance.now();
  const timer = setInterval(() => {
    const before = last;
    last = performance.now();
    tick(Math.min(last - before, 2 * ms));
  }, ms).unref();
  return () => clearInterval(timer);
}

/** What time counts towards a deadline. */
export interface Counting {
  /** The object that is waited for, if the result comes as a notification. */
  scope?: Handle;
  /** The count begins again whenever this is false. */
  isCounting?: () => boolean;
}

/** Calls `expire` once `ms` have been counted. */
export function deadline(
  ms: number,
  expire: () => void,
  { scope, isCounting = () => true }: Counting = {},
): Timer {
  let counted = 0;
  const cancel = every(Math.max(1, Math.min(ms / 2, TICK_MS)), (elapsed) => {
    if (!isCounting()) return void (counted = 0);
    if ((counted += elapsed * shareOfTime(ms, scope)) < ms) return;
    cancel();
    expire();
  });
  return cancel;
}
