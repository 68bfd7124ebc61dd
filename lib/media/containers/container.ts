// What the outline of a file says, where GStreamer would go on without a word.
import { open, stat } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';

import { fourCc, viewAt, withBytesOf, type ByteSource } from '../../common/byte-source';
import { boxesIn, tracksIn } from '../../common/mp4';
import { toNodeUri } from '../../common/share-uri';
import { patchesFor } from './edit-lists';
import { elementAt, Id } from './matroska';
import type { Patch } from './patch';

/** The outline of a file. */
export interface Structure {
  /** How much shorter it is than its headers say. */
  missingBytes: number;
  /** It was written as a stream, as a browser records. */
  lacksIndex: boolean;
  isGif: boolean;
  isAiff: boolean;
  /** What has to change in an MP4 for GStreamer to play all of it. */
  patches: Patch[];
  /** The types of the tracks that an MP4 lists. */
  types: string[];
}

/** A RIFF file that was written to a pipe claims at least this many bytes. */
const OPEN_ENDED = 0x7fff0000;
const HANDLERS: Partial<Record<string, string>> = { vide: 'video', soun: 'audio' };

async function structureOf(source: ByteSource): Promise<Structure> {
  const head = await viewAt(source, 0, 256);
  const ending = (end: number): Structure => ({
    missingBytes: Math.max(0, end - source.size),
    lacksIndex: false,
    isGif: fourCc(head, 0) === 'GIF8',
    isAiff: fourCc(head, 0) === 'FORM' && /^AIF[FC]$/.test(fourCc(head, 8)),
    patches: [],
    types: [],
  });
  if (head.getUint32(0) === Id.header) {
    const segment = await elementAt(source, (await elementAt(source, 0)).end);
    const end = segment.id === Id.segment ? segment.end : 0;
    return end === Infinity ? { ...ending(0), lacksIndex: true } : ending(end);
  }
  // Some writers count the eight bytes of the header too, so those are not asked for.
  if (fourCc(head, 0) === 'RIFF')
    return ending(head.getUint32(4, true) < OPEN_ENDED ? head.getUint32(4, true) : 0);
  if (fourCc(head, 4) !== 'ftyp') return ending(0);
  const boxes = await boxesIn(source, undefined, Infinity);
  const movie = boxes.find(({ type }) => type === 'moov');
  const tracks = movie ? await tracksIn(source, movie) : [];
  return {
    ...ending(boxes.findLast(({ type }) => /^(moov|moof|mdat)$/.test(type))?.end ?? 0),
    lacksIndex: boxes.some(({ type }) => type === 'moof'),
    patches: movie ? await patchesFor(source, movie) : [],
    types: tracks.flatMap(({ handler, isEnabled }) => (isEnabled && HANDLERS[handler]) || []),
  };
}

/** The path that a location stands for, if it is a file's. */
export function pathOf(location: string | URL): string | undefined {
  const text = String(location);
  if (/^file:\/\//i.test(text)) return fileURLToPath(toNodeUri(text, process.platform));
  return /^[a-z][a-z\d+.-]+:\/\//i.test(text) ? undefined : text;
}

/** The outline of a plain file. Rejects if it cannot be read. */
export async function inspect(location: string | URL): Promise<Structure | undefined> {
  const path = pathOf(location);
  if (path === undefined || !(await stat(path)).isFile()) return undefined;
  return await withBytesOf(await open(path), structureOf);
}
