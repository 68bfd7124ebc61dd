// The one kind of timer that may end a wait. docs/threads.md lists each use.
import { clearInterval, setInterval } from 'node:timers';

import { native } from './addon';
import type { Handle } from './handle';

const TICK_MS = 50;

/** Call it to cancel. */
export type Timer = () => void;

/**
 * The share of time that counts against the pipeline of `scope`. While JS is behind with that
 * pipeline's letters, the one that is waited for may be among them. It is never zero, so that a
 * listener which never catches up cannot put a deadline off for ever.
 */
function shareOf(scope: Handle | undefined): number {
  if (!scope || scope.isClosed) return 1;
  return TICK_MS / Math.max(TICK_MS, native().mailLag(scope.id));
}

/**
 * Calls `tick` about each `ms`, with the time that has passed. Little is counted of a stretch in which
 * other code keeps the event loop to itself, or JS is behind with `scope`: whoever is waited for
 * could not answer in it. It does not keep the process alive.
 */
export function every(ms: number, tick: (elapsedMs: number) => void, scope?: Handle): Timer {
  let last = performance.now();
  const timer = setInterval(() => {
    const before = last;
    last = performance.now();
    tick(Math.min(last - before, 2 * ms) * shareOf(scope));
  }, ms).unref();
  return () => clearInterval(timer);
}

/** What time counts towards a deadline. */
export interface Counting {
  /** The object that is waited for, if news of it comes as letters. */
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
  const tick = (elapsed: number): void => {
    if (!isCounting()) return void (counted = 0);
    if ((counted += elapsed) < ms) return;
    cancel();
    expire();
  };
  const cancel = every(Math.max(1, Math.min(ms / 2, TICK_MS)), tick, scope);
  return cancel;
}
