// How a property's value is read, in two steps, and how one is written so as to survive both.
//
// The parser strips double quotes and backslashes, which leaves the *literal*. Then the property's
// type reads the literal; for a string, `NULL` is null and a second pair of quotes is unwrapped.
import { wrongType } from '../common/check';
import { writeCaps } from './caps/format';
import type { CapsData, Fraction } from './caps/data';
import { checkSpellable, spellScalar } from './spelling';
import { unwrap, wrap } from './wrapped';

/** A value that a description can spell. */
export type Spellable =
  string | number | bigint | boolean | null | Fraction | CapsData | URL | readonly string[];

const BARE = /^[\w%*+,./:=@~-]+$/;
const PLACEHOLDER = /^\$([A-Za-z_]\w*)$/;

/** Drops backslashes, except within double quotes. */
export function unescape(text: string): string {
  if (!text.includes('\\')) return text;
  let result = '';
  let isQuoted = false;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '\\' && !isQuoted) at++;
    else if (text[at] === '"' && (!isQuoted || text[at - 1] !== '\\')) isQuoted = !isQuoted;
    result += text[at] ?? '';
  }
  return result;
}

const isQuoted = (text: string): boolean => text[0] === '"' && text.endsWith('"');

/** The first step. */
export function literalOf(raw: string): string {
  return unescape(isQuoted(raw) ? raw.slice(1, -1) : raw);
}

/** The second step, for a string. Undefined if GStreamer refuses the literal. */
export function stringOf(literal: string): string | null | undefined {
  if (literal === 'NULL') return null;
  return isQuoted(literal) ? unwrap(literal) : literal;
}

/** Both steps, keeping a literal that the second refuses. */
export function valueOf(raw: string): string | null {
  const literal = literalOf(raw);
  const value = stringOf(literal);
  return value === undefined ? literal : value;
}

/** The name of the parameter that a raw value stands for, if it is `$name` or `"$name"`. */
export function placeholderIn(raw: string): string | undefined {
  return PLACEHOLDER.exec(isQuoted(raw) ? raw.slice(1, -1) : raw)?.[1];
}

/** Text whose first step gives `literal`, or else a string of the same meaning. */
export function spellLiteral(literal: string): string {
  if (BARE.test(literal)) return literal;
  if (PLACEHOLDER.test(literal)) return `\\${literal}`;
  // A backslash before the closing quote lets the token run on, however it is escaped itself.
  const safe = literal.endsWith('\\') ? wrap(literal) : literal;
  return `"${safe.replace(/["\\]/g, '\\$&')}"`;
}

/** `value` as text, or undefined if the language has none for it. */
export function spell(name: string, value: unknown): string | undefined {
  if (value === null) return 'NULL';
  if (typeof value === 'string') {
    checkSpellable(name, value);
    return spellLiteral(stringOf(value) === value ? value : wrap(value));
  }
  if (Array.isArray(value)) {
    const areNicks = value.every((item) => typeof item === 'string' && /^[\w-]+$/.test(item));
    return areNicks ? value.join('+') || '0' : undefined;
  }
  const scalar = spellScalar(name, value);
  if (scalar !== undefined || typeof value !== 'object') return scalar;
  // A URL, and the Caps class of the main entry point, are their JSON.
  const text = (value as Partial<URL>).toJSON?.();
  if (typeof text === 'string') return spell(name, text);
  return 'structures' in value ? spellLiteral(writeCaps(value as CapsData)) : undefined;
}

/** The same, or an error that calls the value `name`. */
export function spellOrThrow(name: string, value: unknown): string {
  const text = spell(name, value);
  if (text === undefined) throw wrongType(name, 'a value that a description can spell', value);
  return text;
}

/** `value` as the text of a property's value, which reads back unchanged and stays one value. */
export function quote(value: Spellable): string {
  return spellOrThrow('value', value);
}
