// Formats the commands of a script where they stand, and leaves all else as it is.
import { GstError } from '../../common/errors';
import { check } from '../check/check';
import { wordsOf } from '../format';
import { argumentsFor, joinArguments } from '../text/argv';
import { shellWord } from '../text/shell';
import { isToken } from '../tokens';
import { filled } from './check-file';
import type { Word } from './cursor';
import type { Dialect } from './dialects';
import { invocationsOf } from './find';
import type { Invocation } from './invocations';

const MARKS: Record<Dialect['name'], string> = {
  sh: '\\',
  systemd: '\\',
  json: '\\',
  cmd: '^',
  powershell: '`',
};

/** An argument for the shell, if it can be spelt plainly. */
function spell({ name }: Dialect, argument: string): string | undefined {
  if (name === 'sh') return shellWord(argument);
  if (/^([\w+,./:=-]+|!)$/.test(argument)) return argument;
  if (name === 'powershell') return /["']/.test(argument) ? undefined : `'${argument}'`;
  return /["\\%$!]/.test(argument) ? undefined : `"${argument}"`;
}

function canonicalOf(description: string): string[] | undefined {
  try {
    return wordsOf(description).flatMap(argumentsFor);
  } catch (error) {
    if (error instanceof GstError) return undefined;
    throw error;
  }
}

/** The canonical arguments, with letters for variables. Undefined where they would hide a mistake. */
function canonical({ words }: Invocation): string[] | undefined {
  const description = joinArguments(words.map(filled));
  const wouldHide = check(description).some(({ code }) =>
    ['non-ascii', 'missing-value'].includes(code),
  );
  return wouldHide ? undefined : canonicalOf(description);
}

/** What a word becomes. A whole property is known by that, so that its value is never spelt anew. */
function keyFor(word: Word): string {
  const token = joinArguments([filled(word)]).slice(0, -1);
  const forms = isToken('assignment', token) ? canonicalOf(`a ${token}`) : undefined;
  return forms?.length === 2 ? forms[1]! : filled(word);
}

/** Whether a word means just its letters, with nothing that the shell expands or that an escape hides. */
const isPlain = (written: string): boolean =>
  /^(?:[\w+,./:=!@-]|"[^"\\$`%^]*"|'[^'\\]*')*$/.test(written);

/** Tells the nth of equal words from the others. */
function numbering(): (text: string) => string {
  const counts = new Map<string, number>();
  return (text) => `${counts.set(text, (counts.get(text) ?? 0) + 1).get(text)} ${text}`;
}

/** The new text from the first word of the description to the last, unless that could lose something. */
function respell(
  file: string,
  invocation: Invocation,
  multiline: boolean,
  lineEnd: string,
): string | undefined {
  const { region, words, program } = invocation;
  const wanted =
    region.room === 'none' || invocation.faults.length > 0 ? undefined : canonical(invocation);
  if (!wanted) return undefined;
  const written = (start: number, end: number): string =>
    file.slice(region.place(start), region.place(end));
  const keyOf = numbering();
  const old = new Map(
    words.map((word, at) => [
      keyOf(keyFor(word)),
      { word, gap: at > 0 ? written(words[at - 1]!.end, word.start) : '' },
    ]),
  );
  const lineStart = file.lastIndexOf('\n', region.place(program.start)) + 1;
  const indent = /^[ \t>]*/.exec(file.slice(lineStart, lineStart + 200))![0];
  const lineBreak = ` ${MARKS[region.dialect.name]}${lineEnd}${indent}  `;
  const isBreakable = multiline && region.room === 'lines';
  const gapBefore = (argument: string, gap: string): string => {
    // An option, a redirection or a comment stays where it is.
    if (/[^\s\\^`>]|>(?<!\n[ >]*)/.test(gap)) return gap;
    if (isBreakable) return argument === '!' ? lineBreak : ' ';
    return gap.includes('\n') ? gap : ' ';
  };
  const newKeyOf = numbering();
  let text = '';
  for (const [at, argument] of wanted.entries()) {
    const key = newKeyOf(argument);
    const { word, gap = ' ' } = old.get(key) ?? {};
    old.delete(key);
    // A word that stays keeps its quotes.
    const spelt = word ? written(word.start, word.end) : spell(region.dialect, argument);
    if (spelt === undefined) return undefined;
    text += (at > 0 ? gapBefore(argument, gap) : '') + spelt;
  }
  const isLost = [...old.values()].some(
    ({ word, gap }) => /[^\s\\^`]/.test(gap) || !isPlain(written(word.start, word.end)),
  );
  return isLost ? undefined : text;
}

/** A script with its commands formatted, and those that had to be left as they are. */
export function formatScript(
  file: string,
  name: string | null,
  multiline: boolean,
): { text: string; left: Invocation[] } {
  const invocations = invocationsOf(file, name);
  const lineEnd = file.includes('\r\n') ? '\r\n' : '\n';
  const left: Invocation[] = [];
  let [text, copied] = ['', 0];
  for (const invocation of invocations) {
    const { region, words } = invocation;
    const start = region.place(words[0]!.start);
    // One within a substitution in the one before has been copied already.
    const spelt = start < copied ? undefined : respell(file, invocation, multiline, lineEnd);
    if (spelt === undefined) left.push(invocation);
    else
      [text, copied] = [text + file.slice(copied, start) + spelt, region.place(words.at(-1)!.end)];
  }
  text += file.slice(copied);
  const meanings = (all: Invocation[]): string =>
    JSON.stringify(all.map((one) => canonical(one) ?? one.words.map(filled)));
  const isSame = meanings(invocationsOf(text, name)) === meanings(invocations);
  return isSame ? { text, left } : { text: file, left: invocations };
}
