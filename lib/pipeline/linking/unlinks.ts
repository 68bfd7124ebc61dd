// Undoes links, with all that was made for them.
import { GstError } from '../../common/errors';
import { superviseQueued } from '../../core/object/listeners';
import { pendingWithin } from '../../core/object/pending-callbacks';
import { native } from '../../core/runtime/addon';
import { deadline } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import { resultOf } from '../../core/runtime/mailbox';
import { parentOf } from '../../core/runtime/wrappers';
import { leave } from '../run/membership';
import { forgetDelayedLink, delayedPeersOf } from './delayed-linker';
import { directionOf, ghostAround, outermost, padsOf, peerOf } from './topology';

/** A streaming thread that has been downstream for longer than this is taken to be blocked there. */
const HELD_DOWNSTREAM_MS = 200;

/** The request pads that users asked for, which are theirs to release. */
export const userPads = new WeakSet<Handle>();

/** The capsfilters that `link` put in, which go again with the link. */
export const ownFilters = new WeakSet<Handle>();

const releases = new WeakMap<Handle, number>();

/** Whether the element still has a pad that was released. */
export function isReleasing(element: Handle): boolean {
  return (releases.get(element) ?? 0) > 0;
}

/** Whether a streaming thread may still be inside one of the sink pads `inputs`. */
const isHeldIn = (inputs: Handle[]): boolean =>
  inputs.some((pad) => pad.isClosed || native().isStreaming(pad.id));

/**
 * Waits for a job that needs such a thread to return. A thread that is blocked, in a paused sink say, may
 * move only after the caller goes on, so this then resolves early and leaves the job to end by itself.
 */
function unlessHeld(job: Promise<unknown>, isHeld: () => boolean): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const cancel = deadline(HELD_DOWNSTREAM_MS, () => resolve(null), { isCounting: isHeld });
    void job.then(resolve, reject).finally(cancel);
  });
}

/** Undoes the link of a pad, if it has one. */
export function unlinkPad(pad: Handle): void {
  const peer = peerOf(pad);
  if (!peer) return;
  const [source, sink] = directionOf(pad) === 'src' ? [pad, peer] : [peer, pad];
  void superviseQueued(source, native().unlinkPads(source.id, sink.id), 'unlinking');
  const element = parentOf(source);
  if (element) forgetDelayedLink(element, sink);
}

/** Gives a request pad back to its element. */
export async function releasePad(element: Handle, pad: Handle): Promise<void> {
  const input = directionOf(pad) === 'sink' ? pad : peerOf(pad);
  unlinkPad(pad);
  const job = native().releasePad(element.id, pad.id);
  // Closing the pad also lifts its blocks, which a streaming thread may be waiting at.
  pad.close();
  if (job === 0) return;
  const count = (change: number): unknown =>
    releases.set(element, (releases.get(element) ?? 0) + change);
  count(1);
  const released = resultOf(job, { owner: element }).finally(() => count(-1));
  await unlessHeld(released, () => isHeldIn([input ?? pad]));
}

/** Removes what was made only for a link that is gone. A mixer would wait on its pad for ever. */
async function tidy(pad: Handle): Promise<void> {
  const element = pad.isClosed || userPads.has(pad) ? undefined : parentOf(pad);
  if (element && ownFilters.delete(element)) {
    await removeElements(parentOf(element)!, [element]);
    element.close();
  } else if (element && native().describePad(pad.id).presence === 'request') {
    await releasePad(element, pad);
  }
}

/** The pads that `source` feeds now, or will again when its stream starts. */
function fedBy(source: Handle): Handle[] {
  const linked = padsOf(source, 'src').flatMap((pad) => peerOf(pad) ?? []);
  return [...new Set([...linked, ...delayedPeersOf(source)])];
}

