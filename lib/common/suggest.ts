/** Comparing takes the square of the length, and nobody mistypes a name this long. */
const MAX_LENGTH = 64;

const fold = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

/** Edits between two names, where swapping two neighbours is one edit. */
function distance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        last[j]! + 1,
        row[j - 1]! + 1,
        last[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1),
        isSwap ? beforeLast[j - 2]! + 1 : Infinity,
      );
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length]!;
}

/** How many letters of `a` are nowhere in `b`. Each takes an edit, and counting them costs far less. */
function countStrangers(a: string, b: string): number {
  let count = 0;
  for (const letter of a) if (!b.includes(letter)) count++;
  return count;
}

/** The candidate that `name` is most likely a slip for, if any is close. */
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
    const isFar =
      Math.abs(typed.length - known.length) > allowed ||
      countStrangers(typed, known) > allowed ||
      countStrangers(known, typed) > allowed;
    const edits = isFar ? Infinity : distance(typed, known);
    // "frequency" for "freq" counts, but only when no mere typo does.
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
