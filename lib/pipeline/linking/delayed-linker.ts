// Links from sometimes pads, which come only as the stream starts and go again when it stops.
import { GstError } from '../../common/errors';
import { failPipeline } from '../../core/object/listeners';
import { Signals } from '../../core/object/signals';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { handleBehind, parentOf } from '../../core/runtime/wrappers';
import { directionOf, ghostAround, padLabel, padsOf, peerOf, topOf } from './topology';

/** A link that was asked for before there was a pad for it. */
interface PendingLink {
  readonly target: Handle;
  readonly tryPad: (pad: Handle) => boolean;
}

/** Where a pad led last time. GStreamer's parser makes each link once, so a replay needs this. */
interface PastLink {
  readonly padName: string;
  readonly medium: string;
  readonly peer: Handle;
}

const linkers = new WeakMap<Handle, DelayedLinker>();

/** `audio` or `video`, say: the codec may differ from one run to the next. */
function mediumOf(pad: Handle): string {
  return (native().currentCapsOf(pad.id) ?? native().queryCaps(pad.id)).split('/')[0]!;
}

/** Links the sometimes pads of one element as they come. */
export class DelayedLinker {
  static of(element: Handle): DelayedLinker {
    let linker = linkers.get(element);
    if (!linker) linkers.set(element, (linker = new DelayedLinker(element)));
    return linker;
  }

  readonly #element: Handle;
  #pending: PendingLink[] = [];
  #past: PastLink[] = [];

  private constructor(element: Handle) {
    this.#element = element;
    const signals = new Signals(element);
    signals.add('pad-added', (pad: object) => this.#padAdded(handleBehind(pad)!), false);
    signals.add('no-more-pads', () => this.#checkAllLinked(), false);
  }

  get peers(): Handle[] {
    this.#dropRemoved();
    return this.#past.map(({ peer }) => peer);
  }

  add(link: PendingLink): void {
    this.#pending.push(link);
  }

  /** Drops what leads into `target`, a pad or an element. Returns whether there was anything. */
  forget(target: Handle): boolean {
    const count = this.#pending.length + this.#past.length;
    this.#pending = this.#pending.filter((link) => link.target !== target);
    this.#past = this.#past.filter(({ peer }) => !peer.isWithin(target));
    return this.#pending.length + this.#past.length < count;
  }

  #padAdded(pad: Handle): void {
    if (directionOf(pad) !== 'src' || native().describePad(pad.id).presence === 'request') return;
    this.#dropRemoved();
    // A demuxer's pads name their stream; those such as `src_0` are only numbered as they come.
    const isSame = ({ padName }: PastLink): boolean =>
      padName === pad.name || /^src_/.test(padName);
    if (!peerOf(pad) && !this.#relink(pad, isSame)) {
      const made = this.#pending.find((link) => link.tryPad(pad));
      this.#pending = this.#pending.filter((link) => link !== made);
    }
    const peer = peerOf(pad);
    if (!peer) return;
    this.forget(peer);
    this.#past.push({ padName: pad.name, medium: mediumOf(pad), peer });
  }

  #relink(pad: Handle, isCandidate: (link: PastLink) => boolean): boolean {
    const medium = mediumOf(pad);
    return this.#past
      .filter((link) => link.medium === medium && !peerOf(link.peer) && isCandidate(link))
      .some(({ peer }) => native().linkPads(pad.id, peer.id) === 'ok');
  }

  #dropRemoved(): void {
    const top = topOf(this.#element);
    const isHere = (object: Handle): boolean => !object.isClosed && topOf(object) === top;
    this.#pending = this.#pending.filter(({ target }) => isHere(target));
    this.#past = this.#past.filter(({ peer }) => isHere(peer));
  }

  // A branch that gets no data never prerolls and never ends, so this would be a hang.
  #checkAllLinked(): void {
    this.#dropRemoved();
    // Only now is it known that no pad of the old name will come.
    for (const pad of padsOf(this.#element, 'src')) {
      if (!peerOf(pad)) this.#relink(pad, () => true);
    }
    const unfed = this.#past.find(({ peer }) => !peerOf(peer))?.peer;
    const target = this.#pending[0]?.target ?? (unfed && parentOf(ghostAround(unfed) ?? unfed));
    if (target) failPipeline(this.#element, noStreamError(this.#element, target.name));
  }
}

/** The error for an element that has shown all its streams, with none for `target`. */
export function noStreamError(source: Handle, target: string, debug?: string): GstError {
  const element = source.name;
  const streams = padsOf(source, 'src').map((pad) => `${padLabel(pad)} (${mediumOf(pad)})`);
  const found = streams.length > 0 ? `It has: ${streams.join(', ')}` : 'It has none';
  return new GstError('link', `${element} has no stream for ${target}. ${found}`, {
    element,
    debug,
  });
}

/** The pads that the sometimes pads of `source` were linked to, and will be again. */
export function delayedPeersOf(source: Handle): Handle[] {
  return linkers.get(source)?.peers ?? [];
}

/** Drops what would link `source` into `target` later. Returns whether there was anything. */
export function forgetDelayedLink(source: Handle, target: Handle): boolean {
  return linkers.get(source)?.forget(target) ?? false;
}
