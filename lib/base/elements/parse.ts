import { checkBoolean, checkInteger, checkOptions, isRecord, wrongType } from '../../common/check';
import { INT_MAX } from '../../common/ranges';
import { checkOptionalTime, checkTime, type Time } from '../../common/time';
import type { BatchWire } from '../../core/runtime/wire';
import { encodeBufferFlags, type BufferFlag } from '../../core/values/buffer-flags';
import type { Caps, CapsInput } from '../../core/values/caps';
import { readFraction } from '../../core/values/encode-scalar';
import { addMetas, type MetaInput } from '../../core/values/meta';
import type { Sample } from '../../core/values/sample';
import type { Fraction } from '../../core/values/value';
import type { Pad } from '../../pipeline/pad';
import { checkSize } from '../bytes/memory';
import { COMMON_HOOKS, configure, configureSrcCaps, JsElement, type Kind } from './js-element';
import type { TypesFrom } from './properties';
import { outputCapsOf, type Awaitable } from './results';

/** What a parser knows beside the bytes. */
export interface FrameContext {
  /** Where they start in the stream. */
  offset: number;
  /** No more will follow these. */
  draining: boolean;
  /** Bytes were skipped or lost before these. */
  lostSync: boolean;
}

/** Asks for more bytes, skips some, or makes a frame of the first `size`. */
export type FrameResult =
  | 'need-more'
  | { skip: number }
  | {
      size: number;
      pts?: Time | null;
      duration?: Time | null;
      flags?: readonly BufferFlag[];
      meta?: MetaInput;
      drop?: boolean;
    };

/** A parser that pulls has its source allocate this much at once. */
const MAX_FRAME = 2 ** 28;

/** In the order of native/base/elements/parse.cc. */
function frameToNumbers(result: unknown, sample: Sample): (number | bigint)[] {
  if (result === 'need-more') return [0, 0];
  if (!isRecord(result)) throw wrongType('the result', '"need-more", { skip } or { size }', result);
  if ('skip' in result)
    return [checkInteger('skip', checkOptions(result, ['skip']).skip, 1, INT_MAX), 0];
  const {
    size,
    pts,
    duration,
    flags = [],
    drop = false,
  } = checkOptions(result, ['size', 'pts', 'duration', 'flags', 'meta', 'drop']);
  return [
    0,
    checkInteger('size', size, 1, Math.min(INT_MAX, sample.data.length)),
    checkOptionalTime('pts', pts) ?? -1,
    checkOptionalTime('duration', duration) ?? -1,
    encodeBufferFlags('flags', flags),
    Number(checkBoolean('drop', drop)),
  ];
}

/**
 * Cuts a byte stream into frames. GStreamer gives them times, and seeks by their rate or an index.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs';
 * import { launch, type Sample } from 'gst-node';
 * import { BaseParse, registerElement } from 'gst-node/base';
 *
 * class Lines extends BaseParse {
 *   static srcCaps = 'text/x-raw,format=utf8';
 *
 *   handleFrame({ data }: Sample) {
 *     const size = data.indexOf('\n') + 1;
 *     return size > 0 ? { size } : 'need-more';
 *   }
 * }
 * registerElement('lines', Lines);
 *
 * writeFileSync('words.txt', 'one\ntwo\n');
 * await using pipeline = launch('filesrc location=words.txt ! lines ! appsink name=out');
 * await pipeline.play();
 * (await pipeline.element('out').pull())?.data.toString(); // => 'one\n'
 * ```
 */
export abstract class BaseParse<Properties = unknown> extends JsElement {
  /** @internal */
  static override readonly '~kind': Kind = {
    parent: 'GstBaseParse',
    pads: ['sink', 'src'],
    needs: 'handleFrame',
    hooks: {
      ...COMMON_HOOKS,
      handleFrame: {
        owes: 'data',
        args: (call, batch: BatchWire, offset: number, draining: boolean, lostSync: boolean) => [
          call.borrow('sink', batch),
          { offset, draining, lostSync },
        ],
        result(value, sample: Sample) {
          const numbers = frameToNumbers(value, sample);
          const { meta } = value as { meta?: unknown };
          if (meta !== undefined)
            this.addMetas(addMetas(null, meta, outputCapsOf(this.element) ?? sample.caps));
          return numbers.map((number) => ['gint64', BigInt(number)]);
        },
      },
    },
  };

  declare readonly '~types': TypesFrom<Properties, { 'disable-passthrough': boolean }>;
  #isPassthrough = false;

  /** While true, buffers go by as they come, with no call into JS. */
  get passthrough(): boolean {
    return this.#isPassthrough;
  }

  set passthrough(passthrough: boolean) {
    configure(this, 'passthrough', [checkBoolean('passthrough', passthrough)]);
    this.#isPassthrough = passthrough;
  }

  /** `handleFrame` is not called with fewer bytes, but when draining. */
  setMinFrameSize(size: number): void {
    configure(this, 'min-frame-size', [checkInteger('size', size, 1, MAX_FRAME)]);
  }

  /** Frames per second, from which each frame gets its time and duration. */
  setFrameRate(rate: Fraction | `${number}/${number}` | number): void {
    const [num, den] = readFraction('rate', rate);
    configure(this, 'frame-rate', [checkInteger('rate.num', num, 1, INT_MAX), den]);
  }

  /** The length of the stream, which is otherwise estimated. */
  setDuration(duration: Time): void {
    configure(this, 'duration', [checkTime('duration', duration)]);
  }

  /** In bits per second, which is otherwise measured. */
  setAverageBitrate(bitrate: number): void {
    configure(this, 'bitrate', [checkInteger('bitrate', bitrate, 0, 2 ** 32 - 1)]);
  }

  /** Tells seeks at which byte the frame of a time starts. It counts until the next stop. */
  addIndexEntry(offset: number, time: Time, isKeyFrame = true): void {
    configure(
      this,
      'index-entry',
      [
        checkSize('offset', offset),
        checkTime('time', time),
        checkBoolean('isKeyFrame', isKeyFrame),
      ],
      false,
    );
  }

  /** The format of its frames. By default it is that of its input, or else the first of its class. */
  setSrcCaps(caps: CapsInput): void {
    configureSrcCaps(this, caps);
  }

  /** Looks at all the bytes that there are from where a frame should start. They last until it is done. */
  abstract handleFrame(sample: Sample, context: FrameContext): Awaitable<FrameResult>;

  /** Hears of the input's format before its data. `false` refuses it. */
  override setCaps?(caps: Caps, pad: Pad): Awaitable<boolean | void>;
}
