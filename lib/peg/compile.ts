// Turns a grammar into nested closures.
import { wrongType } from '../common/check';
import type { GstError } from '../common/errors';
import { toNotation } from './ebnf';
import { HIDDEN, nodeOf, REJECTED, skipBlanks } from './parser';
import type { Node, Pattern, ResultOf } from './parser';
import { explainOverflow, leftRecursion, Run } from './run';

/** Gives the end of the match and leaves its result in `run.value`, or gives -1. */
type Step = (run: Run, offset: number) => number;
type NodeOf<Kind> = Node & { kind: Kind };

/** How an attempt to parse turned out. `offset` is the furthest place that was reached. */
export type Outcome<T> =
  { ok: true; value: T } | { ok: false; offset: number; expected: string[]; error: GstError };

/** A grammar that is ready to run. Both methods read the whole text. */
export interface CompiledParser<T> {
  /** Throws a `GstError` with the code `syntax` and a span. */
  parse(text: string): T;
  tryParse(text: string): Outcome<T>;
}

function sequence(steps: Step[]): Step {
  return (run, offset) => {
    // The first apart, since most sequences fail there and need no array.
    let at = steps.length > 0 ? steps[0]!(run, offset) : offset;
    if (at < 0) return -1;
    const values = steps.length === 0 || run.value === HIDDEN ? [] : [run.value];
    for (let i = 1; i < steps.length; i++) {
      if ((at = steps[i]!(run, at)) < 0) return -1;
      if (run.value !== HIDDEN) values.push(run.value);
    }
    run.value = values;
    return at;
  };
}

function firstOf(steps: Step[]): Step {
  return (run, offset) => {
    for (const step of steps) {
      const end = step(run, offset);
      if (end >= 0) return end;
    }
    return -1;
  };
}

function repetition(step: Step, least: number): Step {
  return (run, offset) => {
    const values = [];
    let at = offset;
    for (let end = step(run, at); end > at || (end === at && values.length < least);) {
      values.push(run.value);
      end = step(run, (at = end));
    }
    run.value = values;
    return values.length >= least ? at : -1;
  };
}

function lookahead(step: Step, { part, wanted }: NodeOf<'lookahead'>): Step {
  let label: string | undefined;
  return (run, offset) => {
    run.muted++;
    const isFound = step(run, offset) >= 0;
    run.muted--;
    run.value = HIDDEN;
    if (isFound === wanted) return offset;
    return run.miss(offset, (label ??= `${wanted ? '' : 'anything but '}${toNotation(part)}`));
  };
}

function memoised(step: Step, node: Node): Step {
  return (run, offset) => {
    run.memos ??= new Map();
    let memo = run.memos.get(node);
    if (!memo) run.memos.set(node, (memo = new Map<number, [number, unknown]>()));
    // What failed inside a lookahead left no note of what was expected, so it is kept apart.
    const key = run.muted > 0 ? -offset - 1 : offset;
    let known = memo.get(key);
    if (!known) memo.set(key, (known = [step(run, offset), run.value]));
    run.value = known[1];
    return known[0];
  };
}

class Compiler {
  readonly #steps = new Map<Node, Step>();
  /** Boxes whose content has yet to be compiled. They may contain themselves, so it comes after. */
  readonly pending: (() => void)[] = [];

  step(node: Node): Step {
    let step = this.#steps.get(node);
    if (!step) this.#steps.set(node, (step = this.#build(node)));
    return step;
  }

  #build(node: Node): Step {
    switch (node.kind) {
      case 'scan': {
        const { scanner, label } = node;
        return (run, offset) => {
          const end = scanner(run.input, offset);
          if (!(end >= offset && end <= run.input.length)) return run.miss(offset, label);
          run.value = run.input.slice(offset, end);
          return end;
        };
      }
      case 'succeed':
        return (run, offset) => ((run.value = node.value), offset);
      case 'seq':
        return sequence(node.parts.map((part) => this.step(part)));
      case 'choice':
        return firstOf(node.parts.map((part) => this.step(part)));
      case 'lazy':
        return this.#recursive(node);
      default:
        return this.#around(this.step(node.part), node);
    }
  }

  #around(step: Step, node: Node & { part: Node }): Step {
    switch (node.kind) {
      case 'repeat':
        return repetition(step, node.least);
      case 'optional':
        return firstOf([step, (run, offset) => ((run.value = null), offset)]);
      case 'lookahead':
        return lookahead(step, node);
      case 'skip':
        return (run, offset) => step(run, skipBlanks(run.input, offset));
      case 'rule':
        return node.memo ? memoised(step, node) : step;
      default: {
        const act = node.kind === 'action' ? node.act : () => HIDDEN;
        return (run, offset) => {
          const end = step(run, offset);
          if (end < 0) return -1;
          run.start = offset;
          run.end = end;
          return (run.value = act(run.value as never, run)) === REJECTED ? -1 : end;
        };
      }
    }
  }

  #recursive(node: NodeOf<'lazy'>): Step {
    let content: Step | undefined;
    const load = (): Step => (content ??= this.step(node.build()));
    if (node.isEager) this.pending.push(load);
    return (run, offset) => {
      const { entered } = run;
      for (let i = entered.length - 1; i >= 0 && entered[i]!.offset === offset; i--) {
        if (entered[i]!.node === node) throw leftRecursion(node.build());
      }
      run.checkDepth(entered.length, offset);
      entered.push({ node, offset });
      const end = load()(run, offset);
      entered.pop();
      return end;
    };
  }
}

/** More boxes than this are a function that makes a new one each time, which needs `delay`. */
const MAX_BOXES = 100_000;

/**
 * Makes a fast parser of a grammar, with no `eval`.
 *
 * @example
 * ```ts
 * import { action, compile, regex, separated1, sp } from 'gst-node/peg';
 *
 * const number = action(regex(/\d+/, 'a number'), Number);
 * const list = compile(separated1(sp(number), ','));
 * list.parse('1, 2, 3'); // => [1, 2, 3]
 * list.parse('1, two'); // throws syntax
 * ```
 */
export function compile<const P extends Pattern>(grammar: P): CompiledParser<ResultOf<P>> {
  const compiler = new Compiler();
  const start = compiler.step(nodeOf(grammar));
  for (const [count, load] of compiler.pending.entries()) {
    if (count === MAX_BOXES) throw new RangeError('The grammar has no end: use delay, not box');
    load();
  }
  const tryParse = (text: string): Outcome<ResultOf<P>> => {
    if (typeof text !== 'string') throw wrongType('text', 'a string', text);
    const run = new Run(text);
    let end: number;
    try {
      end = start(run, 0);
    } catch (error) {
      throw explainOverflow(error);
    }
    if (end === text.length) return { ok: true, value: run.value as ResultOf<P> };
    if (end >= 0) run.miss(end, 'end of input');
    return {
      ok: false,
      offset: Math.max(run.furthest, 0),
      expected: run.expected,
      error: run.error(),
    };
  };
  return {
    tryParse,
    parse(text) {
      const outcome = tryParse(text);
      if (outcome.ok) return outcome.value;
      throw outcome.error;
    },
  };
}
