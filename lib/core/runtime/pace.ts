// Keeps a stream that is always ready from starving the event loop: promises that resolve at once
// never let timers or I/O run.
import { setImmediate } from 'node:timers';

const BUDGET_MS = 2;

let turnBegan = 0;
let turn: Promise<void> | undefined;

/** Resolves once the event loop has gone round. */
export function nextTurn(): Promise<void> {
  return (turn ??= new Promise((resolve) => {
    turnBegan = Date.now();
    setImmediate(() => {
      turn = undefined;
      resolve();
    });
  }));
}

// Date is the cheapest clock, but it can be set back.
const isSpentSince = (began: number): boolean => Math.abs(Date.now() - began) >= BUDGET_MS;

/** Whether we have kept the event loop long enough that it is time to `await nextTurn()`. */
export function isTurnOver(): boolean {
  if (turn === undefined) void nextTurn();
  return isSpentSince(turnBegan);
}

/** The same, counted from now, for work that has to get on even if others use up every turn. */
export function ownTurn(): () => boolean {
  const began = Date.now();
  return () => isSpentSince(began);
}
