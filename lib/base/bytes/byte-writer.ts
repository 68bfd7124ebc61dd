import { checkBytes, type Bytes } from '../../common/bytes';
import { checkInteger, wrongType } from '../../common/check';
import type { native } from '../addon';
import { Layout, type Fields, type RecordInput } from './layout';
import { checkSize } from './memory';
import { Output, type WriterOptions } from './output';
import { ScalarWriter } from './scalar-methods';
import { scalarOf, type Scalar, type ScalarInput, type ScalarType } from './scalars';
import { encodeString, type Encoding } from './strings';

/** `values` as the typed array of their kind. */
function toArray(
  { size, Array: Kind, check }: Scalar,
  values: ArrayLike<unknown>,
): ArrayBufferView {
  if (values instanceof Kind && size === Kind.BYTES_PER_ELEMENT) return values;
  const isList = Array.isArray(values) || (ArrayBuffer.isView(values) && 'length' in values);
  if (!isList) throw wrongType('values', 'an array or a typed array', values);
  const items = new Kind(checkInteger('values.length', values.length, 0, 2 ** 29));
  for (let at = 0; at < items.length; at++) items[at] = check(`values[${at}]`, values[at]);
  return items;
}

/**
 * Writes numbers, strings and data. A value that is refused writes nothing.
 *
 * @example
 * ```ts
 * import { ByteWriter } from 'gst-node/base';
 *
 * const writer = new ByteWriter().putUint16BE(256).putStringUtf8('hi');
 * writer.toBuffer().toString('hex'); // => '0100686900'
 * ```
 */
export class ByteWriter extends ScalarWriter {
  readonly #output: Output;
  #pos = 0;
  #size = 0;

  /** With memory of its own, which grows unless it is `fixed`. */
  constructor(options?: WriterOptions);
  /** Over your bytes. If they are `initialized`, they count as written, and can be patched. */
  constructor(bytes: Bytes, options?: { initialized?: boolean });
  constructor(target?: Bytes | WriterOptions, options?: { initialized?: boolean }) {
    super();
    this.#output = new Output(target, options);
    this.#size = this.#output.initialSize;
  }

  /** How many bytes have been written. */
  get size(): number {
    return this.#size;
  }

  /** Where the next write starts. Set it back to patch a length, and to `size` to go on. */
  get pos(): number {
    return this.#pos;
  }

  set pos(pos: number) {
    this.#pos = checkInteger('pos', pos, 0, this.#size);
  }

  /** The room from `pos` on, which is `Infinity` if it grows. */
  get remaining(): number {
    return this.#output.isFixed ? this.#output.memory.size - this.#pos : Infinity;
  }

  /** Writes bytes. */
  putData(bytes: Bytes): this {
    const given = checkBytes('bytes', bytes);
    const data = this.#output.memory.overlaps(given) ? new Uint8Array(given) : given;
    if (data.length === 0) return this;
    this.#room(data.length).writeData(this.#pos, data);
    return this.#advance(data.length);
  }

  /** Writes one byte `size` times. */
  fill(value: number, size: number): this {
    checkInteger('value', value, 0, 255);
    if (checkSize('size', size) > 0) this.#room(size).fillData(this.#pos, value, size);
    return this.#advance(size);
  }

  /** Writes many numbers in one call. */
  putArray<Type extends ScalarType>(type: Type, values: ArrayLike<ScalarInput<Type>>): this {
    const scalar = scalarOf('type', type);
    const given = checkBytes('values', toArray(scalar, values));
    const items = this.#output.memory.overlaps(given) ? new Uint8Array(given) : given;
    const size = (items.length / scalar.Array.BYTES_PER_ELEMENT) * scalar.size;
    if (size > 0) this.#room(size).writeArray(scalar.kind, this.#pos, items);
    return this.#advance(size);
  }

  /** Writes a record in one call. */
  write<F extends Fields>(layout: Layout<F>, record: RecordInput<F>): this {
    return this.writeMany(layout, [record]);
  }

  /** Writes many records in one call. */
  writeMany<F extends Fields>(layout: Layout<F>, records: readonly RecordInput<F>[]): this {
    const { kinds, size } = Layout.check(layout);
    if (!Array.isArray(records)) throw wrongType('records', 'an array', records);
    const cells = layout.toCells(records);
    const count = cells.length / kinds.length;
    if (count > 0) this.#room(count * size).writeRecords(kinds, this.#pos, count, cells);
    return this.#advance(count * size);
  }

  /** A copy of all that has been written. */
  toBuffer(): Buffer {
    return this.#output.copy(this.#size);
  }

  /** Starts again, with nothing written. */
  reset(): this {
    this.#pos = this.#size = 0;
    return this;
  }

  /** @internal */
  protected writeScalar(type: ScalarType, value: unknown): this {
    const { kind, view, size, check } = scalarOf('type', type);
    const checked = check('value', value);
    this.#output.reserve(this.#size, this.#pos + size).write(kind, view, this.#pos, checked);
    return this.#advance(size);
  }

  /** @internal */
  protected writeString(encoding: Encoding, text: unknown): this {
    return this.putData(encodeString(encoding, text));
  }

  #room(size: number): ReturnType<typeof native> {
    return this.#output.reserve(this.#size, this.#pos + size).focus();
  }

  #advance(size: number): this {
    this.#pos += size;
    this.#size = Math.max(this.#size, this.#pos);
    return this;
  }
}
