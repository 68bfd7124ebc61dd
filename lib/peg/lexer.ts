import { checkOptions, wrongType } from '../common/check';
import type { GstError } from '../common/errors';
import { endOf, Locator, type Span } from '../common/span';
import type { Scanner } from './parser';
import { unexpected } from './run';
import { stickyScanner } from './terminals';

/** A word, and where it stands. */
export interface Token {
  text: string;
  span: Span;
}

/** What a lexer takes for a blank and for a word. */
export interface LexerRules {
  /** Skipped for as long as it matches. White space by default. */
  blank?: RegExp;
  /** All up to the next white space by default. A character that starts no word is a token. */
  word?: RegExp;
}

/**
 * Cuts a text into words, one at a time.
 *
 * @example
 * ```ts
 * import { Lexer } from 'gst-node/peg';
 *
 * const lexer = new Lexer('move 10');
 * lexer.expect('move');
 * lexer.next('a distance').text; // => '10'
 * ```
 */
export class Lexer implements Iterable<Token> {
  readonly #text: string;
  readonly #locator: Locator;
  #blank = stickyScanner('blank', /\s+/);
  #word = stickyScanner('word', /\S+/);
  #offset = 0;

  constructor(text: string, rules?: LexerRules) {
    if (typeof text !== 'string') throw wrongType('text', 'a string', text);
    this.#text = text;
    this.#locator = new Locator(text);
    this.use(rules ?? {});
  }

  /** The line just after the last token that was taken. */
  get line(): number {
    return this.#locator.span(this.#offset, this.#offset).line;
  }

  /** The column just after the last token that was taken. */
  get column(): number {
    return this.#locator.span(this.#offset, this.#offset).column;
  }

  /** Replaces the rules that are given, from here on. */
  use(rules: LexerRules): this {
    const { blank, word } = checkOptions(rules, ['blank', 'word']);
    const scanner = (name: string, pattern: RegExp | undefined, old: Scanner): Scanner =>
      pattern === undefined ? old : stickyScanner(name, pattern);
    [this.#blank, this.#word] = [
      scanner('blank', blank, this.#blank),
      scanner('word', word, this.#word),
    ];
    return this;
  }

  /** The next token without taking it, or null at the end. */
  peek(): Token | null {
    const text = this.#text;
    let start = this.#offset;
    for (let end = this.#blank(text, start); end > start; end = this.#blank(text, start))
      start = end;
    if (start === text.length) return null;
    const oneCharacter = start + String.fromCodePoint(text.codePointAt(start)!).length;
    const end = Math.max(this.#word(text, start), oneCharacter);
    return { text: text.slice(start, end), span: this.#locator.span(start, end) };
  }

  /** Takes the next token, or gives null at the end. */
  tryNext(): Token | null {
    const token = this.peek();
    if (token) this.#offset = endOf(token.span);
    return token;
  }

  /** Takes the next token. At the end, throws that `expected` was. */
  next(expected = 'a token'): Token {
    const token = this.tryNext();
    if (!token) throw this.error(expected);
    return token;
  }

  /** Takes the next token, which must be `text`. */
  expect(text: string): Token {
    if (this.peek()?.text !== text) throw this.error(JSON.stringify(text));
    return this.next();
  }

  /** Takes the tokens up to `delimiter`, and that too. Throws if it never comes. */
  until(delimiter: string): Token[] {
    const tokens = [];
    const expected = JSON.stringify(delimiter);
    for (let token; (token = this.next(expected)).text !== delimiter;) tokens.push(token);
    return tokens;
  }

  /** The error "expected this, got that" for the next token, with its place. */
  error(expected: string): GstError {
    const { length } = this.#text;
    const token = this.peek() ?? { text: '', span: this.#locator.span(length, length) };
    return unexpected(expected, token.text, token.span);
  }

  /** Takes the tokens that are left. */
  *[Symbol.iterator](): Generator<Token, void> {
    for (let token; (token = this.tryNext());) yield token;
  }
}
