// Where data crosses between JS and a pipeline: its appsinks and appsrcs.
import { supervisors } from '../../core/object/listeners';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { adopt } from '../../core/runtime/wrappers';
import type { PipelineLifecycle } from '../run/lifecycle';

/** What the life cycle tells an appsink or an appsrc. */
export interface AppEndpoint {
  /** Whether the pipeline gets no data until JS pushes some. */
  readonly feeds: boolean;
  /** Whether it has thrown the run's failure to the user, or has a reader that will still get it. */
  readonly reportsFailure: boolean;
  /** Takes over the element's callbacks. Never called for an appsink or appsrc that another element owns. */
  open(): void;
  /** The pipeline starts, with a new stream. */
  reset(): void;
  /** The pipeline is stopping. `isAtEnd` says whether its streams have reached EOS. */
  stopped(isAtEnd: boolean): void;
  /** A seek has flushed the data in flight. */
  flushed(): void;
  /** The pipeline's state has changed, so pending reads and pushes should check again. */
  wake(): void;
  /** The element was added to a bin, or removed from one. */
  moved(isRemoved: boolean): void;
  /** No more data is to come from JS. */
  end(): void;
}

/** The endpoint of each appsink and appsrc that has a wrapper. */
export const endpoints = new WeakMap<Handle, AppEndpoint>();

/** The endpoints within `root`. */
export function endpointsWithin(root: Handle): AppEndpoint[] {
  return [...root.tree()].flatMap((handle) => endpoints.get(handle) ?? []);
}

/** Opens the appsinks and appsrcs that the user put within `root`, and returns their endpoints. */
export function openEndpoints(root: Handle): AppEndpoint[] {
  const found = native()
    .appElementsOf(root.id)
    .map((id) => endpoints.get(adopt(id))!);
  for (const endpoint of found) endpoint.open();
  return found;
}

/** The life cycle of the pipeline that an object is in. */
export function lifecycleOf(handle: Handle): PipelineLifecycle | undefined {
  return supervisors.get(handle.root) as PipelineLifecycle | undefined;
}
