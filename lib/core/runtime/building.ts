// Calls into GStreamer during which it may make elements that are written in JS, or call their methods.
import { native } from './addon';
import type { Handle } from './handle';
import type { Id } from './wire';
import { adopt } from './wrappers';

let faults: Error[] | undefined;
let unparented: Handle[] | undefined;

/** Runs `work`. An element's method cannot throw through GStreamer's C, so its error is thrown from here. */
export function catchFaults<T>(work: () => T): T {
  const [outer, own]: [typeof faults, Error[]] = [faults, []];
  faults = own;
  try {
    const result = work();
    if (own[0]) throw own[0];
    return result;
  } catch (error) {
    throw own[0] ?? error;
  } finally {
    faults = outer;
  }
}

/** Has the `catchFaults` that is under way throw this. Returns false if there is none. */
export function throwLater(fault: Error): boolean {
  return faults?.push(fault) !== undefined;
}

/** Keeps a handle that was made before its object had a parent, for `adoptNew` to place. */
export function noteUnparented(handle: Handle): void {
  unparented?.push(handle);
}

/** The handle of what `make` builds. If that fails, nothing of it is left. */
export function adoptNew(make: () => Id): Handle {
  const [outer, own]: [typeof unparented, Handle[]] = [unparented, []];
  let root: Handle | undefined;
  unparented = own;
  try {
    catchFaults(() => (root = adopt(make())));
    for (const handle of own) {
      const parent = handle === root ? 0 : native().parentOf(handle.id);
      if (parent !== 0) handle.moveTo(adopt(parent, root), 'parent');
      else handle.moveTo(root, 'given');
    }
    return root!;
  } catch (error) {
    for (const handle of [...own, root]) handle?.close();
    throw error;
  } finally {
    unparented = outer;
  }
}
