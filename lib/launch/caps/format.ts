// Writes caps. Strings are escaped in full, since inside a link quotes protect nothing.
import { checkRecord, outOfRange, wrongType } from '../../common/check';
import { checkSpellable, spellScalar } from '../spelling';
import { wrap } from '../wrapped';
import {
  has,
  typeOf,
  type CapsData,
  type CapsEntry,
  type CapsValue,
  type TypedValue,
} from './data';
import { toPortable } from './portable';
import { isReadDifferently, isType, readScalar } from './scalars';

const WORD = /^[\w+./:-]+$/;
/** An int where GLib was built with glibc 2.38 or later, and elsewhere a string. */
const BINARY = /^\s*[+-]?0b[01]+$/i;
const MAX_DEPTH = 64;

function matching(name: string, pattern: RegExp, text: unknown): string {
  if (typeof text === 'string' && pattern.test(text)) return text;
  throw outOfRange(name, `text that matches ${String(pattern)}`, text);
}

const asString = (name: string, text: string): string =>
  WORD.test(text) && text !== 'NULL' ? text : wrap(checkSpellable(name, text));

/** Whether every version takes `text`, the spelling of `value`, for that string without a cast. */
function isAlwaysString(text: string, value: string): boolean {
  // In a link, newer versions guess the type from the string as it is without its escapes.
  const unescaped = readScalar(`"${value}"`, null) ?? '';
  return readScalar(text, null) === value && typeof unescaped === 'string' && !BINARY.test(value);
}

function real(value: number): string {
  return Number.isFinite(value)
    ? String(value)
    : Number.isNaN(value)
      ? 'nan'
      : value > 0
        ? 'inf'
        : '-inf';
}

function unambiguous(name: string, text: string, type: string): string {
  if (!isReadDifferently(text, type)) return text;
  throw outOfRange(name, `a ${type} that every version of GStreamer reads alike`, text);
}

/** Whether the first bracket is closed by the last character, so that nothing can follow the value. */
function isOneBracket(text: string): boolean {
  let depth = 0;
  for (const { 0: bracket, index } of text.matchAll(/[[\]]/g)) {
    depth += bracket === '[' ? 1 : -1;
    if (depth === 0) return index === text.length - 1;
  }
  return false;
}

function writeTyped(name: string, { type, value }: TypedValue): string {
  if (!isType(type)) throw outOfRange(`${name}.type`, 'a type such as uint', type);
  const text = typeof value === 'number' ? real(value) : String(value);
  matching(name, /^([\w+./:-]+|"(\\.|[^"\\!;])*"|\[[^!]*\])$/, text);
  if (text[0] === '[' && !isOneBracket(text)) throw outOfRange(name, 'one value in [ ]', text);
  // Only 1.28 and later know the short name.
  return `(${type === 'caps' ? 'GstCaps' : type})${unambiguous(name, text, type)}`;
}

function write(name: string, value: CapsValue, depth = 0): string {
  if (depth > MAX_DEPTH) throw outOfRange(name, `no more than ${MAX_DEPTH} levels`, value);
  const all = (items: CapsValue[]): string =>
    items.map((item) => write(name, item, depth + 1)).join(',');
  if (value === null) return 'NULL';
  if (Array.isArray(value)) return `{${all(value)}}`;
  if (has(value, 'array')) return `<${all(value.array)}>`;
  if (has(value, 'min')) {
    const ends = [value.min, value.max, ...(value.step === undefined ? [] : [value.step])];
    // Both ends must be of one type, so 0 beside 0.5 is a double too.
    const isReal = ends.some((end) => typeOf(end) === 'double');
    return `[${all(ends.map((end) => (isReal && typeof end === 'number' ? { type: 'double', value: end } : end)))}]`;
  }
  if (has(value, 'type')) return writeTyped(name, value);
  if (typeof value === 'string') {
    const text = asString(name, value);
    return isAlwaysString(text, value) ? text : `(string)${text}`;
  }
  if (typeof value === 'bigint') return `(gint64)${value}`;
  if (typeof value === 'number' && typeOf(value) === 'double') {
    return Number.isInteger(value) ? `(double)${value}` : real(value);
  }
  const scalar = spellScalar(name, value);
  if (scalar === undefined) throw wrongType(name, 'a value that caps can hold', value);
  return scalar;
}

/**
 * A parameter as the value of a field. A string that is one word is read as if typed there, so
 * "30/1" is a fraction; any other stays a string. After a cast, the cast gives the type.
 */
export function spellField(name: string, value: unknown, cast: string | undefined): string {
  if (typeof value === 'string') {
    const text = asString(name, value);
    if (cast !== undefined) return unambiguous(name, text, cast);
    const isWord = text === value && !BINARY.test(text);
    if (isWord && !isReadDifferently(text, typeOf(readScalar(text, null)!))) return text;
  }
  const text = write(name, value as CapsValue);
  return cast === undefined ? text : text.replace(/^\(\w+\)/, '');
}

function writeEntry({ name, features = [], fields = {} }: CapsEntry): string {
  const title = matching('a structure name', /^[A-Za-z][\w+./:-]*$/, name);
  const list = features.map((feature) =>
    matching('a feature', /^([A-Za-z]*:[A-Za-z][A-Za-z\d]*|ANY)$/, feature),
  );
  const assignments = Object.entries(checkRecord('fields', fields)).map(
    ([key, value]) => `,${matching('a field name', WORD, key)}=${write(key, value as CapsValue)}`,
  );
  return title + (list.length > 0 ? `(${list.join(',')})` : '') + assignments.join('');
}

/** The text of caps, for anywhere but a link. */
export function writeCaps(caps: CapsData): string {
  if (!Array.isArray(caps?.structures)) throw wrongType('caps', 'data from parseCaps()', caps);
  if (caps.any) return 'ANY';
  return caps.structures.map(writeEntry).join(';') || 'EMPTY';
}

/** The text of caps, which means the same to every version of GStreamer, in a link or out of one. */
export function formatCaps(caps: CapsData): string {
  return toPortable(writeCaps(caps));
}
