import { Writable } from 'node:stream';

import type { WaitOptions } from '../../common/abort';
import type { Bytes } from '../../common/bytes';
import { checkInteger, checkOptions, checkSignal } from '../../common/check';
import type { Time } from '../../common/time';
import { actionGuards } from '../../core/object/actions';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import type { Id } from '../../core/runtime/wire';
import { registerClass } from '../../core/runtime/wrappers';
import type { BufferFlag } from '../../core/values/buffer-flags';
import type { MetaInput } from '../../core/values/meta';
import { addMetaOption, toPacket, useDefaultLayout } from '../../core/values/packet';
import type { Sample } from '../../core/values/sample';
import { Element } from '../element';
import { endpoints } from './app-endpoint';
import { AppSrcWriter } from './app-src-writer';

/** For `AppSrc.push`. Raw video and audio with no times follow on from the buffer before. */
export interface PushOptions extends WaitOptions {
  pts?: Time | null;
  dts?: Time | null;
  duration?: Time | null;
  flags?: readonly BufferFlag[];
  /** Added to those that a sample brings. */
  meta?: MetaInput;
}

const PUSH_OPTIONS = ['pts', 'dts', 'duration', 'flags', 'meta', 'signal'] as const;
/** Node 20 has no larger external buffer. */
const MAX_ALLOCATION = 2 ** 31 - 1;

/**
 * Feeds a pipeline from JS.
 *
 * @example
 * ```ts
 * import { launch } from 'gst-node';
 *
 * await using pipeline = launch(`
 *   appsrc name=in caps=video/x-raw,format=GRAY8,width=64,height=48,framerate=25/1
 *   ! videoconvert ! vp8enc ! webmmux ! filesink location=fade.webm`);
 * await pipeline.play();
 * for (let n = 0; n < 25; n++) await pipeline.element('in').push(Buffer.alloc(64 * 48, n * 10));
 * await pipeline.finish();
 * ```
 */
export class AppSrc extends Element {
  readonly #writer: AppSrcWriter;
  /** The loan behind each buffer that `allocate` has made. */
  #allocations: WeakMap<object, Id> | undefined;

  /** @internal */
  constructor(handle: Handle) {
    super(handle);
    endpoints.set(handle, (this.#writer = new AppSrcWriter(handle)));
    // That turns `block` off, so that the actions that push never wait.
    actionGuards.set(handle, () => this.#writer.format.refresh());
  }

  /**
   * Memory to fill and `push` with no copy: by default one frame of raw video. It may hold what was
   * pushed earlier. A push detaches it.
   */
  allocate(size?: number): Buffer {
    const wanted = size === undefined ? this.#writer.format.layout?.frameSize || undefined : size;
    if (wanted === undefined)
      throw new TypeError('Expected a size, since the caps are not those of raw video');
    const [data, loan] = native().allocate(
      this.#writer.open(),
      checkInteger('size', wanted, 1, MAX_ALLOCATION),
    );
    (this.#allocations ??= new WeakMap()).set(data, loan);
    return data;
  }

  /**
   * Takes `data` at once, and resolves when there is room for more. Raw video takes one frame at a
   * time, padded as GStreamer pads it or packed. A sample brings all that it came with.
   *
   * @throws `GstError` `state` after the end of the stream, or a stop.
   * @throws `RangeError` for raw video that is not one frame.
   */
  push(data: Bytes | Sample, options?: PushOptions): Promise<void> {
    // Not an async function, which would cost two more ticks for each buffer.
    try {
      const given = checkOptions(options, PUSH_OPTIONS);
      const signal = checkSignal(given.signal);
      const writer = this.#writer;
      const packet = useDefaultLayout(toPacket('data', data, given), data);
      if (packet.bytes.length === 0) throw new RangeError('Expected some bytes for data, got none');
      if (given.meta !== undefined)
        addMetaOption(packet, given.meta, writer.format.caps ?? writer.format.layout?.caps ?? null);
      signal?.throwIfAborted();
      writer.checkOpen();
      if (packet.extras?.caps) writer.format.useCaps(packet.extras.caps);
      const loan = this.#allocations?.get(data);
      if (loan === undefined) return writer.push(packet, signal);
      (packet.extras ??= {}).loan = loan;
      const room = writer.push(packet, signal);
      native().returnBuffer((data as Buffer).buffer, loan);
      return room;
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  /** Ends the stream, after all that was pushed. May be called again. */
  end(): void {
    this.#writer.open();
    this.#writer.end();
  }

  /** A Node stream whose chunks are pushed, and whose end ends the stream. */
  writable(): Writable {
    const writer = this.#writer;
    writer.open();
    // A byte stream is cut anywhere, but raw audio must go in as whole frames.
    let partial: Buffer = Buffer.alloc(0);
    const write = async (chunk: Buffer): Promise<void> => {
      const bytes = partial.length > 0 ? Buffer.concat([partial, chunk]) : chunk;
      const audio = writer.format.layout?.audio;
      const unit = audio?.layout === 'interleaved' ? audio.bytesPerFrame : 1;
      const end = bytes.length - (bytes.length % unit);
      partial = Buffer.from(bytes.subarray(end));
      if (end > 0) await this.push(bytes.subarray(0, end));
    };
    const final = async (): Promise<void> => {
      // Refused, with a message that says what a whole frame is.
      if (partial.length > 0) await this.push(partial);
      this.end();
    };
    return new Writable({
      write: (chunk: Buffer, _, done) => void write(chunk).then(() => done(), done),
      final: (done) => void final().then(() => done(), done),
    });
  }
}

registerClass('AppSrc', AppSrc);
