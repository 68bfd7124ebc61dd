// Elements that join a bin or leave it while its pipeline runs.
import { Condition } from '../../common/condition';
import { GstError } from '../../common/errors';
import { callerIn, guardOwnWait, makesLinks } from '../../core/object/pending-callbacks';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { resultOf, whenDone } from '../../core/runtime/mailbox';
import type { Id } from '../../core/runtime/wire';
import { lifecycleOf } from '../app/app-endpoint';
import { decodeMessage, type Message } from '../bus/messages';
import { padsOf, peerOf } from '../linking/topology';
import type { PipelineLifecycle } from './lifecycle';
import type { Run } from './run';
import { Stop, STOP_MS } from './stop';

/**
 * The phases in which an element's state is locked, so that its bin's changes of state pass it by:
 * - `joining` from its `add` to the end of that turn, so that only its own `syncState` can start it;
 * - `starting` until that call is done;
 * - `refused` if it was not linked and could not start, until the run has stopped;
 * - `leaving` while it stops after its removal, though it may be in a bin again.
 */
type Membership = { phase: 'joining' | 'starting' | 'refused' } | { phase: 'leaving'; stop: Stop };

const memberships = new WeakMap<Handle, Membership>();
const leaving = new Set<Handle>();
/** Notified when an element's phase changes. */
const changes = new Condition();

function setMembership(element: Handle, membership: Membership | undefined): void {
  if (membership) memberships.set(element, membership);
  else memberships.delete(element);
  if (membership?.phase === 'leaving') leaving.add(element);
  else leaving.delete(element);
  changes.notify();
}

/** Enters a phase. The returned function ends it, or returns false if another phase has replaced it. */
function enter(element: Handle, membership: Membership): () => boolean {
  setMembership(element, membership);
  return () => memberships.get(element) === membership && (setMembership(element, undefined), true);
}

function unlock(element: Handle): void {
  if (!element.isClosed) native().lockState(element.id, false);
}

/** Whether the stop that followed the element's removal has yet to end. */
export function isLeaving(element: Handle): boolean {
  return leaving.has(element);
}

/** An element within `bin` that is still stopping after a removal, if there is one. */
export function leavingWithin(bin: Handle): Handle | undefined {
  return [...leaving].find((element) => element.owner?.isWithin(bin));
}

/**
 * What `bin` has to wait for before it starts, if anything. It would skip an element that is still
 * stopping, and a stream that meets that element would end for good. Never rejects.
 */
export function removalsWithin(bin: Handle): Promise<void> | undefined {
  return leavingWithin(bin) && changes.until(() => !leavingWithin(bin));
}

/** Stops an element that was taken out of `bin`. */
export function leave(bin: Handle, element: Handle, isParked: () => boolean): Promise<unknown> {
  const job = native().stopRemoved(bin.id, element.id);
  const stop = new Stop(element, job, STOP_MS, { isParked, formerBin: bin });
  element.moveTo(undefined);
  return stop.settled.finally(enter(element, { phase: 'leaving', stop }));
}

/**
 * A change of state may start an element as soon as it is added, before the caller's next line links
 * it. Its stream would fail, and a queue that is linked after that can use a query that has been freed.
 */
function blockLooseOutputsThisTurn(elements: Handle[]): void {
  const loose = elements.flatMap((element) => padsOf(element, 'src')).filter((pad) => !peerOf(pad));
  const blocks = loose.map((pad) => native().blockPad(pad.id));
  queueMicrotask(() => blocks.forEach((block) => native().release(block)));
}

/** Locks an element's state until `release` calls back, unless a bin around it is itself `joining`. */
function reserve(bin: Handle, element: Handle, release: (call: () => void) => void): void {
  for (let outer: Handle | undefined = bin; outer; outer = outer.owner)
    if (memberships.get(outer)?.phase === 'joining') return;
  if (isLeaving(element)) return;
  const end = enter(element, { phase: 'joining' });
  native().lockState(element.id, true);
  release(() => end() && unlock(element));
}

