// Adds to the index of an MP4 what mp4mux leaves out. The index is at the end, so no data moves.
import { open } from 'node:fs/promises';

import { fourCc, sourceOfBytes, sourceOfFile, viewAt } from '../common/byte-source';
import { boxesIn, findBoxes, type Box } from '../common/mp4';
import { SECOND } from '../common/time';
import type { Chapter } from '../index';

/** Nero's list counts its chapters, and the bytes of each title, in one byte. */
const MOST = 255;

function box(type: string, ...content: Buffer[]): Buffer {
  const bytes = Buffer.concat([Buffer.from(`\0\0\0\0${type}`), ...content]);
  bytes.writeUInt32BE(bytes.length);
  return bytes;
}

function entryOf({ title, start }: Chapter): Buffer {
  const entry = Buffer.alloc(9 + MOST);
  entry.writeBigUInt64BE((start ?? 0n) / 100n);
  // This writes only whole characters.
  const length = (entry[8] = entry.write(title ?? '', 9));
  return entry.subarray(0, 9 + length);
}

/** The index with Nero's list of chapters. */
async function withChapters(index: Buffer, chapters: Chapter[]): Promise<Buffer> {
  const entries = chapters.slice(0, MOST).map(entryOf);
  const list = box('chpl', Buffer.of(1, 0, 0, 0, 0, 0, 0, 0, entries.length), ...entries);
  const [movie] = await boxesIn(sourceOfBytes(index));
  const parts = await boxesIn(sourceOfBytes(index), movie);
  const rest = parts.flatMap(({ type, start, end }) =>
    type === 'udta' ? [] : index.subarray(start, end),
  );
  const userData = parts.flatMap(({ type, body, end }) =>
    type === 'udta' ? index.subarray(body, end) : [],
  );
  return box('moov', ...rest, box('udta', ...userData, list));
}

/**
 * mp4mux ends a video where its last frame is decoded. With frames that are reordered and unevenly
 * spaced it is shown later, and players would leave the last ones out.
 */
async function extendVideo(index: Buffer, end: bigint): Promise<void> {
  const source = sourceOfBytes(index);
  const find = async (path: string, parent?: Box): Promise<Box | undefined> =>
    (await findBoxes(source, path, parent))[0];
  const header = (await find('moov/mvhd'))!;
  for (const track of await findBoxes(source, 'moov/trak')) {
    const [handler, edits, trackHeader] = await Promise.all(
      ['mdia/hdlr', 'edts/elst', 'tkhd'].map((path) => find(path, track)),
    );
    if (!edits || fourCc(await viewAt(source, handler!.body, 12), 8) !== 'vide') continue;
    // Other versions of these boxes are for durations of weeks.
    if ([header, edits, trackHeader!].some(({ body }) => index[body] !== 0)) continue;
    const ticks = Number((end * BigInt(index.readUInt32BE(header.body + 12))) / SECOND);
    const durations = Array.from(
      { length: index.readUInt32BE(edits.body + 4) },
      (_, at) => edits.body + 8 + 12 * at,
    );
    const lacking = ticks - durations.reduce((sum, at) => sum + index.readUInt32BE(at), 0);
    if (lacking <= 0 || ticks >= 2 ** 32) continue;
    index.writeUInt32BE(index.readUInt32BE(durations.at(-1)!) + lacking, durations.at(-1));
    for (const at of [header.body + 16, trackHeader!.body + 20])
      index.writeUInt32BE(Math.max(ticks, index.readUInt32BE(at)), at);
  }
}

/** Writes chapters, and has the video last until `videoEnd`. */
export async function completeIndex(
  path: string,
  chapters: Chapter[],
  videoEnd: bigint,
): Promise<void> {
  const file = await open(path, 'r+');
  try {
    const source = await sourceOfFile(file);
    const [{ start, end }] = (await findBoxes(source, 'moov')) as [Box];
    let index: Buffer = Buffer.from(await source.read(start, end - start));
    await extendVideo(index, videoEnd);
    if (chapters.length > 0) index = await withChapters(index, chapters);
    await file.write(index, 0, index.length, start);
  } finally {
    await file.close();
  }
}
