// Makes and undoes links, and says why one cannot be made.
import { GstError } from '../common/errors';
import { native } from '../core/addon';
import type { Handle } from '../core/handle';
import { hurry } from '../core/holds';
import { resultOf } from '../core/mailbox';
import { parentOf } from '../core/wrappers';
import { summarizeCaps } from './failures';
import { forgetRoute, Router } from './routes';
import { directionOf, outermost, padLabel, padsOf, peerOf, topOf } from './topology';

/** The request pads that users asked for, which are theirs to release. */
export const userPads = new WeakSet<Handle>();

/** The capsfilters that `link` put in, which go again with the link. */
const ownFilters = new WeakSet<Handle>();

function cannotLink(source: string, sink: string, reason: string): GstError {
  return new GstError('link', `Cannot link ${source} to ${sink}: ${reason}`);
}

function mismatch(source: Handle, sink: Handle): string {
  return `one offers ${summarizeCaps(source)}, and the other takes ${summarizeCaps(sink)}`;
}

/** Links a source pad to a sink pad. */
export function linkPads(source: Handle, sink: Handle): void {
  const fail = (reason: string): Error => cannotLink(padLabel(source), padLabel(sink), reason);
  if (directionOf(source) !== 'src' || directionOf(sink) !== 'sink') {
    throw fail('a link goes from a source pad to a sink pad');
  }
  const [from, to] = [parentOf(source), parentOf(sink)];
  if (!from || !to) throw fail('one of them belongs to no element any more');
  const bin = parentOf(from);
  if (!bin || bin !== parentOf(to)) throw fail('their elements must be in the same bin');
  const result = native().linkPads(source.id, sink.id);
  if (result === 'was-linked') throw fail('one of them is linked already');
  if (result === 'noformat') throw fail(mismatch(source, sink));
  if (result !== 'ok') throw fail(`GStreamer answered "${result}"`);
}

/** Undoes the link of a pad, if it has one. */
export function unlinkPad(pad: Handle): void {
  const peer = peerOf(pad);
  if (!peer) return;
  const [source, sink] = directionOf(pad) === 'src' ? [pad, peer] : [peer, pad];
  native().unlinkPads(source.id, sink.id);
  const element = parentOf(source);
  if (element) forgetRoute(element, sink);
}

function whyNoLink(source: Handle, sink: Handle, caps: string | null): string {
  const [from, to] = [padsOf(source, 'src'), padsOf(sink, 'sink')];
  const [offering, taking] = [from, to].map((pads) => pads.find((pad) => !peerOf(pad)));
  const canRequest = (element: Handle, direction: string): boolean =>
    native()
      .templatesOf(element.id)
      .some((pad) => pad.direction === direction && pad.presence === 'request');
  if (!offering && !canRequest(source, 'src')) return `${source.name} has no free source pad`;
  if (!taking && !canRequest(sink, 'sink')) return `${sink.name} has no free sink pad`;
  const reason = offering && taking ? mismatch(offering, taking) : 'they have no format in common';
  return caps === null ? reason : `with the caps ${caps}, ${reason}`;
}

function tryLink(source: Handle, pad: Handle | null, sink: Handle, caps: string | null): boolean {
  const linked = new Set(padsOf(source, 'src').filter(peerOf));
  if (!native().linkElements(source.id, pad?.name ?? null, sink.id, caps)) return false;
  const used = caps !== null && padsOf(source, 'src').find((p) => peerOf(p) && !linked.has(p));
  const filter = used && parentOf(peerOf(used)!);
  if (filter) ownFilters.add(filter);
  return true;
}

/** Links two elements now or, if the pad has yet to come, when it does. */
export function linkElements(source: Handle, sink: Handle, caps: string | null): void {
  const fail = (reason: string): Error => cannotLink(source.name, sink.name, reason);
  if (source.isWithin(sink) || sink.isWithin(source)) throw fail('one is, or holds, the other');
  if (topOf(source) !== topOf(sink)) throw fail('add both to the same pipeline or bin first');
  if (tryLink(source, null, sink, caps)) return;
  const mayGetPads = native()
    .templatesOf(source.id)
    .some((pad) => pad.direction === 'src' && pad.presence === 'sometimes');
  if (!mayGetPads) throw fail(whyNoLink(source, sink, caps));
  Router.of(source).wish({ target: sink, tryPad: (pad) => tryLink(source, pad, sink, caps) });
}

/** Gives a request pad back to its element. */
export async function releasePad(element: Handle, pad: Handle): Promise<void> {
  unlinkPad(pad);
  const job = native().releasePad(element.id, pad.id);
  // Closing the pad also lifts its blocks, which a streaming thread may be waiting at.
  pad.close();
  if (job !== 0) await hurry(element, resultOf(job));
}

/** Releases a pad that was requested only to make a link. A mixer would wait for it for ever. */
export async function releaseIfImplied(pad: Handle): Promise<void> {
  if (pad.isClosed || userPads.has(pad)) return;
  const element = parentOf(pad);
  if (element && native().describePad(pad.id).presence === 'request') {
    await releasePad(element, pad);
  }
}

/** Takes an element out of its bin and stops it. */
export async function removeElement(bin: Handle, element: Handle): Promise<void> {
  const pads = padsOf(element);
  const neighbours = pads.flatMap((pad) => peerOf(pad) ?? []);
  pads.forEach(unlinkPad);
  const job = native().removeElement(bin.id, element.id);
  element.moveTo(undefined);
  await Promise.all([hurry(element, resultOf(job)), ...neighbours.map(releaseIfImplied)]);
}

/** Undoes every link from one element to another. */
export async function unlinkElements(source: Handle, sink: Handle): Promise<void> {
  const inlets = padsOf(sink, 'sink');
  const cleanUps: Promise<void>[] = [];
  for (const outlet of padsOf(source, 'src')) {
    const peer = peerOf(outlet);
    const next = peer && parentOf(peer);
    const filter = next && ownFilters.has(next) ? next : undefined;
    const reached = peerOf(outermost(filter ? padsOf(filter, 'src')[0]! : outlet));
    const inlet = reached && inlets.find((pad) => outermost(pad) === reached);
    if (!inlet) continue;
    [outlet, inlet].forEach(unlinkPad);
    cleanUps.push(releaseIfImplied(outlet), releaseIfImplied(inlet));
    if (filter) cleanUps.push(removeElement(parentOf(filter)!, filter).then(() => filter.close()));
  }
  if (!forgetRoute(source, sink) && cleanUps.length === 0) {
    throw new GstError('link', `${source.name} is not linked to ${sink.name}`);
  }
  await Promise.all(cleanUps);
}
