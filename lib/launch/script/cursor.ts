// The state that the readers of commands and of words share, and what they make.
import { PROGRAM } from '../text/argv';
import type { Dialect } from './dialects';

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

/** Whether it runs gst-launch. Only its first words are looked at, so a long command takes no longer for each. */
export const hasProgram = ({ words }: Command): boolean =>
  words.slice(0, 20).some(({ text }) => PROGRAM.test(text));

/** A place in a script. */
export class Cursor {
  readonly script: string;
  readonly dialect: Dialect;
  /** Those that have been read. */
  readonly commands: Command[] = [];
  at = 0;
  /** Of the script, or of the backquotes that it is in. */
  end: number;
  /** How many substitutions it is in. */
  depth = 0;
  /** The blocks that are open within the innermost of those. */
  blocks = 0;
  /** The brackets that are open within the words of the present command. */
  open = 0;

  constructor(script: string, dialect: Dialect) {
    this.script = script;
    this.dialect = dialect;
    this.end = script.length;
  }

  /** Moves past a sticky pattern, if that matches here. */
  take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.script);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  /** Moves past the end of a line that goes on, if there is one here. */
  continues({ faults }: Command): boolean {
    const match = this.take(this.dialect.continuation);
    if (match?.[1]) faults.push({ kind: 'blank-after-continuation', offset: match.index });
    return match !== null;
  }

  /** Whether a closing bracket here ends the command. In sh, one that closes nothing ends the pattern of a case. */
  closesBlock(): boolean {
    const { name, isPasted } = this.dialect;
    return this.open === 0 && (this.blocks + this.depth > 0 || (name === 'sh' && !isPasted));
  }
}
