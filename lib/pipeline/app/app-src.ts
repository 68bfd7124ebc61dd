import { Writable } from 'node:stream';

import type { WaitOptions } from '../../common/abort';
import { checkBytes, type Bytes } from '../../common/bytes';
import { checkOptions, checkSignal } from '../../common/check';
import { checkOptionalTime, type Time } from '../../common/time';
import { actionGuards } from '../../core/object/signals';
import type { Handle } from '../../core/runtime/handle';
import { registerClass } from '../../core/runtime/wrappers';
import { encodeBufferFlags, type BufferFlag } from '../../core/values/buffer-flags';
import { isSample, Sample } from '../../core/values/sample';
import { Element } from '../element';
import { endpoints } from './app-endpoint';
import { AppSrcWriter } from './app-src-writer';

/** For `AppSrc.push`. Raw video and audio with no times follow on from the buffer before. */
export interface PushOptions extends WaitOptions {
  pts?: Time | null;
  dts?: Time | null;
  duration?: Time | null;
  flags?: readonly BufferFlag[];
}

const PUSH_OPTIONS = ['pts', 'dts', 'duration', 'flags', 'signal'] as const;

/** Feeds a pipeline from JS. */
export class AppSrc extends Element {
  readonly #writer: AppSrcWriter;

  /** @internal */
  constructor(handle: Handle) {
    super(handle);
    endpoints.set(handle, (this.#writer = new AppSrcWriter(handle)));
    // That turns `block` off, so that the actions that push never wait.
    actionGuards.set(handle, () => this.#writer.format.refresh());
  }

  /**
   * Copies `data` into the stream at once, and resolves when there is room for more. Raw video takes
   * one frame at a time, padded as GStreamer pads it or packed. A sample brings its caps and times.
   */
  push(data: Bytes | Sample, options?: PushOptions): Promise<void> {
    // Not an async function, which would cost two more ticks for each buffer.
    try {
      const given = checkOptions(options, PUSH_OPTIONS);
      const signal = checkSignal(given.signal);
      const sample = isSample(data) ? data : undefined;
      const { pts = sample?.pts, dts = sample?.dts, duration = sample?.duration } = given;
      const { flags = sample?.flags } = given;
      const packet = {
        bytes: checkBytes('data', sample ? sample.data : data),
        pts: checkOptionalTime('pts', pts),
        dts: checkOptionalTime('dts', dts),
        duration: checkOptionalTime('duration', duration),
        flags: flags === undefined ? 0 : encodeBufferFlags('flags', flags),
      };
      if (packet.bytes.length === 0) throw new RangeError('Expected some bytes for data, got none');
      signal?.throwIfAborted();
      this.#writer.checkOpen();
      if (sample) packet.bytes = this.#bytesOf(sample);
      return this.#writer.push(packet, signal);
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
      const end = bytes.length - (bytes.length % (writer.format.layout?.audio?.bytesPerFrame ?? 1));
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

  #bytesOf(sample: Sample): Uint8Array {
    const { format } = this.#writer;
    if (sample.caps) format.useCaps(sample.caps);
    // A decoder may pad its frames in a way of its own, which the caps do not tell.
    const isPlain = format.layout?.hasLayoutOf(Sample.formatOf(sample)!) ?? true;
    return isPlain ? sample.data : sample.packed();
  }
}

registerClass('AppSrc', AppSrc);
