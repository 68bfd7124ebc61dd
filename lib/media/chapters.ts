import type { Chapter } from '../index';
import type { Range } from './options';

/** The chapters within a range, with times that count from its start. */
export function chaptersWithin(chapters: Chapter[], range: Range): Chapter[] {
  const shift = (time: bigint): bigint => {
    const within = range.stop !== null && time > range.stop ? range.stop : time;
    return within > range.start ? within - range.start : 0n;
  };
  return chapters.flatMap(({ title, start, stop, chapters: parts }, index) => {
    const end = stop ?? chapters[index + 1]?.start ?? range.stop;
    const moved = { title, start: shift(start ?? 0n), stop: end === null ? null : shift(end) };
    return moved.start === moved.stop ? [] : { ...moved, chapters: chaptersWithin(parts, range) };
  });
}
