// Links from sometimes pads, which come only as the stream starts and go again when it stops.
import { GstError } from '../../common/errors';
import { failPipeline } from '../../core/object/listeners';
import { Signals } from '../../core/object/signals';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { handleBehind, parentOf } from '../../core/runtime/wrappers';
import { directionOf, ghostAround, padLabel, padsOf, peerOf, topOf } from './topology';

/** A link that was asked for before there was a pad for it. */
interface Wish {
  readonly target: Handle;
  readonly tryPad: (pad: Handle) => boolean;
}

/** Where a pad led last time. GStreamer's parser makes each link once, so a replay needs this. */
interface Route {
  readonly padName: string;
  readonly medium: string;
  readonly peer: Handle;
}

const routers = new WeakMap<Handle, Router>();

/** `audio` or `video`, say: the codec may differ from one run to the next. */
function mediumOf(pad: Handle): string {
  return (native().currentCapsOf(pad.id) ?? native().queryCaps(pad.id)).split('/')[0]!;
}

/** Links the sometimes pads of one element as they come. */
export class Router {
  static of(element: Handle): Router {
    let router = routers.get(element);
    if (!router) routers.set(element, (router = new Router(element)));
    return router;
  }

  readonly #element: Handle;
  #wishes: Wish[] = [];
  #routes: Route[] = [];

  private constructor(element: Handle) {
    this.#element = element;
    const signals = new Signals(element);
    signals.add('pad-added', (pad: object) => this.#padAdded(handleBehind(pad)!), false);
    signals.add('no-more-pads', () => this.#checkAllLinked(), false);
  }

  get peers(): Handle[] {
    this.#dropRemoved();
    return this.#routes.map(({ peer }) => peer);
  }

  wish(wish: Wish): void {
    this.#wishes.push(wish);
  }

  /** Drops what leads into `target`, a pad or an element. Returns whether there was anything. */
  forget(target: Handle): boolean {
    const count = this.#wishes.length + this.#routes.length;
    this.#wishes = this.#wishes.filter((wish) => wish.target !== target);
    this.#routes = this.#routes.filter(({ peer }) => !peer.isWithin(target));
    return this.#wishes.length + this.#routes.length < count;
  }

  #padAdded(pad: Handle): void {
    if (directionOf(pad) !== 'src' || native().describePad(pad.id).presence === 'request') return;
    this.#dropRemoved();
    // A demuxer's pads name their stream; those such as `src_0` are only numbered as they come.
    const isSame = ({ padName }: Route): boolean => padName === pad.name || /^src_/.test(padName);
    if (!peerOf(pad) && !this.#relink(pad, isSame)) {
      const granted = this.#wishes.find((wish) => wish.tryPad(pad));
      this.#wishes = this.#wishes.filter((wish) => wish !== granted);
    }
    const peer = peerOf(pad);
    if (!peer) return;
    this.forget(peer);
    this.#routes.push({ padName: pad.name, medium: mediumOf(pad), peer });
  }

  #relink(pad: Handle, isCandidate: (route: Route) => boolean): boolean {
    const medium = mediumOf(pad);
    return this.#routes
      .filter((route) => route.medium === medium && !peerOf(route.peer) && isCandidate(route))
      .some(({ peer }) => native().linkPads(pad.id, peer.id) === 'ok');
  }

  #dropRemoved(): void {
    const top = topOf(this.#element);
    const isHere = (object: Handle): boolean => !object.isClosed && topOf(object) === top;
    this.#wishes = this.#wishes.filter(({ target }) => isHere(target));
    this.#routes = this.#routes.filter(({ peer }) => isHere(peer));
  }

  // A branch that gets no data never prerolls and never ends, so this would be a hang.
  #checkAllLinked(): void {
    this.#dropRemoved();
    // Only now is it known that no pad of the old name will come.
    for (const pad of padsOf(this.#element, 'src')) {
      if (!peerOf(pad)) this.#relink(pad, () => true);
    }
    const unfed = this.#routes.find(({ peer }) => !peerOf(peer))?.peer;
    const target = this.#wishes[0]?.target ?? (unfed && parentOf(ghostAround(unfed) ?? unfed));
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
export function routedPeersOf(source: Handle): Handle[] {
  return routers.get(source)?.peers ?? [];
}

/** Drops what would link `source` into `target` later. Returns whether there was anything. */
export function forgetRoute(source: Handle, target: Handle): boolean {
  return routers.get(source)?.forget(target) ?? false;
}
