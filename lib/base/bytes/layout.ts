// Records of numbers, which cross into the addon all at once: as a cell of eight bytes for each field.
import { checkRecord, outOfRange, wrongType } from '../../common/check';
import { newCells, type Cells } from './memory';
import {
  scalarOf,
  type Scalar,
  type ScalarInput,
  type ScalarType,
  type ScalarValue,
} from './scalars';

/** The name and type of each field, in order. */
export type Fields = { readonly [name: string]: ScalarType };

/** A record as it is read. */
export type RecordOf<F extends Fields> = { -readonly [Name in keyof F]: ScalarValue<F[Name]> };

/** A record as it may be written. */
export type RecordInput<F extends Fields> = { readonly [Name in keyof F]: ScalarInput<F[Name]> };

const MAX_FIELDS = 1024;

type Field = Scalar & { readonly name: string };

/** Fills `records` from `first` up to `end`, from cells that start at that record. */
type Maker = (records: object[], first: number, end: number, ...cells: Cells) => void;

/** An object literal is several times quicker than setting each field by its name. */
function makerOf(fields: Field[]): Maker {
  const members = fields.map(({ name, view }, i) => `${JSON.stringify(name)}: v${view}[at + ${i}]`);
  const loop = `for (let at = 0; first < end; at += ${fields.length}) records[first++] = { ${members.join()} };`;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the names are quoted
    return new Function('records, first, end, v0, v1, v2', loop) as Maker;
  } catch {
    // The process forbids code from strings.
    return (records, first, end, ...cells) => {
      for (let at = 0; first < end;)
        records[first++] = Object.fromEntries(
          fields.map(({ name, view }) => [name, cells[view][at++]]),
        );
    };
  }
}

/** The fields of a record, with no padding between them. `layout()` makes one. */
export class Layout<F extends Fields = Fields> {
  readonly #fields: Field[];
  readonly #declared: F;
  readonly #size: number;
  /** @internal */
  readonly kinds: Uint8Array;
  /** @internal */
  readonly make: Maker;

  /** @internal */
  constructor(fields: F) {
    this.#declared = Object.freeze({ ...checkRecord('fields', fields) }) as F;
    this.#fields = Object.entries(this.#declared).map(([name, type]) => {
      // JS would put the first before all others, and take the second for no field at all.
      if (/^(\d+|__proto__)$/.test(name)) throw outOfRange('a field', 'a plain name', name);
      return { ...scalarOf(`fields.${name}`, type), name };
    });
    const { length } = this.#fields;
    if (length === 0 || length > MAX_FIELDS)
      throw outOfRange('fields', `1 to ${MAX_FIELDS} of them`, length);
    this.#size = this.#fields.reduce((sum, { size }) => sum + size, 0);
    this.kinds = Uint8Array.from(this.#fields, ({ kind }) => kind);
    this.make = makerOf(this.#fields);
  }

  /** @internal */
  static check(value: unknown): Layout {
    if (typeof value === 'object' && value !== null && #fields in value) return value;
    throw wrongType('layout', 'the result of layout()', value);
  }

  /** What it was made from. */
  get fields(): F {
    return this.#declared;
  }

  /** The bytes of one record. */
  get size(): number {
    return this.#size;
  }

  /** @internal */
  toCells(records: readonly unknown[]): Float64Array {
    const fields = this.#fields;
    const cells = newCells(records.length * fields.length);
    for (let at = 0; at < cells[0].length; at += fields.length) {
      const record = records[at / fields.length] as Record<string, unknown> | null;
      if (typeof record !== 'object' || record === null)
        throw wrongType('a record', 'an object', record);
      for (const [index, { name, view, check }] of fields.entries())
        cells[view][at + index] = check(name, record[name]);
    }
    return cells[0];
  }
}

/**
 * Describes a record, for `read`, `readMany`, `write` and `writeMany`. Make it once, and keep it.
 *
 * @example
 * ```ts
 * import { ByteReader, layout } from 'gst-node/base';
 *
 * const header = layout({ kind: 'uint8', size: 'uint16le' });
 * new ByteReader(Uint8Array.of(7, 0, 1)).read(header); // => { kind: 7, size: 256 }
 * ```
 */
export function layout<const F extends Fields>(fields: F): Layout<F> {
  return new Layout(fields);
}
