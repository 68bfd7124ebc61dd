// The links that GStreamer's parser has put off until a sometimes pad comes. They cannot be called
// off, and hold no reference to their target, so both ends must stay together until they are made.
import { GstError } from '../../common/errors';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { adopt } from '../../core/runtime/wrappers';
import { DelayedLinker } from './delayed-linker';
import { childrenOf, isPlainBin, padsOf, peerOf } from './topology';

interface PendingLinks {
  readonly handlers: number[];
  /** The parser does not say where its links lead, so these are all the places where they could. */
  readonly targets: Handle[];
}

const pending = new WeakMap<Handle, PendingLinks>();

function canTakeLink(element: Handle): boolean {
  if (element.isClosed) return false;
  const templates = native().templatesOf(element.id);
  return (
    templates.some(({ direction, presence }) => direction === 'sink' && presence === 'request') ||
    padsOf(element, 'sink').some((pad) => !peerOf(pad))
  );
}

function leavesOf(element: Handle): Handle[] {
  return isPlainBin(element) ? childrenOf(element).flatMap(leavesOf) : [element];
}

/** For the root of a description that was just built. */
export function watchParsedLinks(root: Handle): void {
  let targets: Handle[] | undefined;
  for (const id of native().dynamicElementsOf(root.id)) {
    const source = adopt(id);
    const handlers = native().padAddedHandlersOf(id);
    if (handlers.length === 0) continue;
    pending.set(source, { handlers, targets: (targets ??= leavesOf(root).filter(canTakeLink)) });
    DelayedLinker.of(source);
  }
}

function openLinksOf(source: Handle): PendingLinks | undefined {
  const links = pending.get(source);
  const isOpen = links?.handlers.some((handler) => native().isConnected(source.id, handler));
  return isOpen ? links : undefined;
}

/** An element with a free sink pad, if the parser still waits for a pad of `source`. */
export function unfedParsedTargetOf(source: Handle): Handle | undefined {
  const targets = openLinksOf(source)?.targets.filter(canTakeLink);
  return (
    targets?.find((target) => padsOf(target, 'sink').some((pad) => !peerOf(pad))) ?? targets?.[0]
  );
}

/** Throws if taking `part` out would come between the ends of such a link. */
export function checkNoLinkIsPending(part: Handle): void {
  for (const source of part.root.tree()) {
    const links = openLinksOf(source);
    if (!links) continue;
    const isApart = (target: Handle): boolean => target.isWithin(part) !== source.isWithin(part);
    if (!links.targets.some((target) => isApart(target) && canTakeLink(target))) continue;
    throw new GstError(
      'state',
      `${part.name} cannot be removed while the description waits for a pad of ${source.name}. ` +
        'A link that is made with link() has no such limit',
    );
  }
}
