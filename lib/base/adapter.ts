import type { Bytes } from '../common/bytes';
import { checkOptions } from '../common/check';
import type { Time } from '../common/time';
import { newHandle } from '../core/runtime/wrappers';
import type { BufferFlag } from '../core/values/buffer-flags';
import { numberEncoder } from '../core/values/encode-scalar';
import { extrasToWire, toPacket, useDefaultLayout } from '../core/values/packet';
import { isSample, type Sample } from '../core/values/sample';
import { onlySample } from '../core/values/sample-batch';
import { native } from './addon';
import { allocate, checkSize, notEnough } from './bytes/memory';
import { scanWith, type ScanMatch } from './bytes/scan';

/** For `Adapter.push`. They take the place of those that a sample brings. */
export interface AdapterPushOptions {
  pts?: Time | null;
  dts?: Time | null;
  duration?: Time | null;
  /** Where the bytes lie in their stream. */
  offset?: number | bigint | null;
  flags?: readonly BufferFlag[];
}

const PUSH_OPTIONS = ['pts', 'dts', 'duration', 'offset', 'flags'] as const;
const NOTHING = new Uint8Array();
const checkOffset = numberEncoder('gint64', [0n, 2n ** 63n - 1n])!;

/**
 * Collects bytes as they come, and hands them out in other sizes. All that it returns is a copy.
 *
 * @example
 * ```ts
 * import { Adapter } from 'gst-node/base';
 *
 * using adapter = new Adapter();
 * adapter.push(Buffer.from('abc'));
 * adapter.push(Buffer.from('def'));
 * adapter.take(4).toString(); // => 'abcd'
 * adapter.available; // => 2
 * ```
 */
export class Adapter implements Disposable {
  readonly #handle = newHandle(native().newAdapter());
  // Counted here too, since asking would cost as much as a small take.
  #available = 0;
  #caps: string | null = null;

  /** How many bytes it holds. */
  get available(): number {
    return this.#available;
  }

  /** How many of them lie in one piece. */
  get availableFast(): number {
    return native().adapterAvailableFast(this.#handle.id);
  }

  /** Adds `data`, which you may change afterwards. With no bytes in it, that does nothing. */
  push(data: Bytes | Sample, options?: AdapterPushOptions): this {
    const given = checkOptions(options, PUSH_OPTIONS);
    const packet = toPacket('data', data, given);
    // Audio is cut anywhere, after which nothing could say where its planes lay.
    const isAudio = isSample(data) && data.audio !== null;
    const { bytes, pts, dts, duration, flags, extras } = isAudio
      ? useDefaultLayout(packet, data)
      : packet;
    const { offset } = given;
    const place =
      offset === undefined
        ? extras
        : { ...extras, offset: offset === null ? null : (checkOffset('offset', offset) as bigint) };
    this.#available = native().adapterPush(
      this.#handle.id,
      bytes,
      pts,
      dts,
      duration,
      flags,
      extrasToWire(place),
    );
    if (isSample(data)) this.#caps = data.caps?.toString() ?? null;
    return this;
  }

  /** The first bytes, which stay. */
  peek(size: number): Buffer {
    return this.copy(0, size);
  }

  /** The same, from `offset` on. */
  copy(offset: number, size: number): Buffer {
    this.#need(checkSize('offset', offset) + checkSize('size', size));
    const bytes = allocate(size);
    native().adapterCopy(this.#handle.id, bytes, offset, 0);
    return bytes;
  }

  /** Takes the first bytes out. */
  take(size: number): Buffer {
    const bytes = allocate(this.#need(checkSize('size', size)));
    native().adapterCopy(this.#handle.id, bytes, 0, size);
    this.#available -= size;
    return bytes;
  }

  /** The first bytes as a sample. It has times if a push began there, and the caps and metas that they came with. */
  peekSample(size: number): Sample {
    if (size === 0) throw new RangeError('Expected at least one byte for size, got 0');
    return this.#samples(size, true)[0]!;
  }

  /** The same, and takes them out. */
  takeSample(size: number): Sample {
    const sample = this.peekSample(size);
    this.flush(size);
    return sample;
  }

  /** The first bytes as samples, cut where they were pushed. */
  peekList(size: number): Sample[] {
    return this.#samples(size, false);
  }

  /** The same, and takes them out. */
  takeList(size: number): Sample[] {
    const samples = this.peekList(size);
    this.flush(size);
    return samples;
  }

  /** Drops the first bytes. */
  flush(size: number): this {
    native().adapterCopy(this.#handle.id, NOTHING, 0, this.#need(checkSize('size', size)));
    this.#available -= size;
    return this;
  }

  /** Drops all, and forgets its times. */
  clear(): this {
    native().adapterClear(this.#handle.id);
    [this.#available, this.#caps] = [0, null];
    return this;
  }

  /** Where four bytes first equal `pattern` under `mask`, or -1. */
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
    const { id } = this.#handle;
    return scanWith(
      (...args) => native().adapterScan(id, ...args),
      this.#available,
      mask,
      pattern,
      offset,
      size,
    );
  }

  /** The last PTS at or before the first byte, and the bytes since. With `offset`, the last before that. */
  prevPts(offset = 0): { pts: bigint | null; distance: number } {
    const [pts, distance] = this.#previous('pts', offset);
    return { pts, distance };
  }

  /** The same for the DTS. */
  prevDts(offset = 0): { dts: bigint | null; distance: number } {
    const [dts, distance] = this.#previous('dts', offset);
    return { dts, distance };
  }

  /** The same for the offset that was pushed. */
  prevOffset(): { offset: bigint | null; distance: number } {
    const [offset, distance] = this.#previous('offset', 0);
    return { offset, distance };
  }

  /** What the last push with the flag `discont` had, and the bytes taken since. */
  atDiscont(): { pts: bigint | null; dts: bigint | null; offset: bigint | null; distance: number } {
    const [pts, dts, offset, distance] = native().adapterDiscont(this.#handle.id);
    return { pts, dts, offset, distance };
  }

  /** Frees it now, not when the collector comes. */
  [Symbol.dispose](): void {
    if (!this.#handle.isClosed) this.clear().#handle.close();
  }

  #previous(what: 'pts' | 'dts' | 'offset', offset: number): [bigint | null, number] {
    return native().adapterPrevious(this.#handle.id, what, this.#need(checkSize('offset', offset)));
  }

  #samples(size: number, whole: boolean): Sample[] {
    return native()
      .adapterSamples(this.#handle.id, this.#need(checkSize('size', size)), whole, this.#caps)
      .map(([, batch]) => onlySample(batch, false));
  }

  #need(size: number): number {
    if (size <= this.#available) return size;
    throw this.#handle.isClosed ? this.#handle.closedError() : notEnough(size, this.#available);
  }
}
