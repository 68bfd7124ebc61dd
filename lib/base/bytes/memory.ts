// The bytes under a reader or writer.
//
// Getting at the bytes of a typed array costs the addon more than reading them, so it remembers where
// the last one's are. V8 never moves them, and frees them only by detaching or shrinking their buffer,
// or when nothing holds it. So each call comes straight after a check, through `focus`.
import { checkBytes } from '../../common/bytes';
import { checkInteger } from '../../common/check';
import { GstError } from '../../common/errors';
import { native } from '../addon';

/** GStreamer's readers and writers count in 32 bits. */
export const MAX_SIZE = 2 ** 32 - 1;

// The true length, whatever a subclass or an own property claims.
const lengthOf = Function.prototype.call.bind(
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is bound at each call
  Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Uint8Array.prototype), 'length')!.get!,
) as (bytes: Uint8Array) => number;

/** Which view holds a value: that of doubles, or of signed or unsigned 64-bit integers. */
export type CellView = 0 | 1 | 2;

/** Three views of the same cells, of eight bytes each. */
export type Cells = [numbers: Float64Array, signed: BigInt64Array, unsigned: BigUint64Array];

/** Room for this many values. */
export function newCells(count: number): Cells {
  const numbers = new Float64Array(new ArrayBuffer(count * 8));
  return [numbers, new BigInt64Array(numbers.buffer), new BigUint64Array(numbers.buffer)];
}

// The `Registers` of native/base/bytes.cc: a kind and a position, and then a value.
const registers = newCells(2);
const [numbers, signed, unsigned] = registers;
const request = new Uint32Array(numbers.buffer);
let readScalar: (() => void) | undefined;

let made = 0;
let inFocus = 0;

/** The error for a read past the end. */
export function notEnough(wanted: number | string, left: number, unit = 'bytes'): GstError {
  return new GstError('not-enough-data', `Wanted ${wanted}, but only ${left} ${unit} are left`);
}

/** A count or a position. */
export const checkSize = (name: string, value: unknown): number =>
  checkInteger(name, value, 0, Number.MAX_SAFE_INTEGER);

/** An uninitialised Buffer, or a `limit` error. A small one shares its memory, unless it is `alone`. */
export function allocate(size: number, alone = false): Buffer {
  try {
    if (size <= MAX_SIZE) return alone ? Buffer.allocUnsafeSlow(size) : Buffer.allocUnsafe(size);
  } catch {
    // Out of memory, or over Node's own limit.
  }
  throw new GstError('limit', `There is no room for ${size} bytes in one buffer`);
}

/** Bytes of a fixed size. */
export class Memory {
  readonly size: number;
  readonly #bytes: Uint8Array;
  // A number, since a reference would keep the last one's buffer from the collector.
  readonly #serial = ++made;

  constructor(bytes: unknown) {
    this.#bytes = checkBytes('bytes', bytes);
    this.size = lengthOf(this.#bytes);
    if (this.size > MAX_SIZE) throw new GstError('limit', 'The buffer is 4 GiB or more');
  }

  /** The addon, with these bytes in focus. */
  focus(): ReturnType<typeof native> {
    this.#check();
    return native();
  }

  /** Reads one value. */
  read(kind: number, view: CellView, pos: number): number | bigint {
    this.#check();
    request[0] = kind;
    request[1] = pos;
    readScalar!();
    return view === 0 ? numbers[1]! : view === 1 ? signed[1]! : unsigned[1]!;
  }

  /** Writes one value, which fits. */
  write(kind: number, view: CellView, pos: number, value: number | bigint): void {
    request[0] = kind;
    request[1] = pos;
    registers[view][1] = value;
    this.focus().writeScalar();
  }

  /** A part of the same memory. */
  view(pos: number, size: number): Buffer {
    this.focus();
    return Buffer.from(this.#bytes.buffer, this.#bytes.byteOffset + pos, size);
  }

  /** Whether writing here could change `other`. */
  overlaps(other: ArrayBufferView): boolean {
    return other.buffer === this.#bytes.buffer;
  }

  #check(): void {
    if (lengthOf(this.#bytes) < this.size)
      throw new TypeError('The buffer is detached, or has shrunk');
    if (inFocus !== this.#serial) this.#takeFocus();
  }

  #takeFocus(): void {
    if (!readScalar) native().useRegisters(numbers);
    readScalar ??= native().readScalar;
    native().focus(this.#bytes);
    inFocus = this.#serial;
  }
}
