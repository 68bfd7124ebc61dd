// Cuts a script into simple commands and their words, as a shell would, but expands and runs nothing.
//
// It needs no grammar: `if`, `do` and `{` are words like any other, and brackets only end commands.
import { GstError } from '../../common/errors';
import { PROGRAM } from '../text/argv';
import type { Dialect, Rule } from './dialects';

/** A part of a word. One that is not `text` is given as it was written. */
export interface Piece {
  readonly kind: 'text' | 'variable' | 'substitution';
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** One argument, without its quotes. */
export interface Word {
  readonly text: string;
  readonly pieces: readonly Piece[];
  readonly start: number;
  readonly end: number;
}

/** What keeps a shell from reading a command as it was meant. */
export interface ShellFault {
  readonly kind: 'quote' | 'blank-after-continuation' | 'bracket' | 'braces';
  readonly offset: number;
}

/** One simple command. */
export interface Command {
  readonly words: Word[];
  readonly faults: ShellFault[];
  /** The stretches of its here-documents. */
  readonly inputs: [start: number, end: number][];
  /** The operator that ended it, and where. */
  ending?: { readonly operator: string; readonly offset: number };
  /** The command after it, at the same depth. */
  next?: Command;
}

const MAX_DEPTH = 64;
/** Each costs a scan to the end of the script. */
const MAX_UNCLOSED_QUOTES = 20;

const HERE_DOCUMENT = /\d*<<(-?)(?!<)[ \t]*(?=["'\\]?\w)/y;
const BEFORE_BLOCK = /^(if|elif|then|else|while|until|do|time|in|[!{])$/i;
const BRACE_LIST = /\{[^{},]*,[^{}]*\}/;

const newCommand = (): Command => ({ words: [], faults: [], inputs: [] });

const toWord = (pieces: Piece[], start: number, end: number): Word => ({
  text: pieces.map(({ text }) => text).join(''),
  pieces,
  start,
  end,
});

/** Only its first words are looked at, so that a long command takes no longer for each. */
const hasProgram = ({ words }: Command): boolean =>
  words.slice(0, 20).some(({ text }) => PROGRAM.test(text));

class Scanner {
  readonly commands: Command[] = [];
  readonly #script: string;
  readonly #dialect: Dialect;
  #at = 0;
  #end: number;
  /** The end of the last piece or closing quote. */
  #lastEnd = 0;
  #depth = 0;
  #unclosedQuotes = 0;
  /** Brackets that are open within the words of the present command. */
  #open = 0;
  #blocks = 0;
  #awaited: { command: Command; delimiter: string; isIndented: boolean }[] = [];

  constructor(script: string, dialect: Dialect) {
    this.#script = script;
    this.#dialect = dialect;
    this.#end = script.length;
  }

  /** Reads up to the end or, within a substitution, past its `)`. */
  readCommands(isNested = false): void {
    const { gap, remark, operator, brackets } = this.#dialect;
    let [command, previous] = [newCommand(), undefined as Command | undefined];
    const finish = (operator: string): void => {
      command.ending = { operator, offset: this.#at - operator.length };
      if (command.words.length > 0) {
        this.commands.push(command);
        if (previous) previous.next = command;
        previous = command;
      }
      [command, this.#open] = [newCommand(), 0];
      if (operator === '\n') this.#skipHereDocuments();
    };
    while (this.#at < this.#end) {
      if (command.words.length === 0 && remark && this.#take(remark)) continue;
      if (this.#take(gap) ?? this.#continues(command)) continue;
      if (this.#redirects(command)) continue;
      const character = this.#script[this.#at]!;
      const found = this.#take(operator)?.[0];
      if (found !== undefined) {
        finish(found);
      } else if (brackets[0].includes(character) && this.#opensBlock(command)) {
        this.#at++;
        this.#blocks++;
        finish(character);
      } else if (brackets[1].includes(character) && this.#closesBlock()) {
        this.#at++;
        finish(character);
        if (this.#blocks > 0) this.#blocks--;
        else if (isNested) return;
      } else {
        command.words.push(this.#readWord(command));
      }
    }
    finish('');
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#script);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  #continues({ faults }: Command): boolean {
    const match = this.#take(this.#dialect.continuation);
    if (match?.[1]) faults.push({ kind: 'blank-after-continuation', offset: match.index });
    return match !== null;
  }

  #opensBlock(command: Command): boolean {
    const { words } = command;
    const last = words.at(-1)?.text;
    if (last === undefined) return true;
    // These have a condition before the bracket, and not always a keyword.
    const hasCondition = this.#dialect.name !== 'sh' && !hasProgram(command);
    return hasCondition || (BEFORE_BLOCK.test(last) && (last !== '!' || words.length === 1));
  }

  /** In sh, one that closes nothing ends the pattern of a case. */
  #closesBlock(): boolean {
    const { name, isPasted } = this.#dialect;
    return this.#open === 0 && (this.#blocks + this.#depth > 0 || (name === 'sh' && !isPasted));
  }

  #redirects(command: Command): boolean {
    const { name, redirection, gap } = this.#dialect;
    const hereDocument = name === 'sh' ? this.#take(HERE_DOCUMENT) : null;
    if (!hereDocument && !(redirection && this.#take(redirection))) return false;
    this.#take(gap);
    if (this.#at >= this.#end || this.#script[this.#at] === '\n') return true;
    const { text } = this.#readWord(command);
    if (hereDocument)
      this.#awaited.push({ command, delimiter: text, isIndented: hereDocument[1] === '-' });
    return true;
  }

  #skipHereDocuments(): void {
    for (const { command, delimiter, isIndented } of this.#awaited.splice(0)) {
      const start = this.#at;
      let end = start;
      for (; this.#at < this.#end; end = this.#at) {
        const line = this.#take(/[^\n]*\n?/y)![0].trimEnd();
        if ((isIndented || this.#dialect.isPasted ? line.trimStart() : line) === delimiter) break;
      }
      command.inputs.push([start, end]);
    }
  }

  #readWord(command: Command): Word {
    const { name, bare, brackets } = this.#dialect;
    const [start, pieces] = [this.#at, [] as Piece[]];
    while (this.#at < this.#end) {
      const [at, character] = [this.#at, this.#script[this.#at]!];
      if (this.#continues(command)) {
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
        this.#script[at - 1] === '='
      ) {
        this.#skipArray(pieces);
      } else if (brackets[0].includes(character) && !(at > start && command.words.length === 0)) {
        if (this.#open++ === 0 && name === 'sh')
          command.faults.push({ kind: 'bracket', offset: at });
        this.#takeCharacter(pieces);
      } else if (brackets[1].includes(character) && !this.#closesBlock()) {
        this.#open = Math.max(0, this.#open - 1);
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
    pieces.push({ kind, text, start, end: this.#at });
    this.#lastEnd = this.#at;
  }

  #takeCharacter(pieces: Piece[]): void {
    this.#push(pieces, 'text', this.#script[this.#at++]!, this.#at - 1);
  }

  #readRule(rules: readonly Rule[], pieces: Piece[]): boolean {
    const start = this.#at;
    for (const [pattern, meaning] of rules) {
      const match = this.#take(pattern);
      if (!match) continue;
      const text = meaning === 'variable' ? match[0] : meaning(match);
      const kind = meaning === 'variable' ? meaning : 'text';
      this.#push(pieces, kind, text, start + Math.max(0, match[0].lastIndexOf(text)));
      return true;
    }
    return false;
  }

  #readSubstitution(pieces: Piece[], isBare: boolean): boolean {
    const { name, substitution } = this.#dialect;
    const [start, script] = [this.#at, this.#script];
    if (name === 'sh' && script[start] === '`') {
      const length = this.#take(/`(?:\\[^]|[^`\\])*`?/y)![0].length;
      const end = this.#end;
      [this.#at, this.#end] = [start + 1, Math.min(end, start + length - 1)];
      // Patterns know no end but the script's, and none of them takes a backquote outside quotes.
      this.#readNested(false);
      [this.#at, this.#end] = [start + length, end];
    } else {
      const isArithmetic = script.startsWith('$((', start);
      if (isArithmetic || !(isBare || script[start] === '$')) return false;
      if (!substitution || !this.#take(substitution)) return false;
      this.#readNested(true);
    }
    this.#push(pieces, 'substitution', script.slice(start, this.#at), start);
    return true;
  }

  #readNested(endsAtBracket: boolean): void {
    if (++this.#depth > MAX_DEPTH)
      throw new GstError('limit', `The script nests commands more than ${MAX_DEPTH} deep`);
    const outer = [this.#open, this.#blocks] as const;
    [this.#open, this.#blocks] = [0, 0];
    this.readCommands(endsAtBracket);
    [this.#open, this.#blocks] = outer;
    this.#depth--;
  }

  /** What is in `name=( … )` is not run there. */
  #skipArray(pieces: Piece[]): void {
    const [start, count] = [this.#at++, this.commands.length];
    this.#readNested(true);
    this.commands.length = count;
    this.#push(pieces, 'variable', this.#script.slice(start, this.#at), start);
  }

  #readQuoted(command: Command, pieces: Piece[]): void {
    const { name, isPasted } = this.#dialect;
    const [start, end] = [this.#at, this.#end];
    const [pieceCount, commandCount] = [pieces.length, this.commands.length];
    // Among pasted lines, a quote outside a pipeline may well be an apostrophe.
    const isOneLine = name === 'cmd' || (isPasted && !hasProgram(command));
    if (!isOneLine) {
      if (this.#readToQuote(pieces, false)) return;
      if (++this.#unclosedQuotes > MAX_UNCLOSED_QUOTES)
        throw new GstError('syntax', 'The script has many quotes that are never closed');
      [this.#at, this.#end, pieces.length, this.commands.length] = [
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
    const { name, quoted, singleQuoted } = this.#dialect;
    const quote = this.#script[this.#at++]!;
    while (this.#at < this.#end && !(isOneLine && /[\r\n]/.test(this.#script[this.#at]!))) {
      const isDoubled = name === 'powershell' && this.#script[this.#at + 1] === quote;
      if (this.#script[this.#at] === quote && !isDoubled) {
        this.#lastEnd = ++this.#at;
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

/** The simple commands of a script, those within other commands too, in the order in which they begin. */
export function commandsIn(script: string, dialect: Dialect): Command[] {
  const scanner = new Scanner(script, dialect);
  scanner.readCommands();
  return scanner.commands.sort((a, b) => a.words[0]!.start - b.words[0]!.start);
}
