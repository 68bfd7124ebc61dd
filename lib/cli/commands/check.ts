import { GstError } from '../../common/errors';
import { check, render, type Catalog, type Diagnostic } from '../../launch';
import { bestCatalog } from '../catalogs';
import { command, JSON_OPTION } from '../command';
import { DESCRIPTION, inputsOf, type Input } from '../input';
import { harmless, paint, print, toJson } from '../terminal';

type Problem = Omit<Diagnostic, 'span'> & Partial<Diagnostic>;

function examine(
  text: string,
  catalog: Catalog,
  isShipped: boolean,
  params: boolean,
): Diagnostic[] {
  const problems = check(text, { catalog, params });
  if (!isShipped) return problems;
  // What is wrong only by the shipped catalog may well be installed where the description runs.
  const certain = new Set(check(text, { params }).map(({ span }) => span.offset));
  return problems.map((problem) =>
    problem.code === 'no-such-element' && !certain.has(problem.span.offset)
      ? { ...problem, severity: 'warning' }
      : problem,
  );
}

function show({ file }: Input, text: string | undefined, problem: Problem): void {
  const { severity, message, span } = problem;
  const body =
    text === undefined ? message : render(text, problem as Diagnostic).slice(severity.length + 2);
  const place = file === null ? '' : `${file}${span ? `:${span.line}:${span.column}` : ''}: `;
  const label = paint(process.stdout, severity === 'error' ? 'red' : 'yellow', severity);
  print(`${harmless(place)}${label}: ${harmless(body)}\n`);
}

/** `gst-node check` */
export const checkCommand = command({
  summary: 'Find the mistakes in descriptions',
  operands: DESCRIPTION.replace('file', 'file…'),
  options: { params: { help: 'Let $name stand for any value' }, ...JSON_OPTION },
  async run({ params = false, json }, operands) {
    const [inputs, { catalog, isShipped }] = [await inputsOf(operands), await bestCatalog()];
    const found = inputs.flatMap((input) => {
      let text: string | undefined;
      let problems: Problem[];
      try {
        problems = examine((text = input.read()), catalog, isShipped, params);
      } catch (error) {
        if (!(error instanceof GstError)) throw error;
        problems = [{ severity: 'error', code: error.code, message: error.message }];
      }
      if (!json) for (const problem of problems) show(input, text, problem);
      return problems.map((problem) => ({ file: input.file, ...problem }));
    });
    const errors = found.filter(({ severity }) => severity === 'error').length;
    const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`;
    if (json) print(toJson(found));
    else if (found.length === 0) print('No problems');
    else print(`${count(errors, 'error')}, ${count(found.length - errors, 'warning')}`);
    return errors === 0;
  },
});
