// Finds the commands of a script that run gst-launch, and the words that make their descriptions.
import { PROGRAM, splitOptions } from '../text/argv';
import { plainDashes } from '../text/typography';
import type { Command, ShellFault, Word } from './cursor';
import { dialectOf } from './dialects';
import type { Region } from './regions';
import { commandsIn } from './scanner';

/** What is wrong with a command before its description is read. */
export interface ScriptFault {
  readonly kind: ShellFault['kind'] | 'option' | 'cut-short' | 'one-argument';
  /** In the region. */
  readonly offset: number;
  readonly detail?: string;
}

/** One run of gst-launch. */
export interface Invocation {
  readonly region: Region;
  readonly program: Word;
  /** The arguments that are no options. */
  readonly words: readonly Word[];
  /** The end of its last argument. */
  readonly end: number;
  readonly faults: readonly ScriptFault[];
}

/** A script in a string in a script, and so on. */
const MAX_NESTING = 4;

/** These only speak of the program. */
const MENTIONS =
  /^(?:[^=]*[/\\])?(?:echo\.?|printf?|log(?:ger)?|info|warn|die|usage|which|where|whereis|type|hash|man|alias|p?kill(?:all)?|taskkill|pgrep|pidof|[ef]?grep|findstr|Write-\w+|Get-\w+|(?:Start|Stop)-Process|:)$/i;

