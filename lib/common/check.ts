// Argument checks. Every bad argument is reported in one form: what was expected, for what, and
// what came.
import { maskPasswords } from './mask';

const MAX_SHOWN = 80;
/** The longest wait that `setTimeout` can count. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/** `text`, cut short if it would swamp a message. */
export function clip(text: string, length = MAX_SHOWN): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

/** A value as a message shows it. Runs none of the value's own code but a `constructor` getter. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(clip(maskPasswords(value)));
  if (typeof value === 'bigint') return `${clip(String(value))}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  const kind = (value.constructor as { name?: unknown } | undefined)?.name;
  const noun = typeof kind === 'string' && kind !== '' && kind !== 'Object' ? kind : 'object';
  return `${/^[aeio]/i.test(noun) ? 'an' : 'a'} ${noun}`;
}

/** The error for an argument of the wrong kind. */
export function wrongType(name: string, expected: string, value: unknown): TypeError {
  return new TypeError(`Expected ${expected} for ${name}, got ${show(value)}`);
}

/** The error for an argument of the right kind that is still not allowed. */
export function outOfRange(name: string, expected: string, value: unknown, hint = ''): RangeError {
  return new RangeError(`Expected ${expected} for ${name}, got ${show(value)}${hint}`);
}

/** A string that C can hold whole. */
export function checkString(name: string, value: unknown): string {
  if (typeof value !== 'string') throw wrongType(name, 'a string', value);
  const index = value.indexOf('\0');
  // The string itself is left out of the message, since it may be a password.
  if (index >= 0) {
    throw new RangeError(`Expected a string with no NUL for ${name}, got one at index ${index}`);
  }
  return value;
}

/** A boolean, and nothing that merely converts to one. */
export function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw wrongType(name, 'a boolean', value);
  return value;
}

/** Throws unless `value` can be called. */
export function checkFunction(name: string, value: unknown): void {
  if (typeof value !== 'function') throw wrongType(name, 'a function', value);
}

/** Whether `value` is an object whose keys are its content. Holds across realms. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A plain object. */
export function checkRecord(name: string, value: unknown): Record<string, unknown> {
  if (!isRecord(value)) throw wrongType(name, 'an object', value);
  return value;
}

/** An options argument, which may be left out. A key that is not in `known` is a mistake. */
export function checkOptions<T extends object>(
  options: T | undefined,
  known: readonly (keyof T & string)[],
): Partial<T> {
  if (options === undefined) return {};
  for (const key in checkRecord('options', options)) {
    if (!(known as readonly string[]).includes(key)) {
      throw wrongType('an option', `one of ${known.join(', ')}`, key);
    }
  }
  return options;
}

/** An `AbortSignal` of any realm, or none. */
export function checkSignal(value: unknown): AbortSignal | undefined {
  const signal = value as Partial<AbortSignal> | null | undefined;
  if (signal === undefined) return undefined;
  if (typeof signal?.throwIfAborted !== 'function') {
    throw wrongType('signal', 'an AbortSignal', value);
  }
  return signal as AbortSignal;
}

/** A wall-clock limit in milliseconds. */
export function checkTimeout(
  name: string,
  value: unknown,
  least = 0,
  most = MAX_TIMEOUT_MS,
): number {
  if (typeof value !== 'number') throw wrongType(name, 'a number', value);
  if (!(value >= least && value <= most)) {
    throw outOfRange(name, `a number from ${least} to ${most}`, value);
  }
  return value;
}

/** A finite number, within bounds if there are any. */
export function checkNumber(name: string, value: unknown, min = -Infinity, max = Infinity): number {
  if (typeof value === 'number' && value >= min && value <= max && Number.isFinite(value))
    return value;
  const isBounded = Number.isFinite(min) || Number.isFinite(max);
  const expected = isBounded ? `a number from ${min} to ${max}` : 'a finite number';
  throw (typeof value === 'number' ? outOfRange : wrongType)(name, expected, value);
}

/** An integer within bounds. */
export function checkInteger(name: string, value: unknown, min: number, max: number): number {
  if (Number.isInteger(value) && (value as number) >= min && (value as number) <= max)
    return value as number;
  const expected = `an integer from ${min} to ${max}`;
  throw (typeof value === 'number' ? outOfRange : wrongType)(name, expected, value);
}

/** One of a few words. */
export function checkChoice<T extends string>(
  name: string,
  value: unknown,
  choices: readonly T[],
): T {
  if (choices.includes(value as T)) return value as T;
  const expected = `one of ${choices.join(', ')}`;
  throw (typeof value === 'string' ? outOfRange : wrongType)(name, expected, value);
}
