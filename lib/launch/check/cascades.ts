// After a fault in the syntax, the words around it are read as what they are not. That is one mistake.
import { endOf } from '../../common/span';
import type { Diagnostic } from '../diagnostic';
import { groupBy } from '../graph/graph';

const isDanglingLink = (text: string, { code, span }: Diagnostic): boolean =>
  code === 'syntax' && /[!:]/.test(text[span.offset] ?? '');

const mayFollow = ({ severity, code }: Diagnostic): boolean =>
  severity === 'error' && (code === 'syntax' || code === 'no-such-element' || code === 'link');

/** `problems` with one error for each mistake. The first error keeps its code, which is GStreamer's. */
export function withoutCascades(text: string, problems: Diagnostic[]): Diagnostic[] {
  const errors = problems.filter(mayFollow);
  if (errors.length < 2) return problems;
  // The stretches between links are numbered, and a link counts to the one before it.
  const steps = new Uint32Array(text.length + 1);
  for (let at = 1; at <= text.length; at++)
    steps[at] = steps[at - 1]! + Number(text[at - 1] === '!');
  const stepOf = ({ span }: Diagnostic): number => steps[span.offset]!;
  const isLink = (problem: Diagnostic): boolean =>
    problem.code === 'link' || isDanglingLink(text, problem);
  const garbled = new Set(
    errors.filter((one) => one.code === 'syntax' && !isLink(one)).map(stepOf),
  );
  const groups = groupBy(errors, (problem) => {
    const beside = isLink(problem)
      ? [steps[endOf(problem.span)]!, stepOf(problem)]
      : [stepOf(problem)];
    // Each use of a name that nothing has is the same mistake too.
    return problem.message.startsWith('No element is named')
      ? problem.message
      : beside.find((step) => garbled.has(step));
  });
  groups.delete(undefined);
  const standIns = new Map<Diagnostic, Diagnostic[]>();
  for (const group of groups.values()) {
    const [first] = group as [Diagnostic];
    for (const problem of group) standIns.set(problem, []);
    standIns.set(first, [group.find((one) => one.code === first.code && !isLink(one)) ?? first]);
  }
  return problems.flatMap((problem) => standIns.get(problem) ?? problem);
}
