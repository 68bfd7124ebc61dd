// Reads a grammar as ambiguous: a choice takes every branch, and a repetition every count.
import { wrongType } from '../common/check';
import { HIDDEN, nodeOf, REJECTED, skipBlanks } from './parser';
import type { Node, Pattern, ResultOf } from './parser';
import { explainOverflow, leftRecursion, Run } from './run';

/** One way to read the start of a text. */
export interface Parse<T> {
  value: T;
  /** The text that is left. */
  rest: string;
}

type Reading = [value: unknown, end: number];

/** The recursive rules that are under way, innermost first. */
interface Trail {
  node: Node;
  offset: number;
  depth: number;
  outer: Trail | undefined;
}

/**
 * Every run of steps that `isComplete` accepts, longest first. `next` gives the ways to take step
 * `index`. With a stack of its own, since a repetition can be as long as the text.
 */
function* chains(
  offset: number,
  next: (index: number, offset: number) => Iterator<Reading> | undefined,
  isComplete: (count: number) => boolean,
): Generator<[values: unknown[], end: number], void, void> {
  const values: unknown[] = [];
  const stack = [{ offset, ways: next(0, offset) }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const way = top.ways?.next();
    if (way && !way.done) {
      const [value, end] = way.value;
      stack.push({ offset: end, ways: next(values.push(value), end) });
    } else {
      if (isComplete(values.length)) yield [[...values], top.offset];
      stack.pop();
      values.pop();
    }
  }
}

function* readings(
  node: Node,
  run: Run,
  offset: number,
  trail?: Trail,
): Generator<Reading, void, void> {
  const of = (part: Node, at = offset): Generator<Reading, void, void> =>
    readings(part, run, at, trail);
  switch (node.kind) {
    case 'scan': {
      const end = node.scanner(run.input, offset);
      if (end >= offset && end <= run.input.length) yield [run.input.slice(offset, end), end];
      return;
    }
    case 'succeed':
      return yield [node.value, offset];
    case 'seq': {
      const { parts } = node;
      const next = (index: number, at: number): Iterator<Reading> | undefined =>
        parts[index] && of(parts[index], at);
      for (const [values, end] of chains(offset, next, (count) => count === parts.length)) {
        yield [values.filter((value) => value !== HIDDEN), end];
      }
      return;
    }
    case 'choice':
      for (const part of node.parts) yield* of(part);
      return;
    case 'repeat': {
      const { part, least } = node;
      const next = function* (index: number, at: number): Generator<Reading, void, void> {
        for (const reading of of(part, at)) if (reading[1] > at || index < least) yield reading;
      };
      return yield* chains(offset, next, (count) => count >= least);
    }
    case 'optional':
      yield* of(node.part);
      return yield [null, offset];
    case 'hide':
      for (const [, end] of of(node.part)) yield [HIDDEN, end];
      return;
    case 'lookahead':
      if (!of(node.part).next().done === node.wanted) yield [HIDDEN, offset];
      return;
    case 'action':
      for (const [value, end] of of(node.part)) {
        [run.start, run.end] = [offset, end];
        const result = node.act(value as never, run);
        if (result !== REJECTED) yield [result, end];
      }
      return;
    case 'skip':
      return yield* of(node.part, skipBlanks(run.input, offset));
    case 'rule':
      return yield* of(node.part);
    case 'lazy': {
      for (let at = trail; at?.offset === offset; at = at.outer) {
        if (at.node === node) throw leftRecursion(node.build());
      }
      const depth = trail?.depth ?? 0;
      run.checkDepth(depth, offset);
      yield* readings(node.build(), run, offset, { node, offset, depth: depth + 1, outer: trail });
    }
  }
}

/**
 * Every way to read the start of `text`, found as you ask for them. With `complete`, all of it.
 *
 * @example
 * ```ts
 * import { choice, parseAll } from 'gst-node/peg';
 *
 * Array.from(parseAll(choice('a', 'ab'), 'abc'), ({ value }) => value); // => ['a', 'ab']
 * ```
 */
export function* parseAll<const P extends Pattern>(
  grammar: P,
  text: string,
  options?: { complete?: boolean },
): Generator<Parse<ResultOf<P>>, void> {
  if (typeof text !== 'string') throw wrongType('text', 'a string', text);
  try {
    for (const [value, end] of readings(nodeOf(grammar), new Run(text), 0)) {
      if (options?.complete && end < text.length) continue;
      yield { value: value as ResultOf<P>, rest: text.slice(end) };
    }
  } catch (error) {
    throw explainOverflow(error);
  }
}
