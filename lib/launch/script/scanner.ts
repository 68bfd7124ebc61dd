// Cuts a script into simple commands and their words, as a shell would, but expands and runs nothing.
//
// It needs no grammar: `if`, `do` and `{` are words like any other, and brackets only end commands.
import { Cursor, hasProgram, type Command } from './cursor';
import type { Dialect } from './dialects';
import { WordReader } from './words';

const HERE_DOCUMENT = /\d*<<(-?)(?!<)[ \t]*(?=["'\\]?\w)/y;
const BEFORE_BLOCK = /^(if|elif|then|else|while|until|do|time|in|[!{])$/i;

const newCommand = (): Command => ({ words: [], faults: [], inputs: [] });

class Scanner {
  readonly #cursor: Cursor;
  readonly #words: WordReader;
  /** The here-documents that begin after this line. */
  readonly #awaited: { command: Command; delimiter: string; isIndented: boolean }[] = [];

  constructor(cursor: Cursor) {
    this.#cursor = cursor;
    this.#words = new WordReader(cursor, (isNested) => this.readCommands(isNested));
  }

  /** Reads up to the end or, within a substitution, past its `)`. */
  readCommands(isNested = false): void {
    const cursor = this.#cursor;
    const { gap, remark, operator, brackets } = cursor.dialect;
    let [command, previous] = [newCommand(), undefined as Command | undefined];
    const finish = (operator: string): void => {
      command.ending = { operator, offset: cursor.at - operator.length };
      if (command.words.length > 0) {
        cursor.commands.push(command);
        if (previous) previous.next = command;
        previous = command;
      }
      [command, cursor.open] = [newCommand(), 0];
      if (operator === '\n') this.#skipHereDocuments();
    };
    while (cursor.at < cursor.end) {
      if (command.words.length === 0 && remark && cursor.take(remark)) continue;
      if (cursor.take(gap) ?? cursor.continues(command)) continue;
      if (this.#redirects(command)) continue;
      const character = cursor.script[cursor.at]!;
      const found = cursor.take(operator)?.[0];
      if (found !== undefined) {
        finish(found);
      } else if (brackets[0].includes(character) && this.#opensBlock(command)) {
        cursor.at++;
        cursor.blocks++;
        finish(character);
      } else if (brackets[1].includes(character) && cursor.closesBlock()) {
        cursor.at++;
        finish(character);
        if (cursor.blocks > 0) cursor.blocks--;
        else if (isNested) return;
      } else {
        command.words.push(this.#words.read(command));
      }
    }
    finish('');
  }

  #opensBlock(command: Command): boolean {
    const cursor = this.#cursor;
    const { words } = command;
    const last = words.at(-1)?.text;
    if (last === undefined) return true;
    // These have a condition before the bracket, and not always a keyword.
    const hasCondition = cursor.dialect.name !== 'sh' && !hasProgram(command);
    return hasCondition || (BEFORE_BLOCK.test(last) && (last !== '!' || words.length === 1));
  }

  #redirects(command: Command): boolean {
    const cursor = this.#cursor;
    const { name, redirection, gap } = cursor.dialect;
    const hereDocument = name === 'sh' ? cursor.take(HERE_DOCUMENT) : null;
    if (!hereDocument && !(redirection && cursor.take(redirection))) return false;
    cursor.take(gap);
    if (cursor.at >= cursor.end || cursor.script[cursor.at] === '\n') return true;
    const { text } = this.#words.read(command);
    if (hereDocument)
      this.#awaited.push({ command, delimiter: text, isIndented: hereDocument[1] === '-' });
    return true;
  }

  #skipHereDocuments(): void {
    const cursor = this.#cursor;
    for (const { command, delimiter, isIndented } of this.#awaited.splice(0)) {
      const start = cursor.at;
      let end = start;
      for (; cursor.at < cursor.end; end = cursor.at) {
        const line = cursor.take(/[^\n]*\n?/y)![0].trimEnd();
        if ((isIndented || cursor.dialect.isPasted ? line.trimStart() : line) === delimiter) break;
      }
      command.inputs.push([start, end]);
    }
  }
}

/** The simple commands of a script, those within other commands too, in the order in which they begin. */
export function commandsIn(script: string, dialect: Dialect): Command[] {
  const cursor = new Cursor(script, dialect);
  new Scanner(cursor).readCommands();
  return cursor.commands.sort((a, b) => a.words[0]!.start - b.words[0]!.start);
}
