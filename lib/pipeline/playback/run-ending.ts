import type { GstError } from '../../common/errors';
import type { AppEndpoint } from '../app/app-endpoint';
import { MissingPlugins } from '../bus/missing-plugins';

/** How one run of a pipeline is to end, and how it turned out. */
export class RunEnding {
  /** Whether all streams have ended. */
  isEnded = false;
  readonly missing = new MissingPlugins();
  /** Set if it is to stop at the end of its streams: the limit of that stop. */
  endStopMs: number | undefined;
  /** Called between the end of the streams and the stop that follows. */
  readonly beforeEnd: (() => void)[] = [];
  /** The first thing that went wrong. */
  failure: GstError | undefined;
  /** Set as the stop begins. */
  stopping: Promise<void> | undefined;
  isStopped = false;
  /** The appsinks and appsrcs that it had as it stopped. */
  endpoints: AppEndpoint[] = [];
}
