// Makes links, and says why one cannot be made.
import { GstError } from '../../common/errors';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { adoptOptional, parentOf } from '../../core/runtime/wrappers';
import { summarizeCaps } from '../bus/failures';
import { blockInputsWhileLeaving, isLeaving } from '../run/membership';
import { DelayedLinker } from './delayed-linker';
import { directionOf, padLabel, padsOf, peerOf, topOf, type PadDirection } from './topology';
import { isReleasing, ownFilters, releasePad } from './unlinks';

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
  blockInputsWhileLeaving(to);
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

/** The pads to try: any (null), unless that could pick a pad that is being released. */
function* candidates(
  element: Handle,
  direction: PadDirection,
): Generator<Handle | null, void, void> {
  if (!isReleasing(element)) return yield null;
  for (const template of native().templatesOf(element.id)) {
    const isRequest = template.direction === direction && template.presence === 'request';
    const pad = isRequest && adoptOptional(native().requestPad(element.id, template.name));
    if (!pad) continue;
    yield pad;
    void releasePad(element, pad);
  }
  yield null;
}

function tryLink(source: Handle, pad: Handle | null, sink: Handle, caps: string | null): boolean {
  const linked = new Set(padsOf(source, 'src').filter(peerOf));
  for (const from of pad ? [pad] : candidates(source, 'src')) {
    for (const to of candidates(sink, 'sink')) {
      if (!native().linkElements(source.id, from?.name ?? null, sink.id, to?.name ?? null, caps))
        continue;
      const used = caps !== null && padsOf(source, 'src').find((p) => peerOf(p) && !linked.has(p));
      const filter = used && parentOf(peerOf(used)!);
      if (filter) ownFilters.add(filter);
      blockInputsWhileLeaving(sink);
      return true;
    }
  }
  return false;
}

/** Whether a removed element's source pads are all sometimes pads, which will disappear as it stops. */
function isLosingItsPads(element: Handle): boolean {
  const pads = isLeaving(element) ? padsOf(element, 'src') : [];
  return (
    pads.length > 0 && pads.every(({ id }) => native().describePad(id).presence === 'sometimes')
  );
}

/** Links two elements now or, if the pad has yet to come, when it does. */
export function linkElements(source: Handle, sink: Handle, caps: string | null): void {
  const fail = (reason: string): Error => cannotLink(source.name, sink.name, reason);
  if (source.isWithin(sink) || sink.isWithin(source)) throw fail('one is, or holds, the other');
  if (topOf(source) !== topOf(sink)) throw fail('add both to the same pipeline or bin first');
  if (!isLosingItsPads(source) && tryLink(source, null, sink, caps)) return;
  const mayGetPads = native()
    .templatesOf(source.id)
    .some((pad) => pad.direction === 'src' && pad.presence === 'sometimes');
  if (!mayGetPads) throw fail(whyNoLink(source, sink, caps));
  DelayedLinker.of(source).add({ target: sink, tryPad: (pad) => tryLink(source, pad, sink, caps) });
}
