import { wrongType } from '../common/check';
import { isTooLong, mayBeRefused } from '../common/limits';
import { Locator } from '../common/span';
import { error, toError, type Diagnostic } from './diagnostic';
import { explainFault } from './faults';
import { read } from './grammar';
import { tokensOf } from './tokens';
import type { Description } from './tree';

const MAX_BIN_DEPTH = 64;

/** Where bins first nest too deep, or -1. */
function tooDeepAt(text: string): number {
  let brackets = 0;
  for (let at = text.indexOf('('); at >= 0; at = text.indexOf('(', at + 1)) brackets++;
  if (brackets <= MAX_BIN_DEPTH) return -1;
  let depth = 0;
  for (const { kind, start } of tokensOf(text)) {
    if (kind === 'open' && ++depth > MAX_BIN_DEPTH) return start;
    if (kind === 'close' && depth > 0) depth--;
  }
  return -1;
}

/** What keeps a text from being read at all, if anything does. */
export function refusalOf(text: string): Diagnostic | undefined {
  if (typeof text !== 'string') throw wrongType('description', 'a string', text);
  if (!mayBeRefused(text)) return undefined;
  if (isTooLong(text)) {
    return error('limit', 'The description is longer than 1 MiB', new Locator('').span(0, 0));
  }
  const at = (offset: number): Diagnostic['span'] => new Locator(text).span(offset, offset + 1);
  const nul = text.indexOf('\0');
  if (nul >= 0) return error('syntax', 'The description has a NUL in it', at(nul));
  const deep = tooDeepAt(text);
  return deep < 0
    ? undefined
    : error('limit', `Bins nest more than ${MAX_BIN_DEPTH} deep`, at(deep));
}

/** The tree of as much as can be read, if any can, and what is wrong with the syntax. */
export function readLeniently(text: string): { tree?: Description; problems: Diagnostic[] } {
  const refusal = refusalOf(text);
  if (refusal) return { problems: [refusal] };
  const { tree, faults } = read(text);
  const problems = faults.map((fault) => explainFault(text, fault));
  if (tree.span.length === 0)
    problems.unshift(error('empty', 'The description is empty', tree.span, problems[0]?.message));
  return { tree, problems };
}

/**
 * The syntax tree of a description. Throws a `GstError` with the span of the first fault.
 *
 * @example
 * ```ts
 * import { parse } from 'gst-node/launch';
 *
 * const tree = parse('audiotestsrc ! fakesink');
 * tree.span.length; // => 23
 * parse('audiotestsrc ! ! fakesink'); // throws syntax
 * ```
 */
export function parse(text: string): Description {
  const { tree, problems } = readLeniently(text);
  const first = problems.find(({ severity }) => severity === 'error');
  if (first) throw toError(first, first.code === 'limit' ? undefined : text);
  return tree!;
}

/** The tree of an argument that may be text or a tree. */
export function treeOf(input: string | Description): Description {
  if (typeof input === 'string') return parse(input);
  if (input?.type === 'description' && Array.isArray(input.chains)) return input;
  throw wrongType('description', 'text or a tree from parse()', input);
}
