// Where data crosses between JS and a pipeline: its appsinks and appsrcs.
import { supervisors } from '../../core/object/listeners';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { adopt } from '../../core/runtime/wrappers';
import type { Playback } from '../playback/lifecycle';

/** What playback tells an appsink or an appsrc. */
export interface Port {
  /** Whether the pipeline gets no data until JS pushes some. */
  readonly feeds: boolean;
  /** Takes over the element's callbacks. One that belongs to another element is never opened. */
  open(): void;
  /** The pipeline starts, with a new stream. */
  reset(): void;
  /** The pipeline is stopping: after the end of its streams, or before. */
  stopped(isAtEnd: boolean): void;
  /** A seek has thrown away what was on its way. */
  flushed(): void;
  /** The pipeline's phase has changed. */
  wake(): void;
  /** The element was added to a bin, or removed from one. */
  moved(isRemoved: boolean): void;
  /** No more data is to come from JS. */
  end(): void;
}

/** The port of each appsink and appsrc that has a wrapper. */
export const ports = new WeakMap<Handle, Port>();

/** The ports within `root`. */
export function portsWithin(root: Handle): Port[] {
  return [...root.tree()].flatMap((handle) => ports.get(handle) ?? []);
}

/** Opens the appsinks and appsrcs that the user put within `root`, and returns their ports. */
export function openPorts(root: Handle): Port[] {
  const found = native()
    .appElementsOf(root.id)
    .map((id) => ports.get(adopt(id))!);
  for (const port of found) port.open();
  return found;
}

/** The playback of the pipeline that an object is in. */
export function playbackOf(handle: Handle): Playback | undefined {
  return supervisors.get(handle.root) as Playback | undefined;
}
