// Checks the descriptions in a file, and gives each problem its place there.
import { endOf, Locator, type Span } from '../../common/span';
import { warning, type Diagnostic } from '../diagnostic';
import { nameOfCharacter } from '../faults';
import { joinArguments } from '../text/argv';
import type { Word } from './cursor';
import { faultsOf } from './faults';
import { withLineFeeds } from './find';
import { offsetsIn, type Invocation } from './invocations';
import { besideVariables, fillerFor, fillVariables, type Stretch } from './variables';

/** Gives the problems of one description. */
export type Checker = (description: string) => Diagnostic[];

const GARBLING = ['quote', 'cut-short', 'one-argument', 'bracket'];

/** An argument with letters in the place of its variables. */
export const filled = ({ pieces }: Word): string =>
  pieces.map(({ kind, text }) => (kind === 'text' ? text : fillerFor(text))).join('');

/** For each character of a command's description the offset in the region, and which are variables. */
function layOut({ words }: Invocation): { offsets: number[]; variables: Stretch[] } {
  const [offsets, variables] = [[] as number[], [] as Stretch[]];
  for (const word of words) {
    const [plain, own] = [filled(word), offsetsIn(word)];
    const escaped = joinArguments([plain]);
    const isVariable = word.pieces.flatMap(({ kind, text }) =>
      Array<boolean>(text.length).fill(kind !== 'text'),
    );
    // The only characters that gst-launch adds are a backslash before a blank, and a blank at the end.
    for (let [at, from] = [0, 0]; at < escaped.length; at++) {
      if (isVariable[from]) variables.push([offsets.length, offsets.length + 1]);
      offsets.push(own[from] ?? word.end - 1);
      if (escaped[at] === plain[from]) from++;
    }
  }
  return { offsets, variables };
}

/** The problems of a bare description in which a variable may stand anywhere. */
export function checkWithVariables(description: string, check: Checker): Diagnostic[] {
  const { text, variables } = fillVariables(description);
  return besideVariables(check(text), text, variables);
}

/** The problems of the commands in a file. With `hasParams`, a `$name` that the shell leaves is unknown too. */
export function checkInvocations(
  file: string,
  invocations: readonly Invocation[],
  check: Checker,
  hasParams: boolean,
): Diagnostic[] {
  const locator = new Locator(withLineFeeds(file));
  const spanAt = (offset: number): Span => locator.span(offset, offset + 1);
  return invocations.flatMap((invocation) => {
    const { region, program, end } = invocation;
    const faults = faultsOf(invocation, spanAt);
    // The description is then not the one that was meant, and its errors would be the same mistake again.
    const fault = faults.find(({ severity }) => severity === 'error');
    if (fault && invocation.faults.some(({ kind }) => GARBLING.includes(kind))) return [fault];
    for (let at = program.start; at < end; at++) {
      const written = file[region.place(at)]!;
      const isMended =
        /[\u200b\u2060\u00ad]/.test(written) ||
        (written > '\x7f' && region.text[at]! <= '\x7f' && region.text[at] !== '\n');
      if (!isMended) continue;
      faults.push(
        warning(
          'non-ascii',
          `A shell does not read ${nameOfCharacter(written)} as it looks`,
          spanAt(region.place(at)),
          'Use plain quotes and blanks',
        ),
      );
      break;
    }
    const [own, more] = [
      joinArguments(invocation.words.map(filled)),
      region.isOpenEnded ? 'xMORE' : '',
    ];
    const text = own + more;
    const all = hasParams ? checkWithVariables(text, check) : check(text);
    if (all.length === 0) return faults;
    const { offsets, variables } = layOut(invocation);
    const place = (offset: number): number =>
      region.place(offsets[Math.min(offset, offsets.length - 1)]!);
    const problems = besideVariables(
      all,
      text,
      more ? [...variables, [own.length, text.length]] : variables,
    );
    return faults.concat(
      problems.map((problem) => {
        const { offset } = problem.span;
        return {
          ...problem,
          span: locator.span(place(offset), place(Math.max(offset, endOf(problem.span) - 1)) + 1),
        };
      }),
    );
  });
}
