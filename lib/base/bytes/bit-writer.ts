import { checkBytes, type Bytes } from '../../common/bytes';
import { checkInteger, outOfRange, wrongType } from '../../common/check';
import { SAFE_BITS } from './bit-reader';
import { checkSize, type Memory } from './memory';
import { Output, type WriterOptions } from './output';

const bytesFor = (bits: number): number => Math.ceil(bits / 8);

/**
 * Writes bits, the highest first. A value that is refused writes nothing.
 *
 * @example
 * ```ts
 * import { BitWriter } from 'gst-node/base';
 *
 * const writer = new BitWriter().putBits(5, 3).putExpGolomb(3);
 * writer.toBuffer()[0]; // => 0b101_00100
 * ```
 */
export class BitWriter {
  readonly #output: Output;
  #pos = 0;
  #size = 0;

  /** Over your bytes, or with memory of its own, which grows unless it is `fixed`. */
  constructor(target?: Bytes | WriterOptions);
  /** Over your bytes. If they are `initialized`, they count as written, and can be patched. */
  constructor(bytes: Bytes, options?: { initialized?: boolean });
  constructor(target?: Bytes | WriterOptions, options?: { initialized?: boolean }) {
    this.#output = new Output(target, options);
    this.#size = this.#output.initialSize * 8;
  }

  /** How many bits have been written. */
  get size(): number {
    return this.#size;
  }

  /** The bit at which the next write starts. Set it back to write over bits, and to `size` to go on. */
  get pos(): number {
    return this.#pos;
  }

  set pos(pos: number) {
    this.#pos = checkInteger('pos', pos, 0, this.#size);
  }

  /** The bits of room from `pos` on, which is `Infinity` if it grows. */
  get remaining(): number {
    return this.#output.isFixed ? this.#output.memory.size * 8 - this.#pos : Infinity;
  }

  /** Writes a value in up to 64 bits. */
  putBits(value: number | bigint, count: number): this {
    checkInteger('count', count, 0, 64);
    if (typeof value !== 'bigint' && typeof value !== 'number')
      throw wrongType('value', 'an integer', value);
    const isInteger = typeof value === 'bigint' || Number.isSafeInteger(value);
    if (!isInteger || value < 0 || value >= 2 ** count)
      throw outOfRange('value', `an unsigned integer of ${count} bits`, value);
    if (count > 0) this.#room(count).focus().writeBits(this.#pos, count, BigInt(value));
    this.#pos += count;
    return this;
  }

  /** Writes bytes, at any bit. */
  putBytes(bytes: Bytes): this {
    const data = new Uint8Array(checkBytes('bytes', bytes));
    const memory = this.#room(data.length * 8);
    if (this.#pos % 8 !== 0) {
      for (const byte of data) this.putBits(byte, 8);
    } else if (data.length > 0) {
      memory.focus().writeData(this.#pos / 8, data);
      this.#pos += data.length * 8;
    }
    return this;
  }

  /** Writes an unsigned Exp-Golomb code, the `ue(v)` of H.264. */
  putExpGolomb(value: number): this {
    const code = checkInteger('value', value, 0, 2 ** SAFE_BITS - 2) + 1;
    const { length } = code.toString(2);
    this.#room(length * 2 - 1);
    return this.putBits(0, length - 1).putBits(code, length);
  }

  /** Writes a signed one, `se(v)`. */
  putSignedExpGolomb(value: number): this {
    const most = 2 ** (SAFE_BITS - 1) - 1;
    return this.putExpGolomb(
      checkInteger('value', value, -most, most) > 0 ? value * 2 - 1 : 0 - value * 2,
    );
  }

  /** Moves on. Bits that were never written are zero. */
  skip(count: number): this {
    this.#room(checkSize('count', count));
    this.#pos += count;
    return this;
  }

  /** Fills the present byte with zeros, or with ones. */
  alignBytes(bit: 0 | 1 = 0): this {
    const count = bytesFor(this.#pos) * 8 - this.#pos;
    return this.putBits(checkInteger('bit', bit, 0, 1) * (2 ** count - 1), count);
  }

  /** A copy of all that has been written. Zeros fill the last byte. */
  toBuffer(): Buffer {
    return this.#output.copy(bytesFor(this.#size));
  }

  /** Starts again, with nothing written. */
  reset(): this {
    this.#pos = this.#size = 0;
    return this;
  }

  /** Makes the next `count` bits part of what is written. New bytes start as zero. */
  #room(count: number): Memory {
    const [used, end] = [bytesFor(this.#size), bytesFor(this.#pos + count)];
    const memory = this.#output.reserve(used, end);
    const addon = memory.focus();
    if (end > used) addon.fillData(used, 0, end - used);
    this.#size = Math.max(this.#size, this.#pos + count);
    return memory;
  }
}
