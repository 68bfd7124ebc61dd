// Reads one word of a command: its quotes, escapes, variables and substitutions.
import { GstError } from '../../common/errors';
import { hasProgram, type Command, type Cursor, type Piece, type Word } from './cursor';
import type { Rule } from './dialects';

const MAX_DEPTH = 64;
/** Each costs a scan to the end of the script. */
const MAX_UNCLOSED_QUOTES = 20;

const BRACE_LIST = /\{[^{},]*,[^{}]*\}/;

const toWord = (pieces: Piece[], start: number, end: number): Word => ({
  text: pieces.map(({ text }) => text).join(''),
  pieces,
  start,
  end,
});

/** Reads the words of one script. */
export class WordReader {
  readonly #cursor: Cursor;
  /** Reads the commands within a word. */
  readonly #readCommands: (endsAtBracket: boolean) => void;
  /** The end of the last piece or closing quote. */
  #lastEnd = 0;
  #unclosedQuotes = 0;

  constructor(cursor: Cursor, readCommands: (endsAtBracket: boolean) => void) {
    this.#cursor = cursor;
    this.#readCommands = readCommands;
  }

  read(command: Command): Word {
    const cursor = this.#cursor;
    const { name, bare, brackets } = cursor.dialect;
    const [start, pieces] = [cursor.at, [] as Piece[]];
    while (cursor.at < cursor.end) {
      const [at, character] = [cursor.at, cursor.script[cursor.at]!];
      if (cursor.continues(command)) {
        // There it stands for a blank.
        if (name === 'systemd') return toWord(pieces, start, at);
      } else if (this.#readSubstitution(pieces, true) || this.#readRule(bare, pieces)) {
        const { kind, text, start } = pieces.at(-1)!;
        if (
          name === 'sh' &&
          kind === 'text' &&
          start === at &&
          text.length < 1000 &&
          BRACE_LIST.test(text)
        )
          command.faults.push({ kind: 'braces', offset: at + text.indexOf('{') });
      } else if (character === '"' || (character === "'" && name !== 'cmd')) {
        this.#readQuoted(command, pieces);
      } else if (
        character === '(' &&
        name === 'sh' &&
        !hasProgram(command) &&
        cursor.script[at - 1] === '='
      ) {
        this.#skipArray(pieces);
      } else if (brackets[0].includes(character) && !(at > start && command.words.length === 0)) {
        if (cursor.open++ === 0 && name === 'sh')
          command.faults.push({ kind: 'bracket', offset: at });
        this.#takeCharacter(pieces);
      } else if (brackets[1].includes(character) && !cursor.closesBlock()) {
        cursor.open = Math.max(0, cursor.open - 1);
        this.#takeCharacter(pieces);
      } else if (at === start) {
        this.#takeCharacter(pieces);
      } else {
        break;
      }
    }
    // A continuation at its end is no part of it.
    return toWord(pieces, start, Math.max(this.#lastEnd, start));
  }

  #push(pieces: Piece[], kind: Piece['kind'], text: string, start: number): void {
    const cursor = this.#cursor;
    pieces.push({ kind, text, start, end: cursor.at });
    this.#lastEnd = cursor.at;
  }

  #takeCharacter(pieces: Piece[]): void {
    const cursor = this.#cursor;
    this.#push(pieces, 'text', cursor.script[cursor.at++]!, cursor.at - 1);
  }

  #readRule(rules: readonly Rule[], pieces: Piece[]): boolean {
    const cursor = this.#cursor;
    const start = cursor.at;
    for (const [pattern, meaning] of rules) {
      const match = cursor.take(pattern);
      if (!match) continue;
      const text = meaning === 'variable' ? match[0] : meaning(match);
      const kind = meaning === 'variable' ? meaning : 'text';
      this.#push(pieces, kind, text, start + Math.max(0, match[0].lastIndexOf(text)));
      return true;
    }
    return false;
  }

  #readSubstitution(pieces: Piece[], isBare: boolean): boolean {
    const cursor = this.#cursor;
    const { name, substitution } = cursor.dialect;
    const [start, script] = [cursor.at, cursor.script];
    if (name === 'sh' && script[start] === '`') {
      const length = cursor.take(/`(?:\\[^]|[^`\\])*`?/y)![0].length;
      const end = cursor.end;
      [cursor.at, cursor.end] = [start + 1, Math.min(end, start + length - 1)];
      // Patterns know no end but the script's, and none of them takes a backquote outside quotes.
      this.#readNested(false);
      [cursor.at, cursor.end] = [start + length, end];
    } else {
      const isArithmetic = script.startsWith('$((', start);
      if (isArithmetic || !(isBare || script[start] === '$')) return false;
      if (!substitution || !cursor.take(substitution)) return false;
      this.#readNested(true);
    }
    this.#push(pieces, 'substitution', script.slice(start, cursor.at), start);
    return true;
  }

  #readNested(endsAtBracket: boolean): void {
    const cursor = this.#cursor;
    if (++cursor.depth > MAX_DEPTH)
      throw new GstError('limit', `The script nests commands more than ${MAX_DEPTH} deep`);
    const outer = [cursor.open, cursor.blocks] as const;
    [cursor.open, cursor.blocks] = [0, 0];
    this.#readCommands(endsAtBracket);
    [cursor.open, cursor.blocks] = outer;
    cursor.depth--;
  }

  /** What is in `name=( … )` is not run there. */
  #skipArray(pieces: Piece[]): void {
    const cursor = this.#cursor;
    const [start, count] = [cursor.at++, cursor.commands.length];
    this.#readNested(true);
    cursor.commands.length = count;
    this.#push(pieces, 'variable', cursor.script.slice(start, cursor.at), start);
  }

  #readQuoted(command: Command, pieces: Piece[]): void {
    const cursor = this.#cursor;
    const { name, isPasted } = cursor.dialect;
    const [start, end] = [cursor.at, cursor.end];
    const [pieceCount, commandCount] = [pieces.length, cursor.commands.length];
    // Among pasted lines, a quote outside a pipeline may well be an apostrophe.
    const isOneLine = name === 'cmd' || (isPasted && !hasProgram(command));
    if (!isOneLine) {
      if (this.#readToQuote(pieces, false)) return;
      if (++this.#unclosedQuotes > MAX_UNCLOSED_QUOTES)
        throw new GstError('syntax', 'The script has many quotes that are never closed');
      [cursor.at, cursor.end, pieces.length, cursor.commands.length] = [
        start,
        end,
        pieceCount,
        commandCount,
      ];
    }
    if (!this.#readToQuote(pieces, true)) command.faults.push({ kind: 'quote', offset: start });
  }

  /** Whether it found the closing quote. */
  #readToQuote(pieces: Piece[], isOneLine: boolean): boolean {
    const cursor = this.#cursor;
    const { name, quoted, singleQuoted } = cursor.dialect;
    const quote = cursor.script[cursor.at++]!;
    while (cursor.at < cursor.end && !(isOneLine && /[\r\n]/.test(cursor.script[cursor.at]!))) {
      const isDoubled = name === 'powershell' && cursor.script[cursor.at + 1] === quote;
      if (cursor.script[cursor.at] === quote && !isDoubled) {
        this.#lastEnd = ++cursor.at;
        return true;
      }
      const isRead =
        quote === '"'
          ? this.#readSubstitution(pieces, false) || this.#readRule(quoted, pieces)
          : this.#readRule(singleQuoted, pieces);
      if (!isRead) this.#takeCharacter(pieces);
    }
    return false;
  }
}
