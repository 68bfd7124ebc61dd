// Parsers that read text. The result of each is the text that it read.
import { checkFunction, outOfRange, wrongType } from '../common/check';
import { nodeOf, Parser, type Scanner } from './parser';

function terminal<T = string>(scanner: Scanner, label: string, notation = `<${label}>`): Parser<T> {
  return new Parser({ kind: 'scan', scanner, label, notation });
}

function character(test: (character: string) => boolean): Scanner {
  return (input, offset) => {
    const code = input.codePointAt(offset);
    if (code === undefined) return -1;
    const found = String.fromCodePoint(code);
    return test(found) ? offset + found.length : -1;
  };
}

/** Exactly this text. */
export function token<const Text extends string>(text: Text): Parser<Text> {
  if (typeof text !== 'string') throw wrongType('text', 'a string', text);
  return new Parser(nodeOf(text));
}

/** One character, a whole code point, that passes `test`. Errors call it `label`. */
export function satisfy(test: (character: string) => boolean, label = 'character'): Parser<string> {
  checkFunction('test', test);
  return terminal(character(test), label);
}

/** One character from `first` to `last`. */
export function range(first: string, last: string): Parser<string> {
  const [low, high] = [first, last].map((bound) => {
    if (typeof bound === 'string' && [...bound].length === 1) return bound.codePointAt(0)!;
    throw outOfRange('a bound', 'one character', bound);
  }) as [number, number];
  const isWithin = (found: string): boolean =>
    found.codePointAt(0)! >= low && found.codePointAt(0)! <= high;
  return terminal(character(isWithin), `[${first}-${last}]`, `[${first}-${last}]`);
}

/** A copy of `pattern` that matches only at a given place. @internal */
export function stickyScanner(name: string, pattern: RegExp): Scanner {
  if (typeof pattern?.source !== 'string') throw wrongType(name, 'a RegExp', pattern);
  const sticky = new RegExp(pattern.source, `${pattern.flags.replace(/[gy]/g, '')}y`);
  return (input, offset) => {
    sticky.lastIndex = offset;
    return sticky.test(input) ? sticky.lastIndex : -1;
  };
}

/** What `pattern` matches right here. Errors call it `label`. */
export function regex(pattern: RegExp, label = String(pattern)): Parser<string> {
  return terminal(stickyScanner('pattern', pattern), label, String(pattern));
}

/** What a function of your own matches: for tokens that no pattern describes. */
export function scan(scanner: Scanner, label: string): Parser<string> {
  checkFunction('scanner', scanner);
  return terminal(scanner, label);
}

/** Any one character. */
export const any: Parser<string> = satisfy(() => true, 'any character');

/** Nothing. Always succeeds. */
export const empty: Parser<''> = token('');

/** The end of the input. */
export const end: Parser<''> = terminal(
  (input, offset) => (offset === input.length ? offset : -1),
  'end of input',
);

/** Reads nothing, and gives `value`. */
export function succeed<const T>(value: T): Parser<T> {
  return new Parser({ kind: 'succeed', value });
}

/** Never matches. Errors say that `expected` was. */
export function fail(expected: string): Parser<never> {
  return terminal(() => -1, expected);
}
