import { checkBoolean, checkChoice } from '../../common/check';
import { GstError } from '../../common/errors';
import type { Time } from '../../common/time';
import { isThenable } from '../../core/object/listeners';
import { isRunning } from '../../core/object/properties';
import { capsText, trustedCaps, type Caps, type CapsInput } from '../../core/values/caps';
import { lifecycleOf } from '../../pipeline/app/app-endpoint';
import type { Pad } from '../../pipeline/pad';
import type { StandardElements } from '../../pipeline/typings/standard-elements';
import { checkSize } from '../bytes/memory';
import { native } from './addon';
import { COMMON_HOOKS, configureLatency, dispatcherOf, JsElement, type Kind } from './js-element';
import type { TypesFrom } from './properties';
import { agreement, chunkToWire, narrowed, type Awaitable, type Chunk } from './results';
import type { Hooks } from './vfunc-dispatcher';

type Inherited = Pick<
  StandardElements['filesrc']['properties'],
  'blocksize' | 'num-buffers' | 'do-timestamp'
>;

/** The range that a source is to seek to: in bytes or in nanoseconds, as its `format` says. */
export interface SourceSeek {
  start: bigint;
  stop: bigint | null;
  rate: number;
}

/**
 * What a generator of a `PushSrc` gives.
 *
 * @inline
 */
type Chunks = Iterator<Chunk, unknown> | AsyncIterator<Chunk, unknown>;

const SOURCE_HOOKS: Hooks = {
  ...COMMON_HOOKS,
  getSize: {
    result: (size) =>
      size === null
        ? -1n
        : BigInt(checkSize('the result', typeof size === 'bigint' ? Number(size) : size)),
  },
  isSeekable: { result: (value) => checkBoolean('the result', value) },
  doSeek: {
    args: (_, start: bigint | null, stop: bigint | null, rate: number) => [
      { start: start ?? 0n, stop, rate },
    ],
    result: agreement,
  },
  getCaps: {
    result: (caps) => (caps === undefined || caps === null ? null : capsText('the result', caps)),
    refusal: 'EMPTY',
  },
  fixate: { args: (_, caps: string) => [trustedCaps(caps)], result: narrowed },
};

/** What `BaseSrc` and `PushSrc` share. */
export abstract class Source<Properties> extends JsElement {
  declare readonly '~types': TypesFrom<Properties, Inherited>;
  #isLive = false;
  #format: 'bytes' | 'time' = 'bytes';

  /** A live source gives no data while paused, and each buffer at its time. Set it while stopped. */
  get live(): boolean {
    return this.#isLive;
  }

  set live(live: boolean) {
    this.#setMode(checkBoolean('live', live), this.#format);
  }

  /** The unit of its positions. Set it while stopped. */
  get format(): 'bytes' | 'time' {
    return this.#format;
  }

  set format(format: 'bytes' | 'time') {
    this.#setMode(this.#isLive, checkChoice('format', format, ['bytes', 'time']));
  }

  /** How long after its timestamp a buffer is ready, at least and at most. Null is no limit. */
  setLatency(min: Time, max: Time | null = null): void {
    configureLatency(this, min, max);
    native().postLatency(dispatcherOf(this).handle.id);
  }

  /** Its length, in its `format`, or null if that is unknown. */
  getSize?(): Awaitable<number | bigint | null>;

  /** Whether it can seek to any position. */
  isSeekable?(): Awaitable<boolean>;

  /** Seeks, and is also called at the start. `false` refuses. A source of bytes does not need this method. */
  doSeek?(seek: SourceSeek): Awaitable<boolean | void>;

  /** The formats that it can give now, among those of its class. */
  getCaps?(): Awaitable<CapsInput | null | void>;

  /** Narrows the formats that both it and downstream accept. The first that is left is used. */
  fixate?(caps: Caps): Awaitable<CapsInput | null | void>;

  /** Called with the negotiated format. `false` refuses it. */
  override setCaps?(caps: Caps, pad: Pad): Awaitable<boolean | void>;

