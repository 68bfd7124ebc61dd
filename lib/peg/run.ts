// The state of one run of a parser over one text.
import { show } from '../common/check';
import { GstError } from '../common/errors';
import { Locator, type Span } from '../common/span';
import { MAX_DEPTH, REJECTED, type Match, type Node } from './parser';

/** "a, b or c" */
function either(labels: string[]): string {
  return labels.length > 1
    ? `${labels.slice(0, -1).join(', ')} or ${labels.at(-1)}`
    : labels.join('');
}

/** The error for text that is not what was expected. An empty `found` is the end of the input. */
export function unexpected(expected: string, found: string, span: Span): GstError {
  const place = `at line ${span.line}, column ${span.column}`;
  const problem = `Expected ${expected}, got ${found === '' ? 'end of input' : show(found)} ${place}`;
  return new GstError('syntax', problem, { span });
}

/** The error for a rule that reaches itself without reading anything. */
export function leftRecursion(node: Node): GstError {
  const name = node.kind === 'rule' ? `The rule ${node.name}` : 'A rule';
  return new GstError('syntax', `${name} is left-recursive: write it with a repetition instead`);
}

/** For a grammar whose levels are so heavy that the stack ends before `MAX_DEPTH` does. */
export function explainOverflow(error: unknown): unknown {
  const isOverflow = /call stack|too much recursion/.test((error as Error | null)?.message ?? '');
  return isOverflow ? new GstError('limit', 'The text nests too deep for its grammar') : error;
}

/** Doubles as the `Match` that actions get, which spares an object for each. */
export class Run implements Match {
  readonly input: string;
  /** The result of the parser that matched last. */
  value: unknown;
  start = 0;
  end = 0;
  /** How many lookaheads we are inside. What fails there is not missing from the text. */
  muted = 0;
  /** Where each recursive rule that is under way was entered. */
  readonly entered: { node: Node; offset: number }[] = [];
  memos: Map<Node, Map<number, [end: number, value: unknown]>> | undefined;
  furthest = -1;
  readonly #expected: string[] = [];
  #expectedCount = 0;
  #locator: Locator | undefined;

  constructor(input: string) {
    this.input = input;
  }

  get text(): string {
    return this.input.slice(this.start, this.end);
  }

  get expected(): string[] {
    return [...new Set(this.#expected.slice(0, this.#expectedCount))];
  }

  span(start = this.start, end = this.end): Span {
    return (this.#locator ??= new Locator(this.input)).span(start, end);
  }

  fail(expected: string): never {
    // A rejected match says more than whatever failed inside it.
    if (this.muted === 0 && this.furthest <= this.end) this.furthest = -1;
    this.miss(this.start, expected);
    return REJECTED as never;
  }

  /** Notes that `label` would have done at `offset`. */
  miss(offset: number, label: string): -1 {
    if (offset < this.furthest || this.muted > 0) return -1;
    if (offset > this.furthest) this.#expectedCount = 0;
    this.furthest = offset;
    this.#expected[this.#expectedCount++] = label;
    return -1;
  }

  /** Throws if going `depth` deep at `offset` is too far. */
  checkDepth(depth: number, offset: number): void {
    if (depth < MAX_DEPTH) return;
    const span = this.span(offset, offset);
    throw new GstError('limit', `The text nests more than ${MAX_DEPTH} deep`, { span });
  }

  error(): GstError {
    const offset = Math.max(this.furthest, 0);
    const found = /^(\w+|.)/su.exec(this.input.slice(offset, offset + 40))?.[0] ?? '';
    const expected = either(this.expected) || 'something else';
    return unexpected(expected, found, this.span(offset, offset + found.length));
  }
}
