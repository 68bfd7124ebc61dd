// Finds the commands of a script that run gst-launch, and the words that make their descriptions.
import { PROGRAM, splitOptions } from '../text/argv';
import { plainDashes } from '../text/typography';
import { dialectOf } from './dialects';
import type { Region } from './regions';
import { commandsIn, type Command, type ShellFault, type Word } from './scanner';

/** What is wrong with a command before its description is read. */
export interface ScriptFault {
  readonly kind: ShellFault['kind'] | 'option' | 'cut-short';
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
  /^(?:.*[/\\])?(?:echo\.?|printf?|log(?:ger)?|info|warn|die|usage|which|where|whereis|type|hash|man|alias|p?kill(?:all)?|taskkill|pgrep|pidof|[ef]?grep|findstr|Write-\w+|Get-\w+|Stop-Process|:)$/i;

/** What may stand before a program: keywords, prompts, settings, and programs that run another. */
const LEADS =
  /^(?:if|elif|then|else|do|while|until|[!{=.]|.*[$#%>]|[\w:$]+\+?=.*|-.*|\/[a-z]+|\d[\w.,-]*|\$.*|(?:.*\/)?(?:exec|eval|command|builtin|time|coproc|sudo|doas|env|timeout|nohup|nice|ionice|chrt|taskset|stdbuf|setsid|xvfb-run|valgrind|strace|gdb|call|start)|)$/is;

/** Commands that may have a `!` of their own. */
const USES_NEGATION =
  /^(?:if|elif|while|until|then|do|else|test|\[\[?|find|echo|printf|ip6?tables|sudo|\{)$/i;

const SHELL = /(?:^|[/\\])(?:(?:ba|da|z|k|a)?sh|ssh|su|eval)$/;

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
  return words
    .slice(0, end)
    .some(
      ({ text }, at) =>
        (MENTIONS.test(text) && !followsOption(words, at)) ||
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
function continuesPipeline(command: Command, last: Word, next: Command, script: string): boolean {
  const [first] = next.words as [Word];
  if (next.words.some(isProgram) || !/^[\n;&|]$/.test(command.ending!.operator)) return false;
  if (last.text === '!') return command.ending!.operator === '\n';
  if (USES_NEGATION.test(first.text) || MENTIONS.test(first.text)) return false;
  if (next.words.some(({ text }, at) => text === '!' && at > 0 && next.words[at - 1]!.text !== '['))
    return !USES_NEGATION.test(next.words[1]!.text) || first.text !== '!';
  // A "!" in front may also negate a command, but then it is not indented further.
  const indentOf = ({ start }: Word): number => start - script.lastIndexOf('\n', start);
  const isElement = /sink\b|\.$/.test(next.words[1]?.text ?? '');
  return (
    first.text === '!' &&
    command.ending!.operator === '\n' &&
    (isElement || indentOf(first) > indentOf(command.words[0]!))
  );
}

function invocationOf(region: Region, first: Command, index: number): Invocation {
  const args = first.words.slice(index + 1);
  const faults: ScriptFault[] = [...first.faults];
  for (let command = first; command.next && args.length > 0; command = command.next) {
    const { next, ending } = command;
    if (!continuesPipeline(command, args.at(-1)!, next, region.text)) break;
    // Pages often break a long command at its links with no backslash.
    if (!region.dialect.isPasted || (args.at(-1)!.text !== '!' && next.words[0]!.text !== '!')) {
      faults.push({ kind: 'cut-short', offset: ending!.offset, detail: ending!.operator });
      break;
    }
    for (const word of next.words) args.push(word);
    faults.push(...next.faults);
  }
  const words = splitOptions(
    args,
    ({ text }) => plainDashes(text),
    (word, problem) => {
      if (!isVariable(word)) faults.push({ kind: 'option', offset: word.start, detail: problem });
    },
  );
  const program = first.words[index]!;
  return { region, program, words, faults, end: (args.at(-1) ?? program).end };
}

/** The offset in its region of each character of a word. */
export function offsetsIn({ pieces }: Word): number[] {
  return pieces.flatMap(({ text, start, end }) =>
    Array.from({ length: text.length }, (_, at) => Math.min(start + at, end - 1)),
  );
}

/** The scripts that a command hands to another shell: after `-c`, to `eval` or `ssh`, or as its input. */
function* scriptsWithin(outer: Region, { words, inputs }: Command): Generator<Region> {
  const shell = words.findIndex(({ text }) => SHELL.test(text));
  if (shell < 0 || onlyMentions(words, shell)) return;
  const dialect = dialectOf('sh', false, '');
  for (const word of words.slice(shell + 1)) {
    if (!/gst-launch\S*\s/.test(word.text)) continue;
    const offsets = offsetsIn(word);
    const place = (offset: number): number => outer.place(offsets[offset] ?? word.end);
    yield { text: word.text, dialect, room: 'none', place };
  }
  for (const [start, end] of inputs)
    yield {
      text: outer.text.slice(start, end),
      dialect,
      room: 'none',
      place: (offset) => outer.place(start + offset),
    };
}

/** The runs of gst-launch in a region, in order, also those with no description. */
export function* invocationsIn(region: Region, depth = 0): Generator<Invocation> {
  if (!/gst.?launch/i.test(region.text)) return;
  for (const command of commandsIn(region.text, region.dialect)) {
    const index = programIn(command);
    if (index >= 0) yield invocationOf(region, command, index);
    else if (depth < MAX_NESTING)
      for (const inner of scriptsWithin(region, command)) yield* invocationsIn(inner, depth + 1);
  }
}
