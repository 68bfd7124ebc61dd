// Finds the way through the boxes of an MP4 or QuickTime file, for what GStreamer does not read of it.
import { fourCc, viewAt, type ByteSource } from './byte-source';

/** Where a box lies. One that was cut short has an `end` beyond that of what holds it. */
export interface Box {
  type: string;
  start: number;
  /** Where its content begins. */
  body: number;
  end: number;
}

/** A fragmented file has two boxes for each fragment, and none of interest among them. */
const MAX_BOXES = 256;

/** The boxes directly within a box, or within the file. */
export async function boxesIn(source: ByteSource, parent?: Box, most = MAX_BOXES): Promise<Box[]> {
  const boxes: Box[] = [];
  const limit = Math.min(parent?.end ?? Infinity, source.size);
  for (let start = parent?.body ?? 0; start + 8 <= limit && boxes.length < most;) {
    const head = await viewAt(source, start, 16);
    const type = fourCc(head, 4);
    if (!/^[ -~©]{4}$/.test(type)) break;
    const isLarge = head.getUint32(0) === 1 && head.byteLength === 16;
    const size = isLarge ? Number(head.getBigUint64(8)) : head.getUint32(0) || limit - start;
    if (size < 8) break;
    boxes.push({ type, start, body: start + (isLarge ? 16 : 8), end: start + size });
    start += size;
  }
  return boxes;
}

/** Every box at a path such as `moov/trak`. */
export async function findBoxes(source: ByteSource, path: string, parent?: Box): Promise<Box[]> {
  const [type, ...rest] = path.split('/');
  const found = (await boxesIn(source, parent)).filter((box) => box.type === type);
  if (rest.length === 0) return found;
  return (await Promise.all(found.map((box) => findBoxes(source, rest.join('/'), box)))).flat();
}

/** One track, as its header has it. */
export interface Mp4Track {
  id: number;
  /** `vide`, `soun` or another. */
  handler: string;
  isEnabled: boolean;
  /** The signs of a, b, c and d in its matrix, which turns and mirrors a picture. */
  matrix: number[];
}

/** The tracks within a `moov` box. */
export async function tracksIn(source: ByteSource, movie: Box): Promise<Mp4Track[]> {
  const read = async (track: Box): Promise<Mp4Track | never[]> => {
    const [[header], [handler]] = await Promise.all([
      findBoxes(source, 'tkhd', track),
      findBoxes(source, 'mdia/hdlr', track),
    ]);
    if (!header || !handler) return [];
    const view = await viewAt(source, header.body, 96);
    if (view.byteLength < 96) return [];
    const [id, matrix] = view.getUint8(0) === 1 ? [20, 52] : [12, 40];
    return {
      id: view.getUint32(id),
      handler: fourCc(await viewAt(source, handler.body, 12), 8),
      isEnabled: (view.getUint8(3) & 1) === 1,
      matrix: [0, 4, 12, 16].map((at) => Math.sign(view.getInt32(matrix + at))),
    };
  };
  return (await Promise.all((await findBoxes(source, 'trak', movie)).map(read))).flat();
}
