import { checkBoolean, checkInteger, wrongType } from '../../common/check';
import type { BatchWire } from '../../core/runtime/wire';
import { capsText, trustedCaps, type Caps, type CapsInput } from '../../core/values/caps';
import { Sample } from '../../core/values/sample';
import type { PadDirection } from '../../pipeline/linking/topology';
import { COMMON_HOOKS, configure, JsElement, type Kind } from './js-element';
import type { TypesFrom } from './properties';
import { narrowed, type Awaitable } from './results';

// As in native/base/elements/transform.cc.
const [KEEP, DROP] = [-1n, -2n];
/** GLib ends the process if it cannot allocate. */
const MAX_OUTPUT = 2 ** 30;

/**
 * An element with one input and one output. Write `transformInPlace` or `transform`. With
 * neither, it passes data through.
 *
 * @example
 * ```ts
 * import { launch, type Sample } from 'gst-node';
 * import { BaseTransform, registerElement } from 'gst-node/base';
 *
 * class Negative extends BaseTransform {
 *   static caps = 'video/x-raw,format=GRAY8';
 *
 *   transformInPlace({ data }: Sample) {
 *     for (let at = 0; at < data.length; at++) data[at] ^= 255;
 *   }
 * }
 * registerElement('negative', Negative);
 *
 * await launch('videotestsrc num-buffers=1 ! negative ! pngenc ! filesink location=out.png').run();
 * ```
 */
export abstract class BaseTransform<Properties = unknown> extends JsElement {
  /** @internal */
  static override readonly '~kind': Kind = {
    parent: 'GstBaseTransform',
    pads: ['sink', 'src'],
    hooks: {
      ...COMMON_HOOKS,
      transformInPlace: {
        owes: 'data',
        args: (call, batch: BatchWire) => [call.borrow('src', batch)],
        result(value, sample: Sample) {
          this.addMetas(Sample.addedMetasOf(sample));
          return value === 'drop' ? DROP : KEEP;
        },
      },
      transform: {
        owes: 'data',
        args: (call, input: BatchWire, output: BatchWire) => [
          call.borrow('sink', input),
          call.borrow('src', output),
        ],
        result(value, _: Sample, output: Sample) {
          this.addMetas(Sample.addedMetasOf(output));
          if (value === undefined || value === 'drop') return value ? DROP : KEEP;
          if (typeof value !== 'number')
            throw wrongType('the result', 'a size, "drop" or nothing', value);
          return BigInt(checkInteger('the result', value, 0, output.data.length));
        },
      },
      transformCaps: {
        args: (_, direction: PadDirection, caps: string) => [direction, trustedCaps(caps)],
        result: (caps) => capsText('the result', caps),
        refusal: 'EMPTY',
      },
      fixateCaps: {
        args: (_, direction: PadDirection, caps: string, other: string) => [
          direction,
          trustedCaps(caps),
          trustedCaps(other),
        ],
        result: (value, _direction, _caps, other: Caps) => narrowed(value, other),
      },
      transformSize: {
        args: (_, direction: PadDirection, caps: string, size: number, other: string) => [
          direction,
          trustedCaps(caps),
          size,
          trustedCaps(other),
        ],
        result: (size) => BigInt(checkInteger('the result', size, 0, MAX_OUTPUT)),
      },
    },
  };

  declare readonly '~types': TypesFrom<Properties, { qos: boolean }>;
  #isPassthrough = false;
  #isGapAware = false;

  /** While true, buffers go by untouched, with no call into JS. */
  get passthrough(): boolean {
    return this.#isPassthrough;
  }

  set passthrough(passthrough: boolean) {
    checkBoolean('passthrough', passthrough);
    // With no way to transform, it must stay so.
    if (this.transform !== undefined || this.transformInPlace !== undefined)
      configure(this, 'passthrough', [passthrough]);
    this.#isPassthrough = passthrough;
  }

  /** While true, the output of `transform` keeps the flag `gap` of its input. */
  get gapAware(): boolean {
    return this.#isGapAware;
  }

  set gapAware(gapAware: boolean) {
    configure(this, 'gap-aware', [checkBoolean('gapAware', gapAware)]);
    this.#isGapAware = gapAware;
  }

  /** Has the formats agreed anew before the next buffer. */
  reconfigure(): void {
    configure(this, 'reconfigure', [], false);
  }

  /** Changes `sample.data`, which lasts until the method is done. */
  transformInPlace?(sample: Sample): Awaitable<void | 'drop'>;

  /** Fills `output.data`, which is not cleared first, and may return how much of it counts. With both, this is for differing formats. */
  transform?(input: Sample, output: Sample): Awaitable<void | number | 'drop'>;

  /** The formats that the other pad can have, if the pad of this `direction` has `caps`. */
  transformCaps?(direction: PadDirection, caps: Caps): Awaitable<CapsInput>;

  /** Narrows the other pad's formats. The first that is left is used. */
  fixateCaps?(
    direction: PadDirection,
    caps: Caps,
    otherCaps: Caps,
  ): Awaitable<CapsInput | null | void>;

  /** The size of a buffer on the other pad. By default a frame of raw video, as long a time of raw audio, or else the same. */
  transformSize?(
    direction: PadDirection,
    caps: Caps,
    size: number,
    otherCaps: Caps,
  ): Awaitable<number>;

  /** Hears of the formats before their data. `false` refuses them. */
  override setCaps?(input: Caps, output: Caps): Awaitable<boolean | void>;
}