/** What may stand before a program: keywords, prompts, settings, and programs that run another. */
const LEADS =
  /^(?:if|elif|then|else|do|while|until|[!{=.]|.*[$#%>❯➜]|[\w:$]+\+?=.*|-.*|\/[a-z]+|\d[\w.,-]*|\$.*|(?:.*\/)?(?:exec|eval|command|builtin|time|coproc|sudo|doas|env|timeout|nohup|nice|ionice|chrt|taskset|stdbuf|setsid|xvfb-run|valgrind|strace|gdb|call|start)|)$/is;

/** Commands that may have a `!` of their own. */
const USES_NEGATION =
  /^(?:if|elif|while|until|then|do|else|test|\[\[?|find|echo|printf|ip6?tables|sudo|\{)$/i;

const SHELL = /(?:^|[/\\])(?:(?:ba|da|z|k|a)?sh|ssh|su|eval|trap)$/;

const isVariable = ({ pieces }: Word): boolean => pieces.some(({ kind }) => kind !== 'text');

const isProgram = (word: Word): boolean =>
  PROGRAM.test(word.text) && !/^[\w-]+=/.test(word.text)
    ? true
    : word.pieces.length === 1 &&
      isVariable(word) &&
      /^\W*(env:)?gst.?launch(?:.?(?:bin|cmd|exe|path|1.?0))?(?:\W|$)/i.test(word.text);

const followsOption = (words: readonly Word[], at: number): boolean =>
  /^(-|function$)/.test(words[at - 1]?.text ?? '');

function onlyMentions(words: readonly Word[], end: number): boolean {
  const start = words.slice(0, end).findLastIndex(({ text }) => /^[$#%>❯➜]$/.test(text));
  return words
    .slice(0, end)
    .some(
      ({ text }, at) =>
        (at > start && MENTIONS.test(text) && !followsOption(words, at)) ||
        (text === 'command' && /^-[vV]/.test(words[at + 1]!.text)),
    );
}

/** Where the program is among the words, or -1. After an unknown one, only a pipeline shows that it runs. */
function programIn({ words }: Command): number {
  const index = words.findIndex(isProgram);
  if (index < 0 || onlyMentions(words, index)) return -1;
  const isLed = words
    .slice(0, index)
    .every(({ text }, at) => LEADS.test(text) || text === 'function' || followsOption(words, at));
  return isLed || words.slice(index + 1).some(({ text }) => /!|^[\w-]+=/.test(text)) ? index : -1;
}

/** Whether a command is rather the rest of the pipeline in the one before it. */
function continuesPipeline(region: Region, command: Command, last: Word, next: Command): boolean {
  const { operator } = command.ending!;
  if (next.words.some(isProgram) || !/^[\n;&|]$/.test(operator)) return false;
  if (last.text === '!') return operator === '\n';
  const isNegated = next.words[0]!.text === '!';
  const [head, ...rest] = next.words.slice(Number(isNegated));
  if (!head || USES_NEGATION.test(head.text) || MENTIONS.test(head.text)) return false;
  // Another program may take a pipeline too.
  const isOtherProgram =
    /^(gst-|ges-|[.~]*\/)/.test(head.text) ||
    (!isNegated && isVariable(head) && !head.text.includes('='));
  if (isOtherProgram) return false;
  if (rest.some(({ text }, at) => text === '!' && rest[at - 1]?.text !== '[')) return true;
  // A "!" in front may also negate a command, but then it is not indented further, or one of many.
  const indentOf = ({ start }: Word): number => start - region.text.lastIndexOf('\n', start);
  return (
    isNegated &&
    operator === '\n' &&
    (region.dialect.isPasted ||
      /sink\b|\.$/.test(head.text) ||
      next.next?.words[0]!.text === '!' ||
      indentOf(next.words[0]!) > indentOf(command.words[0]!))
  );
}

function invocationOf(region: Region, first: Command, index: number): Invocation {
  const args = first.words.slice(index + 1);
  const execEnd =
    first.words[0]!.text === 'find' ? args.findIndex(({ text }) => /^[;+]$/.test(text)) : -1;
  if (execEnd >= 0) args.length = execEnd;
  const faults: ScriptFault[] = [...first.faults];
  for (let command = first; command.next && args.length > 0; command = command.next) {
    const { next, ending } = command;
    if (!continuesPipeline(region, command, args.at(-1)!, next)) break;
    // Pages often break a long command at its links with no backslash.
    if (!region.dialect.isPasted || (args.at(-1)!.text !== '!' && next.words[0]!.text !== '!')) {
      faults.push({ kind: 'cut-short', offset: ending!.offset, detail: ending!.operator });
      break;
    }
    for (const word of next.words) args.push(word);
    for (const fault of next.faults) faults.push(fault);
  }
  const words = splitOptions(
    args,
    ({ text }) => plainDashes(text),
    (word, problem) => {
      if (!isVariable(word)) faults.push({ kind: 'option', offset: word.start, detail: problem });
    },
  );
  const joined = words.find(({ text }) => /^[\w-]+(?: [^!]{0,500})? ! /.test(text));
  if (joined) faults.push({ kind: 'one-argument', offset: joined.start });
  const program = first.words[index]!;
  return { region, program, words, faults, end: (args.at(-1) ?? program).end };
}

/** The offset in its region of each character of a word. */
export function offsetsIn({ pieces }: Word): number[] {
  return pieces.flatMap(({ text, start, end }) =>
    Array.from({ length: text.length }, (_, at) => Math.min(start + at, end - 1)),
  );
}

const SH = dialectOf('sh', false, '');

/** The script that words make, when they are read a second time. */
function scriptOf(outer: Region, words: readonly Word[]): Region {
  const offsets = words.flatMap((word) => [...offsetsIn(word), word.end]);
  const place = (offset: number): number => outer.place(offsets[offset] ?? offsets.at(-1)!);
  return { text: words.map(({ text }) => text).join(' '), dialect: SH, room: 'none', place };
}

/** The scripts that a command hands to another shell: after `-c`, to `eval` or `ssh`, or as its input. */
function* scriptsWithin(
  outer: Region,
  { words, inputs, ending, next }: Command,
): Generator<Region> {
  const shell = words.findIndex(({ text }) => SHELL.test(text));
  if (shell >= 0 && !onlyMentions(words, shell)) {
    for (const word of words.slice(shell + 1))
      if (/gst-launch\S{0,20}\s/.test(word.text)) yield scriptOf(outer, [word]);
  } else if (
    ending?.operator !== '|' ||
    !next?.words.slice(0, 5).some(({ text }) => SHELL.test(text))
  ) {
    return;
  }
  for (const [start, end] of inputs) {
    // The outer shell takes one backslash of two.
    const text = outer.text.slice(start, end).replace(/ \\\\(?=\r?\n)/g, '  \\');
    yield { text, dialect: SH, room: 'none', place: (offset) => outer.place(start + offset) };
  }
}

/** The runs of gst-launch in a region, in order, also those with no description. */
export function* invocationsIn(region: Region, depth = 0): Generator<Invocation> {
  if (!/gst.?launch/i.test(region.text)) return;
  for (const command of commandsIn(region.text, region.dialect)) {
    const index = programIn(command);
    const isReadTwice = index > 0 && command.words[index - 1]!.text === 'eval';
    if (isReadTwice && depth < MAX_NESTING)
      yield* invocationsIn(scriptOf(region, command.words.slice(index)), depth + 1);
    else if (index >= 0) yield invocationOf(region, command, index);
    else if (depth < MAX_NESTING)
      for (const inner of scriptsWithin(region, command)) yield* invocationsIn(inner, depth + 1);
  }
}
