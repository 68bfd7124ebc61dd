import type { Bytes } from '../../common/bytes';
import { checkInteger } from '../../common/check';
import { Layout, type Fields, type RecordOf } from './layout';
import {
  allocate,
  checkSize,
  Memory,
  newCells,
  notEnough,
  type Cells,
  type CellView,
} from './memory';
import { ScalarReader, type ScalarArrays } from './scalar-methods';
import { scalarOf, type ScalarType } from './scalars';
import { scanWith, type ScanMatch } from './scan';
import { decodeString, unitOf, type Encoding } from './strings';

/** Records cross in batches of this many fields, which stay in the processor's cache. */
const BATCH_CELLS = 4096;
/** More objects than this would exhaust the heap, which cannot be caught. */
const MAX_RECORDS = 2 ** 24;

let batch: Cells | undefined;

/**
 * Reads from bytes, without copying them. A read past the end throws `not-enough-data`, and stays.
 *
 * @example
 * ```ts
 * import { ByteReader } from 'gst-node/base';
 *
 * const reader = new ByteReader(Uint8Array.of(1, 0, 104, 105, 0));
 * reader.getUint16BE(); // => 256
 * reader.getStringUtf8(); // => 'hi'
 * reader.getUint8(); // throws not-enough-data
 * ```
 */
export class ByteReader extends ScalarReader {
  readonly #memory: Memory;
  #pos = 0;

  constructor(bytes: Bytes) {
    super();
    this.#memory = new Memory(bytes);
  }

  /** How many bytes there are in all. */
  get size(): number {
    return this.#memory.size;
  }

  /** Where the next read starts. */
  get pos(): number {
    return this.#pos;
  }

  set pos(pos: number) {
    if (checkSize('pos', pos) > this.size) throw notEnough(pos - this.#pos, this.remaining);
    this.#pos = pos;
  }

  /** How many bytes are left. */
  get remaining(): number {
    return this.#memory.size - this.#pos;
  }

  /** Moves on. */
  skip(size: number): this {
    this.#pos += this.#need(checkSize('size', size));
    return this;
  }

  /** The next bytes, as a view of the same memory. */
  getData(size: number): Buffer {
    const data = this.peekData(size);
    this.#pos += size;
    return data;
  }

  /** The same, and stays where it is. */
  peekData(size: number): Buffer {
    return this.#memory.view(this.#pos, this.#need(checkSize('size', size)));
  }

  /** A copy of the next bytes. */
  dupData(size: number): Buffer {
    return Buffer.from(this.getData(size));
  }

  /** A reader of the next bytes alone. */
  getSubReader(size: number): ByteReader {
    return new ByteReader(this.getData(size));
  }

  /** The same, and stays where it is. */
  peekSubReader(size: number): ByteReader {
    return new ByteReader(this.peekData(size));
  }

  /** How far from `pos` four bytes first equal `pattern` under `mask`, or -1. Does not move. */
  maskedScanUint32(mask: number, pattern: number, offset?: number, size?: number): number {
    return this.maskedScanUint32Peek(mask, pattern, offset, size)?.offset ?? -1;
  }

  /** The same, with what is there. */
  maskedScanUint32Peek(
    mask: number,
    pattern: number,
    offset?: number,
    size?: number,
  ): ScanMatch | null {
    return scanWith(
      (start, ...rest) => this.#memory.focus().scanBytes(this.#pos + start, ...rest),
      this.remaining,
      mask,
      pattern,
      offset,
      size,
    );
  }

  /** Reads `count` numbers in one call. */
  getArray<Type extends ScalarType>(type: Type, count: number): ScalarArrays[Type] {
    const { kind, size, Array } = scalarOf('type', type);
    const length = this.#need(checkSize('count', count) * size);
    // Not zeroed first, which would take as long as the reading.
    const items = new Array(allocate(count * Array.BYTES_PER_ELEMENT, true).buffer as ArrayBuffer);
    this.#memory.focus().readArray(kind, this.#pos, items);
    this.#pos += length;
    return items as ScalarArrays[Type];
  }

  /** Reads a record in one call. */
  read<F extends Fields>(layout: Layout<F>): RecordOf<F> {
    return this.readMany(layout, 1)[0]!;
  }

  /** Reads `count` records. */
  readMany<F extends Fields>(layout: Layout<F>, count: number): RecordOf<F>[] {
    const { kinds, size, make } = Layout.check(layout);
    this.#need(checkSize('count', count) * size);
    const records = new Array<object>(checkInteger('count', count, 0, MAX_RECORDS));
    const [numbers, signed, unsigned] = (batch ??= newCells(BATCH_CELLS));
    const most = Math.floor(BATCH_CELLS / kinds.length);
    for (let done = 0; done < count; done += most) {
      const length = Math.min(most, count - done);
      this.#memory.focus().readRecords(kinds, this.#pos + done * size, length, numbers);
      make(records, done, done + length, numbers, signed, unsigned);
    }
    this.#pos += count * size;
    return records as RecordOf<F>[];
  }

  /** @internal */
  protected readScalar(kind: number, view: CellView, size: number, step: number): number | bigint {
    this.#need(size);
    const value = this.#memory.read(kind, view, this.#pos);
    this.#pos += step;
    return value;
  }

  /** @internal */
  protected readString(encoding: Encoding, moves: boolean): string {
    const size = this.#stringSize(encoding);
    const text = decodeString(encoding, this.peekData(size - unitOf(encoding)));
    if (moves) this.#pos += size;
    return text;
  }

  /** @internal */
  protected skipString(encoding: Encoding): this {
    return this.skip(this.#stringSize(encoding));
  }

  #stringSize(encoding: Encoding): number {
    const size = this.#memory.focus().stringSize(this.#pos, this.remaining, unitOf(encoding));
    if (size === 0) throw notEnough('a string with its terminator', this.remaining);
    return size;
  }

  #need(size: number): number {
    if (size > this.#memory.size - this.#pos) throw notEnough(size, this.remaining);
    return size;
  }
}
