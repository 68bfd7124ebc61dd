import { styleText } from 'node:util';

import { GstError } from '../../common/errors';
import { endOf, Locator } from '../../common/span';
import { check, render, type Catalog, type Diagnostic } from '../../launch';
import { checkInvocations, checkWithVariables, type Checker } from '../../launch/script/check-file';
import { withLineFeeds } from '../../launch/script/find';
import { bestCatalog } from '../catalogs';
import { command, JSON_OPTION, UsageError } from '../command';
import { DESCRIPTIONS, inputsOf, scriptOf, type Input } from '../input';
import { toSarif, type Finding } from '../sarif';
import { harmless, print, toJson } from '../terminal';

function checkerFor({ catalog, isShipped }: { catalog: Catalog; isShipped: boolean }): Checker {
  return (text) => {
    const problems = check(text, { catalog });
    if (!isShipped || problems.length === 0) return problems;
    // An element that is only missing from the shipped catalog may be installed where the description runs.
    const certain = new Set(check(text).map(({ span }) => span.offset));
    return problems.map((problem) =>
      problem.code === 'no-such-element' && !certain.has(problem.span.offset)
        ? { ...problem, severity: 'warning' }
        : problem,
    );
  };
}

/** The problems of an input, and the text that their spans are in. */
function examine(input: Input, checker: Checker, hasParams: boolean): [text: string, Finding[]] {
  const { file } = input;
  try {
    const script = scriptOf(input);
    const text = script ? withLineFeeds(script.text) : input.read();
    const problems = script
      ? checkInvocations(script.text, script.invocations, checker, hasParams)
      : hasParams
        ? checkWithVariables(text, checker)
        : checker(text);
    return [text, problems.map((problem) => ({ file, ...problem }))];
  } catch (error) {
    if (!(error instanceof GstError)) throw error;
    return ['', [{ file, severity: 'error', code: error.code, message: error.message }]];
  }
}

function show(text: string, finding: Finding): void {
  const { file, severity, message, span } = finding;
  const body = span ? render(text, finding as Diagnostic).slice(severity.length + 2) : message;
  const place = file === null ? '' : `${file}${span ? `:${span.line}:${span.column}` : ''}: `;
  const label = styleText(severity === 'error' ? 'red' : 'yellow', severity);
  print(`${harmless(place)}${label}: ${harmless(body)}\n`);
}

function withEnds(text: string, findings: Finding[]): Finding[] {
  const locator = new Locator(text);
  return findings.map((one) => ({
    ...one,
    end: one.span && locator.span(endOf(one.span), endOf(one.span)),
  }));
}

/** `gst-node check` */
export const checkCommand = command({
  summary: 'Find the mistakes in descriptions, and in the commands of scripts',
  operands: DESCRIPTIONS,
  options: {
    params: { help: 'Let $name stand for anything outside a script too' },
    ...JSON_OPTION,
    sarif: { help: 'Print SARIF, for code review tools' },
  },
  async run({ params = false, json, sarif }, operands) {
    if (json && sarif) throw new UsageError('Give either --json or --sarif');
    const [inputs, checker] = [await inputsOf(operands, true), checkerFor(await bestCatalog())];
    const found = inputs.flatMap((input) => {
      const [text, findings] = examine(input, checker, params);
      if (!json && !sarif) for (const finding of findings) show(text, finding);
      return sarif ? withEnds(text, findings) : findings;
    });
    const errors = found.filter(({ severity }) => severity === 'error').length;
    const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`;
    if (json || sarif) print(toJson(sarif ? toSarif(found) : found));
    else if (found.length === 0) print('No problems');
    else print(`${count(errors, 'error')}, ${count(found.length - errors, 'warning')}`);
    return errors === 0;
  },
});