  #setMode(isLive: boolean, format: 'bytes' | 'time'): void {
    const { handle } = dispatcherOf(this);
    // A start that was only just asked for has yet to reach the element.
    if (isRunning(handle) || (lifecycleOf(handle)?.run?.phase ?? 'stopped') !== 'stopped')
      throw new GstError(
        'state',
        `Set live and format while ${handle.name} is stopped, as in its constructor`,
      );
    native().setSourceMode(handle.id, isLive, format === 'time');
    [this.#isLive, this.#format] = [isLive, format];
  }
}

/**
 * A source that is asked for ranges of bytes, like a file.
 *
 * @example
 * ```ts
 * import { readFileSync } from 'node:fs';
 * import { launch } from 'gst-node';
 * import { BaseSrc, registerElement } from 'gst-node/base';
 *
 * const bytes = readFileSync('in.wav');
 * class MemorySource extends BaseSrc {
 *   getSize() {
 *     return bytes.length;
 *   }
 *   isSeekable() {
 *     return true;
 *   }
 *   create(offset: number, size: number) {
 *     return bytes.subarray(offset, offset + size);
 *   }
 * }
 * registerElement('memorysource', MemorySource);
 *
 * await launch('memorysource ! wavparse ! fakesink').run();
 * ```
 */
export abstract class BaseSrc<Properties = unknown> extends Source<Properties> {
  /** @internal */
  static override readonly '~kind': Kind = {
    parent: 'GstBaseSrc',
    pads: ['src'],
    needs: 'create',
    hooks: {
      ...SOURCE_HOOKS,
      create: {
        owes: 'data',
        result(chunk) {
          const wire = chunk === null ? null : chunkToWire(chunk, this.element);
          return wire?.[0].length ? wire : null;
        },
      },
    },
  };

  /** Up to `size` bytes from `offset` on. Returning no bytes, or null, ends the stream. */
  abstract create(offset: number, size: number): Awaitable<Chunk | null>;
}

/**
 * A source that gives one buffer after another. Its `format` is `time`, unless you change it.
 *
 * @example
 * ```ts
 * import { launch } from 'gst-node';
 * import { PushSrc, registerElement } from 'gst-node/base';
 *
 * class Noise extends PushSrc {
 *   static caps = 'audio/x-raw,format=F32LE,rate=8000,channels=1,layout=interleaved';
 *
 *   *create() {
 *     for (let second = 0; second < 3; second++) {
 *       const data = Float32Array.from({ length: 8000 }, () => Math.random() - 0.5);
 *       yield { data, pts: second, duration: 1 };
 *     }
 *   }
 * }
 * registerElement('noise', Noise);
 *
 * await launch('noise ! wavenc ! filesink location=noise.wav').run();
 * ```
 */
export abstract class PushSrc<Properties = unknown> extends Source<Properties> {
  /** @internal */
  static override readonly '~kind': Kind = {
    parent: 'GstPushSrc',
    pads: ['src'],
    needs: 'create',
    hooks: {
      ...SOURCE_HOOKS,
      create: {
        owes: 'data',
        result(chunk) {
          return chunk === null ? null : chunkToWire(chunk, this.element);
        },
      },
    },
  };

  #chunks: Chunks | undefined;

  constructor() {
    super();
    this.format = 'time';
    dispatcherOf(this).invokers.create = () => this.#next();
  }

  /** The next buffer, or null at the end. As a generator, it is begun anew after each seek and stop. */
  abstract create(): Awaitable<Chunk | null> | Chunks;

  #next(): Awaitable<Chunk | null> {
    if (!this.#chunks) {
      const result = this.create();
      if (typeof (result as Partial<Chunks> | null)?.next !== 'function') return result as Chunk;
      this.#begin(result as Chunks);
    }
    const valueOf = (step: IteratorResult<Chunk>): Chunk | null => (step.done ? null : step.value);
    const step = this.#chunks!.next();
    return isThenable(step) ? step.then(valueOf) : valueOf(step);
  }

  #begin(chunks: Chunks): void {
    this.#chunks = chunks;
    const end = async (): Promise<void> => {
      this.#chunks = undefined;
      await chunks.return?.();
    };
    const dispatcher = dispatcherOf(this);
    this.signal.addEventListener(
      'abort',
      () => void end().catch((cause) => dispatcher.report('create', cause, false)),
    );
  }
}
