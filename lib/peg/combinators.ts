// Parsers made of others.
import { checkFunction } from '../common/check';
import {
  nodeOf,
  Parser,
  type Hidden,
  type Match,
  type Node,
  type Pattern,
  type ResultOf,
} from './parser';

/** The results of a sequence, without the hidden ones. */
export type Shown<Parts extends readonly unknown[]> = Parts extends readonly [
  infer First,
  ...infer Rest,
]
  ? [ResultOf<First>] extends [Hidden]
    ? Shown<Rest>
    : [ResultOf<First>, ...Shown<Rest>]
  : Parts extends readonly []
    ? []
    : Exclude<ResultOf<Parts[number]>, Hidden>[];

/** Each in turn. The result is an array of theirs. */
export function seq<const Parts extends readonly Pattern[]>(...parts: Parts): Parser<Shown<Parts>> {
  return new Parser({ kind: 'seq', parts: parts.map(nodeOf) });
}

/** The first that matches. */
export function choice<const Parts extends readonly Pattern[]>(
  ...parts: Parts
): Parser<ResultOf<Parts[number]>> {
  return new Parser({ kind: 'choice', parts: parts.map(nodeOf) });
}

/** As many as there are, if any. A match of no text ends the repetition. */
export function repeat0<const P extends Pattern>(part: P): Parser<ResultOf<P>[]> {
  return new Parser({ kind: 'repeat', part: nodeOf(part), least: 0 });
}

/** As many as there are, and at least one. */
export function repeat1<const P extends Pattern>(part: P): Parser<ResultOf<P>[]> {
  return new Parser({ kind: 'repeat', part: nodeOf(part), least: 1 });
}

/** One or none, which gives null. */
export function optional<const P extends Pattern>(part: P): Parser<ResultOf<P> | null> {
  return new Parser({ kind: 'optional', part: nodeOf(part) });
}

/** Turns the result into another. To reject the match, return `match.fail(…)`. */
export function action<const P extends Pattern, T>(
  part: P,
  act: (value: ResultOf<P>, match: Match) => T,
): Parser<T> {
  checkFunction('act', act);
  return new Parser({ kind: 'action', part: nodeOf(part), act });
}

/** Matches only if the result passes `test`. Errors say that `expected` was. */
export function semantic<const P extends Pattern>(
  part: P,
  test: (value: ResultOf<P>) => boolean,
  expected = 'something else',
): Parser<ResultOf<P>> {
  checkFunction('test', test);
  return action(part, (value, match) => (test(value) ? value : match.fail(expected)));
}

/** Matches, but is left out of the result of a `seq`. */
export function hide(part: Pattern): Parser<Hidden> {
  return new Parser({ kind: 'hide', part: nodeOf(part) });
}

/** Looks ahead: matches no text, if `part` would match here. */
export function ensure(part: Pattern): Parser<Hidden> {
  return new Parser({ kind: 'lookahead', part: nodeOf(part), wanted: true });
}

/** Looks ahead: matches no text, unless `part` would match here. */
export function ensureNot(part: Pattern): Parser<Hidden> {
  return new Parser({ kind: 'lookahead', part: nodeOf(part), wanted: false });
}

const only = <T>(both: Parser<unknown[]>): Parser<T> => action(both, (kept) => kept[0] as T);

/** Two parts in turn, with the result of the first. */
export function keepLeft<const P extends Pattern>(left: P, right: Pattern): Parser<ResultOf<P>> {
  return only(seq(left, hide(right)));
}

/** Two parts in turn, with the result of the second. */
export function keepRight<const P extends Pattern>(left: Pattern, right: P): Parser<ResultOf<P>> {
  return only(seq(hide(left), right));
}

/** One or more items with separators between them. The result has only the items. */
export function separated1<const P extends Pattern>(
  item: P,
  separator: Pattern,
): Parser<ResultOf<P>[]> {
  const part: Pattern = item;
  const all = seq(part, repeat0(keepRight(separator, part)));
  return action(all, ([first, rest]) => [first, ...rest] as ResultOf<P>[]);
}

/** Any number of items with separators between them. The result has only the items. */
export function separated0<const P extends Pattern>(
  item: P,
  separator: Pattern,
): Parser<ResultOf<P>[]> {
  return action(optional(separated1(item, separator)), (items) => items ?? []);
}

/** Skips ASCII white space first. */
export function sp<const P extends Pattern>(part: P): Parser<ResultOf<P>> {
  return new Parser({ kind: 'skip', part: nodeOf(part) });
}

/**
 * Names a parser, for the printed grammar and for errors in it. With `memo`, its result at each place
 * is remembered, which keeps a grammar that backtracks linear.
 */
export function rule<const P extends Pattern>(
  name: string,
  part: P,
  options?: { memo?: boolean },
): Parser<ResultOf<P>> {
  return new Parser({ kind: 'rule', part: nodeOf(part), name, memo: options?.memo ?? false });
}

function lazy<T>(build: () => Parser<T>, isEager: boolean): Parser<T> {
  checkFunction('build', build);
  let built: Node | undefined;
  return new Parser({ kind: 'lazy', build: () => (built ??= nodeOf(build())), isEager });
}

/** A parser that is built at its first use, so that rules can refer to themselves. */
export function delay<T>(build: () => Parser<T>): Parser<T> {
  return lazy(build, false);
}

/** A parser that is built when the grammar is compiled, so that rules can refer to themselves. */
export function box<T>(build: () => Parser<T>): Parser<T> {
  return lazy(build, true);
}
