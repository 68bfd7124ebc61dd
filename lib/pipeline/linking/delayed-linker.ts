// Links from sometimes pads, which come only as the stream starts and go again when it stops.
import { GstError, unlessBusy } from '../../common/errors';
import { failPipeline } from '../../core/object/listeners';
import { Signals } from '../../core/object/signals';
import { native } from '../../core/runtime/addon';
import { BUSY_RETRY_MS, deadline } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import { handleBehind, parentOf } from '../../core/runtime/wrappers';
import { trustedCaps } from '../../core/values/caps';
import { directionOf, ghostAround, padLabel, padsOf, peerOf, topOf } from './topology';

/** A link that was asked for before there was a pad for it. */
interface PendingLink {
  readonly target: Handle;
  readonly tryPad: (pad: Handle) => boolean;
}

/** A pad's link in the previous run. GStreamer's parser makes each link once, so a replay needs this. */
interface PastLink {
  readonly stream: string;
  readonly medium: string;
  readonly peer: Handle;
}

const linkers = new WeakMap<Handle, DelayedLinker>();

/** The fields that tell one kind of stream from another of the same media type. */
const TELLING_FIELDS = ['media', 'encoding-name', 'format', 'stream-format', 'mpegversion'];

function capsOn(pad: Handle): string {
  return native().currentCapsOf(pad.id) ?? unlessBusy(() => native().queryCaps(pad.id)) ?? 'ANY';
}

/** Such as `text/x-raw, format=pango-markup`. */
function formatOf(pad: Handle): string {
  const [first] = trustedCaps(capsOn(pad)).structures;
  if (!first) return 'of no known format';
  const told = TELLING_FIELDS.filter((name) => /string|number/.test(typeof first.fields[name]));
  return [first.name, ...told.map((name) => `${name}=${first.fields[name] as string}`)].join(', ');
}

/** `audio` or `video`, say: the codec may differ from one run to the next. */
function mediumOf(pad: Handle): string {
  const caps = capsOn(pad);
  const media = /^application\/x-s?rtp/.test(caps) ? trustedCaps(caps).fields.media : undefined;
  return typeof media === 'string' ? media : caps.split('/')[0]!;
}

/** The part of a pad's name that is the same in each run. RTP adds a random SSRC and a payload type. */
function streamOf(pad: Handle): string {
  return pad.name.replace(/^(recv_rtp_src_\d+)_\d+_\d+$/, '$1');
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
    const signals = new Signals(element, false);
    signals.add('pad-added', (pad: object) => this.#linkWhenFree(handleBehind(pad)!), false);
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

  /** The stream waits for the link, even while another thread holds a lock that linking needs. */
  #linkWhenFree(pad: Handle): Promise<void> | undefined {
    if (pad.isClosed || !parentOf(pad) || unlessBusy(() => (this.#padAdded(pad), true))) return;
    return new Promise<void>((resolve) => deadline(BUSY_RETRY_MS, resolve)).then(() =>
      this.#linkWhenFree(pad),
    );
  }

  #padAdded(pad: Handle): void {
    if (directionOf(pad) !== 'src' || native().describePad(pad.id).presence === 'request') return;
    this.#dropRemoved();
    // A demuxer's pads name their stream. Those such as `src_0`, and all of decodebin3's, are only
    // numbered as they come.
    const isNumbered = /^Gst(URIDecodeBin|Decodebin)3$/.test(this.#element.type);
    const isSame = ({ stream }: PastLink): boolean =>
      isNumbered || stream === streamOf(pad) || /^src_/.test(stream);
    if (!peerOf(pad) && this.#element.type === 'GstRTSPSrc') this.#unlinkOldPad(pad);
    if (!peerOf(pad) && !this.#relink(pad, isSame)) {
      const made = this.#pending.find((link) => link.tryPad(pad));
      this.#pending = this.#pending.filter((link) => link !== made);
    }
    const peer = peerOf(pad);
    if (!peer) return;
    this.forget(peer);
    this.#past.push({ stream: streamOf(pad), medium: mediumOf(pad), peer });
  }

  // After a reconnect rtspsrc has a new pad for the stream, and keeps the old one, which is silent.
  #unlinkOldPad(pad: Handle): void {
    const peer = this.#past.find(({ stream }) => stream === streamOf(pad))?.peer;
    const old = peer && peerOf(peer);
    if (old && parentOf(old) === this.#element) native().unlinkPads(old.id, peer.id);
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

  /** Once the element has exposed all its streams: finds a target that none of them is linked to. */
  findUnfed(): Handle | undefined {
    this.#dropRemoved();
    // Only now is it known that no pad of the old name will come.
    for (const pad of padsOf(this.#element, 'src')) {
      if (!peerOf(pad)) this.#relink(pad, () => true);
    }
    const unfed = this.#past.find(({ peer }) => !peerOf(peer))?.peer;
    return this.#pending[0]?.target ?? (unfed && parentOf(ghostAround(unfed) ?? unfed));
  }

  // A branch that gets no data never prerolls and never ends, so this would be a hang.
  #checkAllLinked(): void {
    const target = this.findUnfed();
    if (target) failPipeline(this.#element, noStreamError(this.#element, target.name));
  }
}

/** The error for an element that has shown all its streams, with none for `target`. */
export function noStreamError(source: Handle, target: string, debug?: string): GstError {
  const element = source.name;
  const streams = (unlessBusy(() => padsOf(source, 'src')) ?? []).map(
    (pad) => `${padLabel(pad)} (${formatOf(pad)})`,
  );
  const found = streams.length > 0 ? `It has: ${streams.join(', ')}` : 'It has none';
  return new GstError('link', `${element} has no stream for ${target}. ${found}`, {
    element,
    debug,
  });
}

/** An element that waits for a stream of `source`, which will show no more. */
export function unfedTargetOf(source: Handle): Handle | undefined {
  return linkers.get(source)?.findUnfed();
}

/** The pads that the sometimes pads of `source` were linked to, and will be again. */
export function delayedPeersOf(source: Handle): Handle[] {
  return linkers.get(source)?.peers ?? [];
}

/** Drops what would link `source` into `target` later. Returns whether there was anything. */
export function forgetDelayedLink(source: Handle, target: Handle): boolean {
  return linkers.get(source)?.forget(target) ?? false;
}
