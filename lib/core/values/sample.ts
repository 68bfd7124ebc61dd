import { GstError } from '../../common/errors';
import { native } from '../runtime/addon';
import type { Id, WireIn } from '../runtime/wire';
import { decodeBufferFlags, encodeBufferFlags, type BufferFlag } from './buffer-flags';
import type { Caps } from './caps';
import type { AudioInfo, Format, VideoInfo } from './format';
import type { SampleTable } from './sample-batch';

/** One buffer of a stream, with its timing and format. */
export class Sample implements Disposable {
  // Nothing is read out of the table until it is asked for: most loops want only a part.
  readonly #table: SampleTable;
  readonly #row: number;
  readonly #offset: number;
  readonly #format: Format;
  #data: Buffer | undefined;
  /** Set if the data is to be detached at release: the loan, or 0 for memory of Node's own. */
  #loan: Id | undefined;
  #isReleased = false;

  /** @internal */
  constructor(
    table: SampleTable,
    row: number,
    offset: number,
    format: Format,
    data: Buffer | undefined,
    loan: Id | undefined,
  ) {
    if (format === undefined) throw new TypeError('Samples come from a pipeline, not from new');
    this.#table = table;
    this.#row = row;
    this.#offset = offset;
    this.#format = format;
    this.#data = data;
    this.#loan = loan;
  }

  /** @internal */
  static formatOf(value: unknown): Format | undefined {
    return typeof value === 'object' && value !== null && #format in value
      ? value.#format
      : undefined;
  }

  /** The bytes: yours to keep and change, unless the sample is borrowed. Throws once released. */
  get data(): Buffer {
    if (this.#isReleased) {
      throw new GstError('closed', 'The sample was released. To keep borrowed data, copy it');
    }
    return (this.#data ??= this.#table.copy(this.#row, this.#offset, this.#loan !== undefined));
  }

  /** When to present it, in nanoseconds. */
  get pts(): bigint | null {
    return this.#table.time(this.#row, 0);
  }

  /** When to decode it, in nanoseconds. */
  get dts(): bigint | null {
    return this.#table.time(this.#row, 1);
  }

  /** How long it lasts, in nanoseconds. */
  get duration(): bigint | null {
    return this.#table.time(this.#row, 2);
  }

  /** Marks such as `discont` and `delta-unit`. */
  get flags(): BufferFlag[] {
    return decodeBufferFlags(this.#table.flags(this.#row));
  }

  /** Null for a stream that has none. */
  get caps(): Caps | null {
    return this.#format.caps;
  }

  /** The true layout of a raw video frame, padding included. Null for other media. */
  get video(): VideoInfo | null {
    return this.#format.video;
  }

  /** The layout of raw audio. Null for other media. */
  get audio(): AudioInfo | null {
    return this.#format.audio;
  }

  /** A copy of the data with no padding between rows or planes, as image libraries want it. */
  packed(): Buffer {
    return this.#format.pack(this.data);
  }

  /** Gives the memory back now, not when the collector comes. `data` may be detached by this. */
  release(): void {
    const data = this.#data;
    [this.#data, this.#isReleased] = [undefined, true];
    if (data && this.#loan !== undefined) native().returnBuffer(data.buffer, this.#loan);
  }

  /** @internal Makes borrowed memory Node's to free, as it is detached or collected. */
  endLoan(): void {
    if (!this.#loan) return;
    native().release(this.#loan);
    this.#loan = 0;
  }

  /** The same as `release()`. */
  [Symbol.dispose](): void {
    this.release();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): object {
    const { pts, dts, duration, flags, caps } = this;
    return { data: this.#isReleased ? null : this.data, pts, dts, duration, flags, caps };
  }
}

/** Whether `value` is a `Sample`. */
export function isSample(value: unknown): value is Sample {
  return Sample.formatOf(value) !== undefined;
}

/** A sample as the value of a property or an argument. */
export function sampleToWire({ data, pts, dts, duration, flags, caps }: Sample): WireIn {
  return [data, pts, dts, duration, encodeBufferFlags('flags', flags), caps?.toString() ?? null];
}
