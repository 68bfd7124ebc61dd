import { distance } from 'fastest-levenshtein';

/** Nobody mistypes a name this long. */
const MAX_LENGTH = 64;

const fold = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

const sorted = (name: string): string => [...name].sort().join('');

/** Edits between two names, where swapping two letters is one edit. */
function editsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  return edits === 2 && sorted(a) === sorted(b) ? 1 : edits;
}

/** The candidate that `name` is most likely a typo for, if any is close. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_LENGTH) return undefined;
  const typed = fold(name);
  const allowed = Math.max(1, Math.floor(typed.length / 3));
  let best: string | undefined;
  let bestScore = allowed + 1;
  for (const candidate of candidates) {
    const known = fold(candidate);
    const isAbbreviation =
      Math.min(typed.length, known.length) >= 3 &&
      (known.startsWith(typed) || typed.startsWith(known));
    const isFar = Math.abs(typed.length - known.length) > allowed;
    const edits = isFar ? Infinity : editsBetween(typed, known);
    // An abbreviation such as "freq" for "frequency" matches, but ranks below any typo.
    const score = Math.min(edits, isAbbreviation ? allowed + 0.5 : Infinity);
    if (score < bestScore) [best, bestScore] = [candidate, score];
  }
  return best;
}

/** The question that offers the nearest known name, if one is close. */
export function hintFor(name: string, candidates: Iterable<string>): string | undefined {
  const match = nearest(name, candidates);
  return match === undefined ? undefined : `Did you mean "${match}"?`;
}

/** The same, as the end of a message. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const hint = hintFor(name, candidates);
  return hint === undefined ? '' : `. ${hint}`;
}

/** The same, falling back on a list of what there is. */
export function suggestOrList(name: string, candidates: readonly string[]): string {
  if (candidates.length === 0) return '';
  return didYouMean(name, candidates) || `. It has: ${candidates.join(', ')}`;
}
