import type { BatchWire } from '../../core/runtime/wire';
import type { Caps } from '../../core/values/caps';
import type { Sample } from '../../core/values/sample';
import type { Pad } from '../../pipeline/pad';
import type { StandardElements } from '../../pipeline/typings/standard-elements';
import { COMMON_HOOKS, JsElement, type Kind } from './js-element';
import type { TypesFrom } from './properties';
import type { Awaitable } from './results';
import type { Hook } from './vfunc-dispatcher';

type Inherited = Pick<
  StandardElements['fakesink']['properties'],
  | 'sync'
  | 'async'
  | 'qos'
  | 'max-lateness'
  | 'render-delay'
  | 'ts-offset'
  | 'throttle-time'
  | 'max-bitrate'
  | 'processing-deadline'
  | 'enable-last-sample'
  | 'last-sample'
  | 'stats'
>;

const show: Hook = {
  owes: 'data',
  args: (call, batch: BatchWire) => [call.borrow('sink', batch)],
  result: () => true,
};

/**
 * Where a stream ends. It gets each buffer at its time, unless the property `sync` is false.
 *
 * @example
 * ```ts
 * import { launch, type Sample } from 'gst-node';
 * import { BaseSink, registerElement } from 'gst-node/base';
 *
 * let bytes = 0;
 * class Counter extends BaseSink {
 *   render({ data }: Sample) {
 *     bytes += data.length;
 *   }
 * }
 * registerElement('counter', Counter);
 *
 * await launch('fakesrc num-buffers=3 sizetype=fixed sizemax=100 ! counter').run();
 * bytes; // => 300
 * ```
 */
export abstract class BaseSink<Properties = unknown> extends JsElement {
  /** @internal */
  static override readonly '~kind': Kind = {
    parent: 'GstBaseSink',
    pads: ['sink'],
    hooks: { ...COMMON_HOOKS, render: show, preroll: show },
  };

  declare readonly '~types': TypesFrom<Properties, Inherited, 'last-sample' | 'stats'>;

  /** Takes a buffer. Its data is only to be read, and lasts until the method is done. */
  render?(sample: Sample): Awaitable<void>;

  /** Sees the buffer at which the pipeline is paused. `render` gets it too, later. */
  preroll?(sample: Sample): Awaitable<void>;

  /** Hears of the format before its data. `false` refuses it. */
  override setCaps?(caps: Caps, pad: Pad): Awaitable<boolean | void>;
}
