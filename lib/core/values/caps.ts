import { checkString, isRecord, outOfRange, show, wrongType } from '../../common/check';
import { GstError } from '../../common/errors';
import { checkParsable } from '../../common/limits';
import { native } from '../runtime/addon';
import type { StructureWire } from '../runtime/wire';
import { decodeStructure } from './decode';
import { encodeStructure } from './encode';
import { rememberCapsTypes } from './infer';
import type { Fields, Structure, ValueInput } from './value';

/** @inline */
interface StructureInput {
  name: string;
  /** An array is a choice among its values. */
  fields?: { readonly [key: string]: ValueInput };
  features?: readonly string[];
}

/** Caps, their text, or one structure or several as plain data. */
export type CapsInput = Caps | string | StructureInput | readonly StructureInput[];

/** One of the alternatives of caps. */
export interface CapsStructure extends Structure {
  /** Such as `memory:GLMemory`. Empty for ordinary memory. */
  features: string[];
}

const TRUSTED = Symbol('trusted');
const FEATURE = /^([A-Za-z]+:[A-Za-z][A-Za-z\d]*|ANY)$/;

function read(wire: StructureWire): Structure {
  const structure = decodeStructure(wire);
  rememberCapsTypes(structure);
  return structure;
}

function featuresText(name: string, features: unknown): string {
  if (!Array.isArray(features)) throw wrongType(name, 'an array of strings', features);
  for (const feature of features as unknown[]) {
    if (!FEATURE.test(checkString(name, feature)) || (feature === 'ANY' && features.length > 1))
      throw outOfRange(name, 'features such as "memory:GLMemory", or "ANY" alone', feature);
  }
  return features.join(', ');
}

function fromStructures(name: string, structures: unknown[]): string {
  return native().capsFromStructures(
    Array.from(structures, (structure) => [
      encodeStructure(name, structure, true),
      featuresText(`${name}.features`, (structure as StructureInput).features ?? []),
    ]),
  );
}

/**
 * A set of media formats. Immutable, and in need of no disposal.
 *
 * @example
 * ```ts
 * import { Caps } from 'gst-node';
 *
 * const caps = new Caps('audio/x-raw,rate=[8000,48000],channels={1,2}');
 * caps.fields.rate; // => { min: 8000, max: 48000 }
 * caps.intersect('audio/x-raw,rate=96000').isEmpty; // => true
 * ```
 */
export class Caps {
  readonly #text: string;
  #parsed: [StructureWire, features: string][] | undefined;

  /** Throws a `GstError` with the code `syntax` for text that is not caps. */
  constructor(caps: CapsInput);
  /** @internal */
  constructor(text: string, trust: typeof TRUSTED);
  constructor(caps: CapsInput, trust?: typeof TRUSTED) {
    this.#text = trust === TRUSTED ? (caps as string) : capsText('caps', caps);
  }

  /** @internal */
  static textOf(value: unknown): string | undefined {
    return typeof value === 'object' && value !== null && #text in value ? value.#text : undefined;
  }

  /** The alternatives, in order of preference. A list of allowed values is an array. */
  get structures(): CapsStructure[] {
    return this.#structures.map(([structure, features]) => ({
      ...read(structure),
      features: features.split(/, */).filter((name) => !/^(memory:SystemMemory)?$/.test(name)),
    }));
  }

  /** The media type of the first alternative, such as `video/x-raw`. Null if there is none. */
  get name(): string | null {
    return this.isAny || this.isEmpty ? null : /^[^,;(]*/.exec(this.#text)![0];
  }

  /** The fields of the first alternative. */
  get fields(): Fields {
    const [first] = this.#structures;
    return first ? read(first[0]).fields : {};
  }

  /** Whether these allow every format. */
  get isAny(): boolean {
    return this.#text === 'ANY';
  }

  /** Whether these allow no format. */
  get isEmpty(): boolean {
    return this.#text === 'EMPTY';
  }

  /** Whether these allow exactly one format. */
  get isFixed(): boolean {
    return native().isCapsFixed(this.#text);
  }

  /** The formats that both allow, in the order of these. */
  intersect(other: CapsInput): Caps {
    return trustedCaps(native().intersectCaps(this.#text, capsText('other', other)));
  }

  /** Whether `superset` allows every format that these do. */
  isSubset(superset: CapsInput): boolean {
    return native().isCapsSubset(this.#text, capsText('superset', superset));
  }

  /** Whether both allow the same formats, however they are written. */
  equals(other: CapsInput): boolean {
    const text = capsText('other', other);
    return native().isCapsSubset(this.#text, text) && native().isCapsSubset(text, this.#text);
  }

  /** The first format that these allow. */
  fixate(): Caps {
    if (this.isAny || this.isEmpty) {
      throw new GstError('core/caps', `${this.#text} caps have no first format to fix on`);
    }
    return trustedCaps(native().fixateCaps(this.#text));
  }

  /** GStreamer's text form. */
  toString(): string {
    return this.#text;
  }

  /** The same. */
  toJSON(): string {
    return this.#text;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Caps <${this.#text}>`;
  }

  /** Parsed once. Each caller gets objects of its own, which it may change. */
  get #structures(): [StructureWire, features: string][] {
    // A buffer can be taken out of what the addon gives only once.
    if (/\((buffer|sample)\)/.test(this.#text)) return native().capsStructures(this.#text);
    return (this.#parsed ??= native().capsStructures(this.#text));
  }
}

/** Wraps text that GStreamer itself wrote. */
export function trustedCaps(text: string): Caps {
  return new Caps(text, TRUSTED);
}

/** Whether `value` is a `Caps`. */
export function isCaps(value: unknown): value is Caps {
  return Caps.textOf(value) !== undefined;
}

/** The text of an argument that stands for caps. */
export function capsText(name: string, value: unknown): string {
  if (isRecord(value)) return fromStructures(name, [value]);
  if (Array.isArray(value)) return fromStructures(name, value);
  const known = Caps.textOf(value);
  if (known !== undefined) return known;
  if (typeof value !== 'string') throw wrongType(name, 'caps or their text', value);
  const text = checkParsable(name, value);
  try {
    return native().normalizeCaps(text);
  } catch (error) {
    const reason = (error as Error).message;
    throw new GstError('syntax', `Cannot read ${show(text)} as caps for ${name}: ${reason}`);
  }
}
