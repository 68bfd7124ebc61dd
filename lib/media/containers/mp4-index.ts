// Adds to the index of an MP4 what mp4mux leaves out. The index is at the end, so no data moves.
import { open } from 'node:fs/promises';

import { fourCc, sourceOfBytes, viewAt, withBytesOf } from '../../common/byte-source';
import { boxesIn, findBoxes, type Box } from '../../common/mp4';
import { SECOND } from '../../common/time';
import { GstError, type Chapter } from '../../index';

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

/** What mp4mux does not get right of a video. */
export interface VideoFacts {
  /** When its last frame has been shown. */
  end: bigint;
  rotation: number;
  mirrored: boolean;
}

/** The boxes that tell of the video. */
type VideoBoxes = Record<'movieHeader' | 'header', Box> & { edits: Box | undefined };

async function findVideo(index: Buffer): Promise<VideoBoxes | undefined> {
  const source = sourceOfBytes(index);
  const [movieHeader] = await findBoxes(source, 'moov/mvhd');
  for (const track of await findBoxes(source, 'moov/trak')) {
    const find = async (path: string): Promise<Box | undefined> =>
      (await findBoxes(source, path, track))[0];
    const [handler, edits, header] = await Promise.all(
      ['mdia/hdlr', 'edts/elst', 'tkhd'].map(find),
    );
    if (
      movieHeader &&
      header &&
      handler &&
      fourCc(await viewAt(source, handler.body, 12), 8) === 'vide'
    )
      return { movieHeader, header, edits };
  }
  return undefined;
}

/**
 * mp4mux ends a video where its last frame is decoded. With frames that are reordered and unevenly
 * spaced it is shown later, and players would leave the last ones out.
 */
function extend(index: Buffer, { movieHeader, header, edits }: VideoBoxes, end: bigint): void {
  // Other versions of these boxes are for durations of weeks.
  if (!edits || [movieHeader, edits, header].some(({ body }) => index[body] !== 0)) return;
  const ticks = Number((end * BigInt(index.readUInt32BE(movieHeader.body + 12))) / SECOND);
  const durations = Array.from(
    { length: index.readUInt32BE(edits.body + 4) },
    (_, at) => edits.body + 8 + 12 * at,
  );
  const lacking = ticks - durations.reduce((sum, at) => sum + index.readUInt32BE(at), 0);
  if (lacking <= 0 || ticks >= 2 ** 32) return;
  index.writeUInt32BE(index.readUInt32BE(durations.at(-1)) + lacking, durations.at(-1));
  for (const at of [movieHeader.body + 16, header.body + 20])
    index.writeUInt32BE(Math.max(ticks, index.readUInt32BE(at)), at);
}

/** A stream with no data in the range leaves a track with no format, for which players refuse the file. */
async function hideEmptyTracks(index: Buffer): Promise<void> {
  const source = sourceOfBytes(index);
  const tracks = await findBoxes(source, 'moov/trak');
  let left = tracks.length;
  for (const track of tracks) {
    const [sizes] = await findBoxes(source, 'mdia/minf/stbl/stsz', track);
    if (sizes && index.readUInt32BE(sizes.body + 8) > 0) continue;
    index.write('free', track.start + 4);
    left--;
  }
  if (left === 0) throw new GstError('core/seek', 'The input has no data in that range');
}

/** Writes the matrix that turns and mirrors the picture. */
function orient(index: Buffer, { header }: VideoBoxes, { rotation, mirrored }: VideoFacts): void {
  const [cos = 1, sin = 0] = [Math.cos, Math.sin].map((of) =>
    Math.round(of((rotation * Math.PI) / 180)),
  );
  const sign = mirrored ? -1 : 1;
  const matrix = header.body + (index[header.body] === 1 ? 52 : 40);
  [sign * cos, sign * sin, 0, -sin, cos].forEach((value, at) =>
    index.writeInt32BE(value << 16, matrix + 4 * at),
  );
}

/** Writes chapters, and the facts of the video. */
export async function completeIndex(
  path: string,
  chapters: Chapter[],
  video: VideoFacts,
): Promise<void> {
  const file = await open(path, 'r+');
  await withBytesOf(file, async (source) => {
    const [{ start, end }] = (await findBoxes(source, 'moov')) as [Box];
    let index: Buffer = Buffer.from(await source.read(start, end - start));
    await hideEmptyTracks(index);
    const boxes = await findVideo(index);
    if (boxes) extend(index, boxes, video.end);
    if (boxes) orient(index, boxes, video);
    if (chapters.length > 0) index = await withChapters(index, chapters);
    await file.write(index, 0, index.length, start);
  });
}
