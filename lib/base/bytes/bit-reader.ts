import type { Bytes } from '../../common/bytes';
import { checkInteger } from '../../common/check';
import { GstError } from '../../common/errors';
import { checkSize, Memory, notEnough } from './memory';

/** The most bits that a number holds exactly. */
export const SAFE_BITS = 53;

/**
 * Reads bits, the highest first. A read past the end throws `not-enough-data`, and stays.
 *
 * @example
 * ```ts
 * import { BitReader } from 'gst-node/base';
 *
 * const reader = new BitReader(Uint8Array.of(0b101_00100));
 * reader.getBits(3); // => 5
 * reader.getExpGolomb(); // => 3
 * ```
 */
export class BitReader {
  readonly #memory: Memory;
  #pos = 0;

  constructor(bytes: Bytes) {
    this.#memory = new Memory(bytes);
  }

  /** How many bits there are in all. */
  get size(): number {
    return this.#memory.size * 8;
  }

  /** The bit at which the next read starts. */
  get pos(): number {
    return this.#pos;
  }

  set pos(pos: number) {
    this.#need(checkSize('pos', pos) - this.#pos);
    this.#pos = pos;
  }

  /** How many bits are left. */
  get remaining(): number {
    return this.size - this.#pos;
  }

  /** Moves on. */
  skip(count: number): this {
    this.#pos += this.#need(checkSize('count', count));
    return this;
  }

  /** Moves on to the start of a byte, unless it is at one. */
  skipToByte(): this {
    return this.skip(this.remaining % 8);
  }

  /** Reads up to 53 bits. */
  getBits(count: number): number {
    const value = this.peekBits(count);
    this.#pos += count;
    return value;
  }

  /** The same, and stays where it is. */
  peekBits(count: number): number {
    return this.#peek(checkInteger('count', count, 0, SAFE_BITS), false) as number;
  }

  /** Reads up to 64 bits. */
  getBits64(count: number): bigint {
    const value = this.peekBits64(count);
    this.#pos += count;
    return value;
  }

  /** The same, and stays where it is. */
  peekBits64(count: number): bigint {
    return this.#peek(checkInteger('count', count, 0, 64), true) as bigint;
  }

  /** Reads an unsigned Exp-Golomb code, the `ue(v)` of H.264. */
  getExpGolomb(): number {
    const count = Math.min(SAFE_BITS, this.remaining);
    const head = this.peekBits(count);
    const zeros = head === 0 ? count : count - head.toString(2).length;
    if (zeros === SAFE_BITS)
      throw new GstError('limit', 'The Exp-Golomb code is too long for a number');
    this.#need(zeros * 2 + 1);
    return this.skip(zeros).getBits(zeros + 1) - 1;
  }

  /** Reads a signed one, `se(v)`. */
  getSignedExpGolomb(): number {
    const code = this.getExpGolomb();
    return code % 2 === 1 ? (code + 1) / 2 : 0 - code / 2;
  }

  #peek(count: number, asBigint: boolean): number | bigint {
    this.#need(count);
    return this.#memory.focus().readBits(this.#pos, count, asBigint);
  }

  #need(count: number): number {
    if (count > this.remaining) throw notEnough(count, this.remaining, 'bits');
    return count;
  }
}
