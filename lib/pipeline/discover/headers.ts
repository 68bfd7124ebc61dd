// What GStreamer leaves unread in a file's headers, or reads differently from version to version.
import { fourCc, viewAt, type ByteSource } from '../../common/byte-source';
import { findBoxes, tracksIn, type Box } from '../../common/mp4';
import type { Chapter } from '../chapters';

/** How to show a picture: mirrored left to right if so, and then turned clockwise. */
export interface Orientation {
  rotation: 0 | 90 | 180 | 270;
  mirrored: boolean;
}

/** What the headers add. */
export interface Headers {
  /** By the id of an MP4's track. A JPEG's is under 0. */
  orientations: Map<number, Orientation>;
  chapters: Chapter[];
}

/** The matrices of MP4, in the order of the orientations of Exif. */
const MATRICES = [
  '1,0,0,1',
  '-1,0,0,1',
  '-1,0,0,-1',
  '1,0,0,-1',
  '0,1,1,0',
  '0,1,-1,0',
  '0,-1,-1,0',
  '0,-1,1,0',
];
/** The same, as GStreamer's tag `image-orientation` has them. */
const TAGS = [
  'rotate-0',
  'flip-rotate-0',
  'rotate-180',
  'flip-rotate-180',
  'flip-rotate-270',
  'rotate-90',
  'flip-rotate-90',
  'rotate-270',
];

const EXIF_ORIENTATION = 0x112;
/** The most that a segment of JPEG holds, and that 255 chapters take. */
const MAX_HEADER = 68_000;

/** Reads the tag `image-orientation`. Anything else is upright. */
export function orientationOf(tag: unknown): Orientation {
  const [, flip, angle = 0] = /^(flip-)?rotate-(0|90|180|270)$/.exec(String(tag)) ?? [];
  return { rotation: Number(angle) as Orientation['rotation'], mirrored: flip !== undefined };
}

/** Nero's list, which ffmpeg and HandBrake write. */
async function readChapters(source: ByteSource, movie: Box): Promise<Chapter[]> {
  const [box] = await findBoxes(source, 'udta/chpl', movie);
  if (!box) return [];
  const view = await viewAt(source, box.body, Math.min(box.end - box.body, MAX_HEADER));
  const chapters: Chapter[] = [];
  let at = view.getUint8(0) === 0 ? 4 : 8;
  for (let left = view.getUint8(at++); left > 0; left--) {
    const [start, length] = [view.getBigUint64(at) * 100n, view.getUint8(at + 8)];
    const title = Buffer.from(view.buffer, view.byteOffset + at + 9, length).toString();
    if (chapters.length > 0) chapters.at(-1)!.stop = start;
    chapters.push({ title, start, stop: null, chapters: [] });
    at += 9 + length;
  }
  return chapters;
}

async function readExifOrientation(source: ByteSource): Promise<number> {
  const view = await viewAt(source, 0, MAX_HEADER);
  let at = 2;
  while (fourCc(view, at + 4) !== 'Exif') at += 2 + view.getUint16(at + 2);
  const tiff = at + 10;
  const isLittle = view.getUint8(tiff) === 0x49;
  const directory = tiff + view.getUint32(tiff + 4, isLittle);
  for (let index = 0; index < view.getUint16(directory, isLittle); index++) {
    const entry = directory + 2 + 12 * index;
    if (view.getUint16(entry, isLittle) === EXIF_ORIENTATION)
      return view.getUint16(entry + 8, isLittle);
  }
  return 1;
}

/** Reads an MP4 or a JPEG. Of any other file, or a damaged one, it gives what it could find. */
export async function readHeaders(source: ByteSource): Promise<Headers> {
  const headers: Headers = { orientations: new Map(), chapters: [] };
  try {
    if ((await viewAt(source, 0, 2)).getUint16(0) === 0xffd8) {
      headers.orientations.set(0, orientationOf(TAGS[(await readExifOrientation(source)) - 1]));
      return headers;
    }
    const [movie] = await findBoxes(source, 'moov');
    for (const { id, matrix } of movie ? await tracksIn(source, movie) : [])
      headers.orientations.set(id, orientationOf(TAGS[MATRICES.indexOf(String(matrix))]));
    if (movie) headers.chapters = await readChapters(source, movie);
  } catch (error) {
    // That is a read beyond the end of a header.
    if ((error as Error).name !== 'RangeError') throw error;
  }
  return headers;
}
