// Checks a description in which some stretches are variables, and so could be anything.
//
// Each is filled with letters, so that it reads as a name, or as a part of a value. Then all that the check
// says of it, or that would change with its value, is left out.
import { endOf } from '../../common/span';
import type { Diagnostic } from '../diagnostic';
import { tokensOf, type Token } from '../tokens';

/** From an offset up to another. */
export type Stretch = readonly [start: number, end: number];

/** Letters in the place of a variable. They are as many, and the same only for the same variable. */
export const fillerFor = (variable: string): string => variable.replace(/[^A-Za-z\d]|^./g, 'x');

const VARIABLE =
  /(?<!\\)\$(?:(?:env:)?\w+|[@*]|\{[^{}\n]{1,500}\}|\([^()\n]{0,500}\))|%[A-Za-z_]\w{1,100}%/g;

/** A bare description with its variables filled, in whichever spelling they are. */
export function fillVariables(text: string): { text: string; variables: Stretch[] } {
  const variables = Array.from(text.matchAll(VARIABLE), ({ 0: name, index }): Stretch => [
    index,
    index + name.length,
  ]);
  return { text: text.replace(VARIABLE, fillerFor), variables };
}

type StepToken = Token & { hasVariable: boolean };

/** The tokens between each two links. A link is the last of one list and the first of the next. */
function stepsOf(text: string, isVariable: Uint8Array): StepToken[][] {
  const steps: StepToken[][] = [[]];
  for (const { kind, start, end } of tokensOf(text)) {
    const token = { kind, start, end, hasVariable: isVariable.subarray(start, end).includes(1) };
    steps.at(-1)!.push(token);
    if (kind === 'link') steps.push([token]);
  }
  return steps;
}

/** What is known of each character. */
const [VARIABLE_HERE, DEPENDS, SHAPE_UNKNOWN] = [1, 2, 4];

/** The problems of `text` that are none of its `variables`' doing. */
export function besideVariables(
  problems: Diagnostic[],
  text: string,
  variables: readonly Stretch[],
): Diagnostic[] {
  if (variables.length === 0 || problems.length === 0) return problems;
  const isVariable = new Uint8Array(text.length + 1);
  for (const [start, end] of variables) isVariable.fill(VARIABLE_HERE, start, end);
  const marks = isVariable.slice();
  const mark = (bit: number, start: number, end: number): void => {
    for (let at = start; at < end; at++) marks[at]! |= bit;
  };
  let mayHaveElements = false;
  for (const step of stepsOf(text, isVariable)) {
    for (const { kind, start, end, hasVariable } of step) {
      if (hasVariable && kind === 'link') mark(DEPENDS, start, end);
      // Caps that have a blank in them may have lost their closing link to a variable.
      const hidesName =
        kind === 'link'
          ? /[^\s,;!:=]\s+[^\s,;!:=]/.test(text.slice(start, end))
          : text.startsWith('name=', start) ||
            isVariable
              .subarray(start, start + Math.max(0, text.slice(start, end).indexOf('=')))
              .includes(1);
      if (hasVariable && hidesName) mayHaveElements = true;
    }
    // Outside a value or caps, it may hold properties, links, caps or whole chains.
    const first = step.find(
      ({ kind, hasVariable }) =>
        hasVariable && !['assignment', 'preset', 'link', 'uri'].includes(kind),
    );
    const isOpenCaps =
      step.some(({ hasVariable }) => hasVariable) &&
      step.some(
        ({ kind, start }) => kind === 'uri' && /^\W?\w?\//.test(text.slice(start, start + 3)),
      );
    if (!first && !isOpenCaps) continue;
    mayHaveElements = true;
    const [start, end] = [step[0]!.start, step.at(-1)!.end];
    mark(SHAPE_UNKNOWN, start, end);
    mark(DEPENDS, isOpenCaps ? start : first!.start, end);
  }
  return problems.filter(({ code, message, span }) => {
    const found = marks
      .subarray(span.offset, Math.max(endOf(span), span.offset + 1))
      .reduce((all, bits) => all | bits, 0);
    if (found & (VARIABLE_HERE | DEPENDS)) return false;
    if (found & SHAPE_UNKNOWN && ['syntax', 'link'].includes(code)) return false;
    const needsAll =
      code === 'tee-without-queue' ||
      /^(No element is named|This bin is never|This "\)" closes)/.test(message);
    return !(mayHaveElements && needsAll);
  });
}
