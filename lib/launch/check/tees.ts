import { warning, type Diagnostic } from '../diagnostic';
import { groupBy } from '../graph/graph';
import { labelOf, type Joint, type Part } from '../graph/model';

/** Branches of a tee run on one thread, and a sink holds that thread until every sink has data. */
export function checkTees(joints: readonly Joint[]): Diagnostic[] {
  const factoryOf = ({ node }: Part): string => (node.type === 'uri' ? '' : node.factory);
  const outgoing = groupBy(joints, ({ from }) => from);
  const verdicts = new Map<Part, boolean>();
  // Whether a straight run of elements reaches a sink that waits, with no queue on the way.
  const blocks = (start: Part): boolean => {
    const run = new Set<Part>();
    let verdict = false;
    for (
      let part: Part | undefined = start;
      part && !run.has(part);
      part = outgoing.get(part)?.[0]?.to
    ) {
      if (verdicts.has(part)) verdict = verdicts.get(part)!;
      if (
        verdicts.has(part) ||
        /queue|mix|mux|compositor|codebin|jitterbuffer/.test(factoryOf(part))
      )
        break;
      run.add(part);
      const isPatient =
        part.node.type === 'element' && part.node.properties.some(({ name }) => name === 'async');
      verdict = !outgoing.has(part) && !isPatient;
    }
    for (const part of run) verdicts.set(part, verdict);
    return verdict;
  };
  return [...outgoing]
    .filter(([part, branches]) => factoryOf(part) === 'tee' && branches.length > 1)
    .flatMap(([, branches]) => branches.filter(({ to }) => blocks(to)))
    .map(({ node, from }) =>
      warning(
        'tee-without-queue',
        `This branch of ${labelOf(from)} has no queue, so the pipeline may never start`,
        node.span,
        'Start each branch with "queue !"',
      ),
    );
}
