/**
 * Importing this, once in a project, types the elements of all of GStreamer's plugin sets. It runs
 * no code.
 *
 * @example
 * ```ts
 * import 'gst-node/all-elements';
 * import { make } from 'gst-node';
 *
 * make('h264parse', { 'config-interval': -1 }).get('config-interval'); // => -1
 * ```
 *
 * @module gst-node/all-elements
 */
import type { AllElements } from './pipeline/typings/all-standard-elements';

declare module './pipeline/typings/element-types' {
  interface OptIns {
    elements: AllElements;
  }
}
