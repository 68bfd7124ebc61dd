/** A stretch of text. Offsets count UTF-16 code units from 0; lines and columns count from 1. */
export interface Span {
  offset: number;
  length: number;
  line: number;
  column: number;
}

/** Finds lines and columns in one text. */
export class Locator {
  readonly #lineStarts = [0];

  constructor(text: string) {
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) {
      this.#lineStarts.push(at + 1);
    }
  }

  span(start: number, end: number): Span {
    const starts = this.#lineStarts;
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= start) low = middle;
      else high = middle - 1;
    }
    return { offset: start, length: end - start, line: low + 1, column: start - starts[low]! + 1 };
  }
}

/** The offset just after a span. */
export function endOf({ offset, length }: Span): number {
  return offset + length;
}
