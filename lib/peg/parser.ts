// A grammar is data. `compile` runs it fast, `parseAll` explores it and `toEbnf` prints it.
import { wrongType } from '../common/check';
import type { Span } from '../common/span';

/** What an action knows of the text that its parser matched. Valid only during the call. */
export interface Match {
  readonly start: number;
  readonly end: number;
  /** The text from `start` to `end`. */
  readonly text: string;
  /** The span of the match, or of another stretch of the input. */
  span(start?: number, end?: number): Span;
  /** Return this from the action to reject the match. `expected` goes into the error. */
  fail(expected: string): never;
}

/** Gives the end of a match that starts at `offset`, or -1. */
export type Scanner = (input: string, offset: number) => number;

/** @internal */
export type Node =
  | { kind: 'scan'; scanner: Scanner; label: string; notation: string }
  | { kind: 'succeed'; value: unknown }
  | { kind: 'seq' | 'choice'; parts: Node[] }
  | { kind: 'repeat'; part: Node; least: 0 | 1 }
  | { kind: 'optional' | 'hide'; part: Node }
  | { kind: 'lookahead'; part: Node; wanted: boolean }
  | { kind: 'action'; part: Node; act: (value: never, match: Match) => unknown }
  | { kind: 'skip'; part: Node }
  | { kind: 'rule'; part: Node; name: string; memo: boolean }
  | { kind: 'lazy'; build: () => Node; isEager: boolean };

/** A piece of grammar whose result is a `T`. */
export class Parser<T> {
  /** Only for the type checker. */
  declare readonly result?: { value: T };
  /** @internal */
  readonly node: Node;

  /** @internal */
  constructor(node: Node) {
    this.node = node;
  }
}

/** A parser, or a string that stands for its `token`. */
export type Pattern<T = unknown> = Parser<T> | (T & string);

/** The result of a pattern. */
export type ResultOf<P> = P extends Parser<infer T> ? T : P;

/** The result of `hide`, which `seq` leaves out. */
export interface Hidden {
  readonly isHidden: true;
}

/** @internal */
export const HIDDEN: Hidden = Object.freeze({ isHidden: true });

/** @internal */
export const REJECTED = Symbol('rejected');

/** How deep recursive rules may nest. It keeps any input from overflowing the stack. @internal */
export const MAX_DEPTH = 256;

/** @internal */
export function nodeOf(pattern: unknown): Node {
  if (pattern instanceof Parser) return pattern.node;
  if (typeof pattern !== 'string') throw wrongType('parser', 'a parser or a string', pattern);
  const label = JSON.stringify(pattern);
  const scanner: Scanner = (input, at) =>
    input.startsWith(pattern, at) ? at + pattern.length : -1;
  return { kind: 'scan', scanner, label, notation: label };
}

/** ASCII white space. @internal */
export function skipBlanks(input: string, offset: number): number {
  let at = offset;
  for (; at < input.length; at++) {
    const code = input.charCodeAt(at);
    if (code !== 32 && (code < 9 || code > 13)) break;
  }
  return at;
}
