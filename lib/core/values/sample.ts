import { GstError, messageOf } from '../../common/errors';
import { native } from '../runtime/addon';
import { resultOf } from '../runtime/mailbox';
import type { Id, Metas } from '../runtime/wire';
import { decodeBufferFlags, flagsOfCopy, type BufferFlag } from './buffer-flags';
import type { Caps, CapsInput } from './caps';
import { conversionSteps } from './convert';
import type { AudioInfo, Format, VideoInfo } from './format';
import { addMetas, decodeMeta, type MetaInput, type SampleMeta } from './meta';
import { packetToWire, useDefaultLayout, type Packet } from './packet';
import { Column, onlySample, type SampleTable } from './sample-batch';

/**
 * Whose the bytes are. `lent` ones are only read, and `output` ones are written for the pipeline.
 * `unseen` ones are the user's, who has not asked for them yet; `shared` ones have then been pushed.
 */
export type Access = 'owned' | 'unseen' | 'shared' | 'lent' | 'output';

/**
 * One buffer of a stream, with its timing and format.
 *
 * @example
 * ```ts
 * import { launch } from 'gst-node';
 *
 * await using pipeline = launch(
 *   'videotestsrc ! video/x-raw,format=RGB,width=321,height=2 ! appsink name=out',
 * );
 * await pipeline.play();
 * const sample = (await pipeline.element('out').pull())!;
 * sample.video?.planes; // => [{ offset: 0, stride: 964 }]
 * sample.packed().length; // => 321 * 2 * 3
 * ```
 */
export class Sample implements Disposable {
  // Nothing is read out of the table until it is asked for: most loops want only a part.
  readonly #table: SampleTable;
  readonly #row: number;
  readonly #start: number;
  readonly #format: Format;
  #data: Buffer | undefined;
  #access: Access;
  /** Set if the data is GStreamer's memory. */
  #loan: Id;
  /** Set once `addMeta` has been called: all its metas, and the added ones alone. */
  #written: { all: Metas; added: Metas } | undefined;
  #isReleased = false;

  /** @internal */
  constructor(
    table: SampleTable,
    row: number,
    start: number,
    format: Format,
    access: Access,
    data?: Buffer,
    loan: Id = 0,
  ) {
    if (format === undefined) throw new TypeError('Samples come from a pipeline, not from new');
    this.#table = table;
    this.#row = row;
    this.#start = start;
    this.#format = format;
    this.#access = access;
    this.#data = data;
    this.#loan = loan;
  }

  /** @internal */
  static formatOf(value: unknown): Format | undefined {
    return typeof value === 'object' && value !== null && #format in value
      ? value.#format
      : undefined;
  }

