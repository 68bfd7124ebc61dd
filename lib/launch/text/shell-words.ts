// Cuts a script into commands and words, as a shell would, but expands and runs nothing.
import { GstError } from '../../common/errors';
import { Locator } from '../../common/span';

/** One simple command. */
export interface Command {
  words: string[];
  offset: number;
  /** Where it first needs a shell to run something, if it does. */
  substitutionAt?: number;
}

/** The ways in which shells differ. Each pattern is sticky. */
interface Dialect {
  /** A line that goes on. Blanks after the mark are forgiven: web pages add them. */
  continuation: RegExp;
  /** One piece of a word. Its text is in the first group that matched. */
  piece: RegExp;
  /** What a backslash hides within double quotes. */
  escapeInQuotes: RegExp;
}

const SH: Dialect = {
  continuation: /\\[ \t]*\r?\n/y,
  piece: /"((?:\\[^]|[^"\\])*)"|'([^']*)'|\\([^]?)|([^\s"'\\;]+|;(?=\S))/y,
  escapeInQuotes: /\\([$`"\\])|\\\r?\n/g,
};

const WINDOWS: Dialect = {
  continuation: /[\^`][ \t]*\r?\n/y,
  piece: /"((?:\\"|[^"])*)"|\\(")|\^([^])|([^\s"\\^`]+|[\\^`])/y,
  escapeInQuotes: /\\(")/g,
};

const OPERATOR = /\|\|?|&&|;|&(?!>)/y;
const REDIRECTION = /(?:\d?>>?|&>>?|<(?=\s))(?:&[\d-]|[ \t]*(?:"[^"]*"|'[^']*'|\S+))/y;

/** An error at a place in a script. */
export function scriptError(script: string, offset: number, problem: string): GstError {
  const span = new Locator(script).span(offset, offset + 1);
  return new GstError('syntax', `${problem}, at line ${span.line}, column ${span.column}`, {
    span,
  });
}

class Splitter {
  readonly #script: string;
  readonly #dialect: Dialect;
  #at = 0;

  constructor(script: string, isWindows: boolean) {
    this.#script = script;
    this.#dialect = isWindows ? WINDOWS : SH;
  }

  *commands(): Generator<Command> {
    let command: Command = { words: [], offset: 0 };
    while (this.#at < this.#script.length) {
      if (
        this.#take(/[^\S\n]+|#.*/y) ??
        this.#take(this.#dialect.continuation) ??
        this.#take(REDIRECTION)
      )
        continue;
      const end = this.#take(/\n/y) ?? this.#take(OPERATOR);
      if (end && command.words.length > 0) yield command;
      if (end) command = { words: [], offset: 0 };
      else this.#addWord(command);
    }
    if (command.words.length > 0) yield command;
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#script);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  #addWord(command: Command): void {
    const { continuation, piece, escapeInQuotes } = this.#dialect;
    if (command.words.length === 0) command.offset = this.#at;
    let word = '';
    for (;;) {
      if (this.#take(continuation)) continue;
      const match = this.#take(piece);
      if (!match) break;
      const [all, quoted, ...others] = match;
      if (this.#dialect === SH && !/^['\\]/.test(all) && /(?<!\\)(\$\(|`)/.test(all))
        command.substitutionAt ??= match.index;
      word += quoted?.replace(escapeInQuotes, '$1') ?? others.find((text) => text !== undefined);
    }
    if (/["']/.test(this.#script[this.#at] ?? ''))
      throw scriptError(this.#script, this.#at, 'This quote is never closed');
    command.words.push(word);
  }
}

/** The commands of a script. */
export function commandsIn(script: string, isWindows: boolean): Command[] {
  return [...new Splitter(script, isWindows).commands()];
}
