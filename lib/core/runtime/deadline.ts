// The one kind of timer that may end a wait. docs/threads.md lists each use.
import { clearInterval, setInterval } from 'node:timers';

const TICK_MS = 50;

/** Call it to cancel. */
export type Timer = () => void;

/**
 * Calls `tick` about each `ms`, with the time that has passed. Of a stretch in which other code keeps
 * the event loop to itself, little is counted: whoever is waited for could not answer in it.
 * It does not keep the process alive.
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

/** Calls `expire` once `isCounting` has held for `ms` on end. */
export function deadline(ms: number, expire: () => void, isCounting = () => true): Timer {
  let counted = 0;
  const cancel = every(Math.max(1, Math.min(ms / 2, TICK_MS)), (elapsed) => {
    if (!isCounting()) return void (counted = 0);
    if ((counted += elapsed) < ms) return;
    cancel();
    expire();
  });
  return cancel;
}