/** Adds all of `elements` to `bin`, or none. Gives the one that it refused. */
export function join(bin: Handle, elements: Handle[]): Id {
  const run = lifecycleOf(bin)?.run;
  const isRunning = run !== undefined && run.phase !== 'stopped';
  const caller = callerIn(bin);
  // Elements added for a new stream, as in pad-added, are about to be linked, and the preroll waits for
  // them.
  const isBranch = isRunning && !(caller && makesLinks(caller));
  for (const element of elements) {
    // A change of state would need the stream lock of the thread that waits for this listener.
    if (caller?.name === 'have-type') reserve(bin, element, (call) => caller.atEnd(call));
    else if (isBranch) reserve(bin, element, queueMicrotask);
  }
  if (isRunning) blockLooseOutputsThisTurn(elements);
  if (isBranch) run.driver.holdThisTurn();
  const ids = elements.map(({ id }) => id);
  const refused = native().addElements(bin.id, ids, isBranch);
  for (const element of refused === 0 ? elements : []) {
    element.moveTo(bin, 'parent');
    const membership = memberships.get(element);
    if (membership?.phase !== 'leaving') continue;
    // The result of its stop may still wait among the notifications of its old pipeline, and until
    // then the stop would cut short its callbacks in the new one.
    const end = enter(element, membership);
    whenDone(native().awaitRemoval(bin.id, element.id), () => (membership.stop.end(), end()));
  }
  return refused;
}

/**
 * For a removed element that is linked again while it is still stopping. A playing bin would start the
 * elements upstream, whose streams would then end for good, so their pads are blocked until it has caught
 * up.
 */
export function blockInputsWhileLeaving(element: Handle): void {
  const bin = element.owner;
  if (!bin || !isLeaving(element)) return;
  const peers = padsOf(element, 'sink').flatMap((pad) => peerOf(pad) ?? []);
  const blocks = peers.map((peer) => native().blockPad(peer.id));
  whenDone(native().awaitRemoval(bin.id, element.id), () => {
    for (const block of blocks) native().release(block);
  });
}

/** Unlocks the elements that were added to `bin` in this turn, so that they start with it. */
function unlockParts(bin: Handle): void {
  for (const part of bin.tree()) {
    if (part === bin || memberships.get(part)?.phase !== 'joining') continue;
    setMembership(part, undefined);
    unlock(part);
  }
}

/** Keeps an element that could not start locked, until `run` has stopped or it is tried again. */
function leaveOut(element: Handle, lifecycle?: PipelineLifecycle, run?: Run): void {
  const end = enter(element, { phase: 'refused' });
  const isOver = (): boolean =>
    run?.phase === 'stopped' || memberships.get(element)?.phase !== 'refused';
  void lifecycle?.changes.until(isOver).then(() => end() && unlock(element));
}

/** Brings an element to the state of its bin. One that is not linked yet fails by itself. */
export async function syncState(element: Handle): Promise<void> {
  const { name, root } = element;
  const lifecycle = lifecycleOf(element);
  const run = lifecycle?.run;
  const caller = callerIn(element);
  const removals = removalsWithin(element);
  if (removals) await guardOwnWait(element, removals);
  unlockParts(element);
  const isLocked = memberships.has(element) && !isLeaving(element);
  const starting = { phase: 'starting' } as const;
  const end = isLeaving(element) ? () => false : enter(element, starting);
  // A pipeline that has yet to start would start this element too, and fail if the element does.
  if (isLocked && !caller && run?.phase === 'running' && !run.driver.isStarted)
    await lifecycle!.changes.until(() => run.driver.isStarted || run.isOver);
  const unlocks = isLocked && memberships.get(element) === starting;
  const [job, isOnCallersThread] = native().syncState(element.id, caller?.emission ?? 0, unlocks);
  const result = resultOf(job, { owner: element });
  const [outcome, message] = await (isOnCallersThread ? result : guardOwnWait(element, result));
  if (end() && outcome === 'left-out') leaveOut(element, lifecycle, run);
  if (outcome === 'synced') return;
  const own = message && (decodeMessage(message, root) as Message<'error'>).error;
  const problem = `${name} could not change its state`;
  throw own ?? run?.failure ?? new GstError('core/state-change', problem, { element: name });
}
