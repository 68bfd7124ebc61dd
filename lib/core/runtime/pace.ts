// Keeps streams that are always ready from starving the event loop, and each other: promises that
// resolve at once never let timers or I/O run.
import { setImmediate } from 'node:timers';

/** For one round of the event loop. Those who wait for a turn share it. */
export const BUDGET_MS = 1.5;

const waiting = new Map<object, Promise<void>>();
let turnEnds = 0;
let isRoundBegun = false;

function beginTurn(ms: number): void {
  turnEnds = performance.now() + ms;
  if (isRoundBegun) return;
  isRoundBegun = true;
  setImmediate(() => (isRoundBegun = false));
}

/**
 * Resolves once the event loop has gone round. Each `taker` goes on by itself and with time of its
 * own, since a slow one that came first would leave the others none.
 */
export function nextTurn(taker: object): Promise<void> {
  let turn = waiting.get(taker);
  if (turn) return turn;
  turn = new Promise((resolve) => {
    setImmediate(() => {
      beginTurn(BUDGET_MS / waiting.size);
      waiting.delete(taker);
      resolve();
    });
  });
  waiting.set(taker, turn);
  return turn;
}

function isTurnOver(): boolean {
  if (!isRoundBegun) beginTurn(BUDGET_MS);
  return performance.now() >= turnEnds;
}

/** What `taker` has to await before it goes on, if anything. Its calls keep their order. */
export function turnOf(taker: object): Promise<void> | undefined {
  return waiting.get(taker) ?? (isTurnOver() ? nextTurn(taker) : undefined);
}
