/**
 * The parser toolkit that the grammars of descriptions and caps are written in.
 *
 * Start from {@link compile}.
 *
 * @module gst-node/peg
 */
export { GstError } from '../common/errors';
export type { Span } from '../common/span';
export {
  action,
  box,
  choice,
  delay,
  ensure,
  ensureNot,
  hide,
  keepLeft,
  keepRight,
  optional,
  repeat0,
  repeat1,
  rule,
  semantic,
  separated0,
  separated1,
  seq,
  sp,
  type Shown,
} from './combinators';
export { compile, type CompiledParser, type Outcome } from './compile';
export { toEbnf } from './ebnf';
export { Lexer, type LexerRules, type Token } from './lexer';
export { parseAll, type Parse } from './parse-all';
export type { Hidden, Match, Parser, Pattern, ResultOf, Scanner } from './parser';
export { any, empty, end, fail, range, regex, satisfy, scan, succeed, token } from './terminals';