  /** @internal All that it came with. Bytes that cannot change are passed on with no copy. */
  static packetOf(sample: Sample): Packet {
    const [table, row, format] = [sample.#table, sample.#row, sample.#format];
    if (sample.#access === 'unseen') sample.#access = 'shared';
    const isShared =
      sample.#loan !== 0 && (sample.#access === 'shared' || sample.#access === 'lent');
    const bytes = (isShared ? sample.#data : undefined) ?? sample.data;
    const extras = {
      offset: sample.offset,
      offsetEnd: table.wide(row, Column.offsetEnd),
      caps: format.caps,
      segment: format.segment,
      metas: sample.#metas,
      planes: format.unusualPlanes(bytes.length),
      loan: isShared ? sample.#loan : 0,
    };
    const { pts, dts, duration } = sample;
    return { bytes, pts, dts, duration, flags: flagsOfCopy(table.flags(row)), extras };
  }

  /** @internal What `addMeta` has added. */
  static addedMetasOf(sample: Sample): Metas | undefined {
    return sample.#written?.added;
  }

  /** @internal Whether it is meant to replace bytes that came earlier, as a muxer's header is. */
  static isRewrite(sample: Sample): boolean {
    return sample.#table.isRewrite(sample.#row);
  }

  /** The bytes: yours to keep and change, unless the sample is borrowed. Throws once released. */
  get data(): Buffer {
    this.#checkNotReleased();
    if (this.#access === 'unseen') this.#access = 'owned';
    else if (this.#access === 'shared') this.#unshare();
    return (this.#data ??= this.#table.copy(this.#row, this.#start, this.#access !== 'owned'));
  }

  /** When to present it, in nanoseconds of its stream's own count. An encoder's may start anywhere. */
  get pts(): bigint | null {
    return this.#table.wide(this.#row, Column.pts);
  }

  /** When to decode it, in the same count. */
  get dts(): bigint | null {
    return this.#table.wide(this.#row, Column.dts);
  }

  /** How long it lasts, in nanoseconds. */
  get duration(): bigint | null {
    return this.#table.wide(this.#row, Column.duration);
  }

  /** Its place in the file, in nanoseconds, as `seek` and `position` count. */
  get streamTime(): bigint | null {
    return this.#timeInSegment(false);
  }

  /** When it is due on the pipeline's clock, in nanoseconds since the start or the last seek. */
  get runningTime(): bigint | null {
    return this.#timeInSegment(true);
  }

  /** What its element counts by: mostly the byte in a file, the video frame or the audio sample. */
  get offset(): bigint | null {
    return this.#table.wide(this.#row, Column.offset);
  }

  /** Marks such as `discont` and `delta-unit`. */
  get flags(): BufferFlag[] {
    return decodeBufferFlags(this.#table.flags(this.#row));
  }

  /** Null for a stream that has none. */
  get caps(): Caps | null {
    return this.#format.caps;
  }

  /** The true layout of a raw video frame, padding and crop included. Null for other media. */
  get video(): VideoInfo | null {
    return this.#format.video;
  }

  /** The layout of raw audio. Null for other media. */
  get audio(): AudioInfo | null {
    return this.#format.audio;
  }

  /** A copy of its metas. Those of other kinds cannot be read, but go with it all the same. */
  get meta(): SampleMeta {
    return decodeMeta(this.#metas);
  }

  /** Adds metas, which go wherever this sample does: with a push, or as the output of a transform. */
  addMeta(meta: MetaInput): this {
    this.#checkNotReleased();
    this.#written = {
      all: addMetas(this.#metas, meta, this.caps),
      added: addMetas(this.#written?.added ?? null, meta, this.caps),
    };
    return this;
  }

  /** A copy of the data with no padding between rows or planes, as image libraries want it. */
  packed(): Buffer {
    return this.#format.pack(this.data);
  }

  /**
   * A video frame in another size or format, or as `image/png` or `image/jpeg`. With only a width or
   * only a height, the picture keeps its shape.
   */
  async convert(caps: CapsInput): Promise<Sample> {
    const steps = conversionSteps(this.#format, caps);
    const packet = useDefaultLayout(Sample.packetOf(this), this);
    if (packet.bytes.length < this.#format.frameSize)
      throw new GstError(
        'not-enough-data',
        `A buffer of ${packet.bytes.length} bytes is too small for ${String(this.caps)}`,
      );
    const [, batch] = await resultOf(native().convertSample(packetToWire(packet), steps)).catch(
      (cause: unknown) => {
        const problem = `A frame of ${this.video!.format} cannot be converted to ${steps.at(-1)}: ${messageOf(cause)}`;
        throw new GstError('core/negotiation', problem);
      },
    );
    return onlySample(batch, false);
  }

  /** Gives the memory back now, not when the collector comes. `data` may be detached by this. */
  release(): void {
    const data = this.#data;
    [this.#data, this.#isReleased] = [undefined, true];
    if (data && (this.#loan !== 0 || this.#access !== 'owned'))
      native().returnBuffer(data.buffer, this.#loan);
  }

  /** @internal Makes borrowed memory Node's to free, as it is detached or collected. */
  endLoan(): void {
    if (this.#loan !== 0) native().release(this.#loan);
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

  get #metas(): Metas | null {
    return this.#written?.all ?? this.#table.metas(this.#row);
  }

  #checkNotReleased(): void {
    if (this.#isReleased)
      throw new GstError('closed', 'The sample was released. To keep borrowed data, copy it');
  }

  #timeInSegment(isRunningTime: boolean): bigint | null {
    const [{ segment }, pts] = [this.#format, this.pts];
    return segment && pts !== null ? native().timeIn(segment, pts, isRunningTime) : null;
  }

  /** What the user writes from now on must not show in the pipeline that has the same memory. */
  #unshare(): void {
    const shared = this.#data!;
    this.#data = Buffer.from(shared);
    native().returnBuffer(shared.buffer, this.#loan);
    [this.#access, this.#loan] = ['owned', 0];
  }
}

/** Whether `value` is a `Sample`. */
export function isSample(value: unknown): value is Sample {
  return Sample.formatOf(value) !== undefined;
}