/** Unlinks the inputs of a removed element. `before` are the pads that fed it. */
function leaveInputs(element: Handle, before: Handle[]): Promise<void>[] {
  // The bin has done this, unless a blocked streaming thread holds it up.
  padsOf(element).forEach(unlinkPad);
  for (const pad of before) {
    const feeder = !pad.isClosed && parentOf(pad);
    if (feeder) forgetDelayedLink(feeder, element);
  }
  return before.map(tidy);
}

/** Stops an element that was removed from `bin`, and tidies its outputs. `after` are the pads that it fed. */
function stopAndLeaveOutputs(bin: Handle, element: Handle, after: Handle[]): Promise<unknown>[] {
  for (const pad of after) forgetDelayedLink(element, pad);
  const isAway = (inputs: Handle[]): boolean =>
    isHeldIn(inputs) || (!element.isClosed && native().isHeldDownstream(element.id));
  const isHeld = (): boolean => pendingWithin(element).length === 0 && isAway(after);
  const stopped = leave(bin, element, () => isAway(after.filter((pad) => !pad.isClosed)));
  return [unlessHeld(stopped, isHeld), ...after.map(tidy)];
}

/** The capsfilters that `link` put next to an element of `bin`. */
function filtersAround(bin: Handle, element: Handle): Handle[] {
  const pads = [...padsOf(element, 'sink').flatMap((pad) => peerOf(pad) ?? []), ...fedBy(element)];
  return pads
    .flatMap((pad) => parentOf(pad) ?? [])
    .filter((neighbour) => ownFilters.has(neighbour) && parentOf(neighbour) === bin);
}

/** Takes elements out of their bin and stops them. */
export async function removeElements(bin: Handle, asked: Handle[]): Promise<void> {
  // Remove the capsfilters in the same step. Afterwards their peer pads could not be found.
  const elements = [...new Set(asked.flatMap((one) => [one, ...filtersAround(bin, one)]))];
  const linked = elements.map((element, at) => {
    // As if they were removed one by one: an element that is already removed keeps its pads.
    const stays = (pad: Handle): boolean => !elements.slice(0, at).includes(parentOf(pad)!);
    const before = padsOf(element, 'sink').flatMap((pad) => peerOf(pad) ?? []);
    return { element, before: before.filter(stays), after: fedBy(element).filter(stays) };
  });
  // A capsfilter that is removed here must not be removed again with its neighbour.
  for (const element of elements) ownFilters.delete(element);
  native().removeElements(
    bin.id,
    elements.map(({ id }) => id),
  );
  await Promise.all([
    // Unlink inputs first: a stopping element refuses buffers, and a tee would pass that on to its source.
    ...linked.flatMap(({ element, before }) => leaveInputs(element, before)),
    ...linked.flatMap(({ element, after }) => stopAndLeaveOutputs(bin, element, after)),
  ]).finally(() => {
    for (const filter of elements) if (!asked.includes(filter)) filter.close();
  });
}

/** The sink pad that `pad` leads to, past a filter of ours and out of bins. */
function destinationOf(pad: Handle): Handle | undefined {
  const owner = parentOf(pad);
  const exit = owner && ownFilters.has(owner) ? padsOf(owner, 'src')[0] : ghostAround(pad);
  return exit ? peerOf(outermost(exit)) : pad;
}

/** Undoes every link from one element to another. */
export async function unlinkElements(source: Handle, sink: Handle): Promise<void> {
  const sinkPads = padsOf(sink, 'sink');
  const loose = fedBy(source).flatMap((first) => {
    const destination = destinationOf(first);
    const sinkPad = sinkPads.find((pad) => outermost(pad) === destination);
    if (!sinkPad) return [];
    const srcPad = peerOf(first);
    [first, sinkPad].forEach(unlinkPad);
    forgetDelayedLink(source, first);
    return srcPad ? [srcPad, first, sinkPad] : [first, sinkPad];
  });
  if (!forgetDelayedLink(source, sink) && loose.length === 0) {
    throw new GstError('link', `${source.name} is not linked to ${sink.name}`);
  }
  await Promise.all(loose.map(tidy));
}
