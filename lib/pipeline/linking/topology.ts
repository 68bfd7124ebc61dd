// Finds the way from pad to pad, through the ghost pads of bins.
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { adopt, adoptOptional, parentOf } from '../../core/runtime/wrappers';

/** Which way data flows through a pad: out of a `src`, into a `sink`. */
export type PadDirection = 'src' | 'sink';

/** The direction of a pad. */
export function directionOf(pad: Handle): PadDirection {
  return native().describePad(pad.id).direction;
}

/** The pads of an element: all, or those of one direction. */
export function padsOf(element: Handle, direction?: PadDirection): Handle[] {
  return native()
    .padsOf(element.id)
    .map((id) => adopt(id))
    .filter((pad) => direction === undefined || directionOf(pad) === direction);
}

/** The pad that `pad` is linked to. */
export function peerOf(pad: Handle): Handle | undefined {
  return adoptOptional(native().peerOf(pad.id), pad);
}

/** Whether it is a bin of the user's, and not an element that is made of others. */
export function isPlainBin({ type }: Handle): boolean {
  return type === 'GstBin' || type === 'GstPipeline';
}

/** The elements directly inside a bin, in the order in which they were added. */
export function childrenOf(bin: Handle): Handle[] {
  return native()
    .childrenOf(bin.id)
    .map((id) => adopt(id));
}

/** The ghost pad whose inner side `pad` is, if it is one. */
export function ghostAround(pad: Handle): Handle | undefined {
  const parent = parentOf(pad);
  return parent && native().isA(parent.id, 'GstPad') ? parent : undefined;
}

/** The outermost ghost pad that stands for `pad`, or `pad` itself. */
export function outermost(pad: Handle): Handle {
  const peer = peerOf(pad);
  const ghost = peer && ghostAround(peer);
  return ghost ? outermost(ghost) : pad;
}

/** The topmost bin around an object, or the object itself. */
export function topOf(object: Handle): Handle {
  const parent = parentOf(object);
  return parent ? topOf(parent) : object;
}

/** A pad as a description would name it. */
export function padLabel(pad: Handle): string {
  const parent = parentOf(pad);
  return parent ? `${parent.name}.${pad.name}` : pad.name;
}
