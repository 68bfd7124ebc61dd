import { checkRecord, checkString, outOfRange, wrongType } from '../common/check';
import { checkOptionalTime, checkTime, type Time } from '../common/time';
import type { WireIn } from '../core/runtime/wire';

/** Also what ends chapters that contain themselves. */
const MAX_DEPTH = 16;

/** An entry of a table of contents. Times are nanoseconds. */
export interface Chapter {
  title: string | null;
  start: bigint | null;
  stop: bigint | null;
  /** Its parts. */
  chapters: Chapter[];
}

/** For `Element.setChapters`. */
export interface ChapterInput {
  title?: string | null;
  start: Time | null;
  stop?: Time | null;
  chapters?: readonly ChapterInput[];
}

/** Checks chapters for the addon. */
export function encodeChapters(name: string, chapters: unknown, depth = 0): WireIn {
  if (!Array.isArray(chapters))
    throw wrongType(name, 'an array of { title, start, stop }', chapters);
  if (depth > MAX_DEPTH) throw outOfRange('chapters', `no more than ${MAX_DEPTH} levels`, chapters);
  return Array.from(chapters, (chapter, index) => {
    const label = `${name}[${index}]`;
    const { title = null, start, stop, chapters: parts = [] } = checkRecord(label, chapter);
    return [
      title === null ? null : checkString(`${label}.title`, title),
      checkTime(`${label}.start`, start ?? 0),
      checkOptionalTime(`${label}.stop`, stop),
      encodeChapters(`${label}.chapters`, parts, depth + 1),
    ];
  });
}
