// Reads the blocks that native/core/sample_batch.cc writes.
import { native } from '../runtime/addon';
import type { BatchWire, Id } from '../runtime/wire';
import { Format } from './format';
import { Sample } from './sample';

// A row is three 64-bit times, then the flags and the size as 32 bits each.
const ROW_BYTES = 32;
const NO_TIME = 2n ** 64n - 1n;

/** A row for each buffer, and then their bytes. */
export class SampleTable {
  readonly #block: ArrayBuffer;
  readonly #words: Uint32Array;
  #times: BigUint64Array | undefined;

  constructor(block: ArrayBuffer, count: number) {
    this.#block = block;
    this.#words = new Uint32Array(block, 0, count * 8);
  }

  time(row: number, column: 0 | 1 | 2): bigint | null {
    this.#times ??= new BigUint64Array(this.#block, 0, this.#words.length / 2);
    const time = this.#times[row * 4 + column]!;
    return time === NO_TIME ? null : time;
  }

  flags(row: number): number {
    return this.#words[row * 8 + 6]!;
  }

  size(row: number): number {
    return this.#words[row * 8 + 7]!;
  }

  /** A copy, so that no sample can spoil another. Memory to be detached cannot be the pool's. */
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
  shift(borrow: boolean): Sample {
    if (this.#row === this.#count) this.#begin(this.#batches.shift()!);
    const table = this.#table!;
    const row = this.#row++;
    const offset = this.#offset;
    this.#offset += table.size(row);
    if (this.#changes[0]?.[0] === row) this.#format = new Format(this.#changes.shift()![1]);
    if (this.#large === 0 || this.#row < this.#count) {
      return new Sample(table, row, offset, this.#format!, undefined, borrow ? 0 : undefined);
    }
    const [data, loan] = native().claimBuffer(this.#large, borrow);
    return new Sample(table, row, offset, this.#format!, data, loan);
  }

  clear(): void {
    while (!this.isEmpty) {
      if (this.#row === this.#count) this.#begin(this.#batches.shift()!);
      // The addon tells of each format once, so the last one is still needed.
      const change = this.#changes.at(-1);
      if (change) this.#format = new Format(change[1]);
      native().release(this.#large);
      this.#row = this.#count;
    }
  }

  #begin([block, count, changes, large]: BatchWire): void {
    this.#table = new SampleTable(block, count);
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
