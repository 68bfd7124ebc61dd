// Reads the blocks that native/values/sample_batch.cc writes.
import { native } from '../runtime/addon';
import type { BatchWire, Id, Metas } from '../runtime/wire';
import { Format } from './format';
import { Sample } from './sample';

// A row is five 64-bit numbers, then the flags and the size as 32 bits each.
const ROW_BYTES = 48;
const NONE = 2n ** 64n - 1n;
/** As in native/values/sample_batch.h. */
const REWRITE = 1;

/** The 64-bit numbers of a row. */
export const Column = { pts: 0, dts: 1, duration: 2, offset: 3, offsetEnd: 4 } as const;

/** A row for each buffer, and then their bytes. */
export class SampleTable {
  readonly #block: ArrayBuffer;
  readonly #words: Uint32Array;
  readonly #metas: Map<number, Metas> | undefined;
  #wides: BigUint64Array | undefined;

  constructor([block, count, , , metas]: BatchWire) {
    this.#block = block;
    this.#words = new Uint32Array(block, 0, (count * ROW_BYTES) / 4);
    if (metas.length > 0) this.#metas = new Map(metas);
  }

  wide(row: number, column: (typeof Column)[keyof typeof Column]): bigint | null {
    this.#wides ??= new BigUint64Array(this.#block, 0, this.#words.length / 2);
    const value = this.#wides[(row * ROW_BYTES) / 8 + column]!;
    return value === NONE ? null : value;
  }

  flags(row: number): number {
    return this.#words[(row * ROW_BYTES) / 4 + 10]!;
  }

  size(row: number): number {
    return this.#words[(row * ROW_BYTES) / 4 + 11]!;
  }

  isRewrite(row: number): boolean {
    return (this.flags(row) & REWRITE) !== 0;
  }

  metas(row: number): Metas | null {
    return this.#metas?.get(row) ?? null;
  }

  /** A copy, so that no sample can corrupt another. Memory to be detached cannot come from Buffer's pool. */
  copy(row: number, offset: number, isDetachable: boolean): Buffer {
    const size = this.size(row);
    const data = isDetachable ? Buffer.allocUnsafeSlow(size) : Buffer.allocUnsafe(size);
    data.set(new Uint8Array(this.#block, offset, size));
    return data;
  }
}

/** The samples of one stream, handed out one by one from the batches in which they cross. */
export class SampleQueue {
  /** The batches after the one that is being read. */
  readonly #batches: BatchWire[] = [];
  #table: SampleTable | undefined;
  #changes: BatchWire[2] = [];
  #format: Format | undefined;
  #large: Id = 0;
  #count = 0;
  #row = 0;
  #offset = 0;

  get isEmpty(): boolean {
    return this.#row === this.#count && this.#batches.length === 0;
  }

  add(batch: BatchWire): void {
    this.#batches.push(batch);
  }

  /** For a queue that is not empty. */
  shift(borrow: boolean, isOutput = false): Sample {
    if (this.#row === this.#count) this.#begin(this.#batches.shift()!);
    const table = this.#table!;
    const row = this.#row++;
    const offset = this.#offset;
    this.#offset += table.size(row);
    if (this.#changes[0]?.[0] === row) this.#format = new Format(this.#changes.shift()![1]);
    if (this.#large === 0 || this.#row < this.#count) {
      return new Sample(table, row, offset, this.#format!, borrow ? 'lent' : 'owned');
    }
    const [data, loan] = native().claimBuffer(this.#large, borrow);
    const access = isOutput ? 'output' : borrow ? 'lent' : loan === 0 ? 'owned' : 'unseen';
    return new Sample(table, row, offset, this.#format!, access, data, loan);
  }

  clear(): void {
    while (!this.isEmpty) {
      if (this.#row === this.#count) this.#begin(this.#batches.shift()!);
      // The addon sends each format only once, so the last one is still needed.
      const change = this.#changes.at(-1);
      if (change) this.#format = new Format(change[1]);
      native().release(this.#large);
      this.#row = this.#count;
    }
  }

  #begin(batch: BatchWire): void {
    const [, count, changes, large] = batch;
    this.#table = new SampleTable(batch);
    this.#changes = changes;
    this.#large = large;
    this.#count = count;
    this.#row = 0;
    this.#offset = count * ROW_BYTES;
  }
}

/** The sample of a batch of one. */
export function onlySample(batch: BatchWire, borrow: boolean): Sample {
  const queue = new SampleQueue();
  queue.add(batch);
  return queue.shift(borrow);
}
