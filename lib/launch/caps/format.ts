// Writes caps. What it writes is also safe inside a link, where quotes protect nothing.
import { checkRecord, outOfRange, wrongType } from '../../common/check';
import { checkSpellable, spellScalar } from '../spelling';
import { wrap } from '../wrapped';
import { has, typeOf, type CapsData, type CapsEntry, type CapsValue } from './data';
import { isType, readScalar } from './scalars';

const WORD = /^[\w+./:-]+$/;
const MAX_DEPTH = 64;

function matching(name: string, pattern: RegExp, text: unknown): string {
  if (typeof text === 'string' && pattern.test(text)) return text;
  throw outOfRange(name, `text that matches ${String(pattern)}`, text);
}

const asString = (name: string, text: string): string =>
  WORD.test(text) && text !== 'NULL' ? text : wrap(checkSpellable(name, text));

function real(value: number): string {
  return Number.isFinite(value)
    ? String(value)
    : Number.isNaN(value)
      ? 'nan'
      : value > 0
        ? 'inf'
        : '-inf';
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
  if (has(value, 'type')) {
    if (!isType(value.type)) throw outOfRange(`${name}.type`, 'a type such as uint', value.type);
    const text = typeof value.value === 'number' ? real(value.value) : String(value.value);
    return `(${value.type})${matching(name, /^([\w+./:-]+|"(\\.|[^"\\!;])*"|\[[^!]*\])$/, text)}`;
  }
  if (typeof value === 'string') {
    const text = asString(name, value);
    return readScalar(text, null) === value ? text : `(string)${text}`;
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
export function spellField(name: string, value: unknown, isCast: boolean): string {
  if (typeof value === 'string' && (isCast || asString(name, value) === value))
    return asString(name, value);
  const text = write(name, value as CapsValue);
  return isCast ? text.replace(/^\(\w+\)/, '') : text;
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

/** The text of caps. */
export function formatCaps(caps: CapsData): string {
  if (!Array.isArray(caps?.structures)) throw wrongType('caps', 'data from parseCaps()', caps);
  if (caps.any) return 'ANY';
  return caps.structures.map(writeEntry).join(';') || 'EMPTY';
}
