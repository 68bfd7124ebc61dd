// A cut that was made with no encoding keeps the frames back to a key frame, and has an edit list skip
// them. qtdemux ends the sound that much early, so it is given a copy whose edits last longer.
import { fourCc, viewAt, type ByteSource } from '../../common/byte-source';
import { findBoxes, type Box } from '../../common/mp4';
import type { Patch } from './patch';

/** In seconds. The silence that an encoder puts first is shorter, and so little is not missed. */
const LONGEST_SAFE_SKIP = 0.1;

/** What to change in an MP4, if any of its edits skips too much. */
export async function patchesFor(source: ByteSource, movie: Box): Promise<Patch[]> {
  const read = async (path: string, parent: Box): Promise<[Box, DataView] | []> => {
    const [box] = await findBoxes(source, path, parent);
    const view = box && (await viewAt(source, box.body, 20));
    return view?.byteLength === 20 && view.getUint8(0) === 0 ? [box!, view] : [];
  };
  const [, header] = await read('mvhd', movie);
  const edits: { at: number; duration: number; skip: number; isSound: boolean }[] = [];
  for (const track of await findBoxes(source, 'trak', movie)) {
    const [[box, list], [, media]] = await Promise.all([
      read('edts/elst', track),
      read('mdia/mdhd', track),
    ]);
    if (list?.getUint32(4) !== 1 || !media?.getUint32(12)) continue;
    const [, handler] = await read('mdia/hdlr', track);
    edits.push({
      at: box!.body + 8,
      duration: list.getUint32(8),
      skip: list.getInt32(12) / media.getUint32(12),
      isSound: !!handler && fourCc(handler, 8) === 'soun',
    });
  }
  const longest = Math.max(0, ...edits.map(({ skip }) => skip));
  if (!header || !edits.some(({ isSound, skip }) => isSound && skip > LONGEST_SAFE_SKIP)) return [];
  const more = Math.ceil(longest * header.getUint32(12));
  return edits.map(({ at, duration }) => ({
    offset: at,
    length: 4,
    value: Math.min(duration + more, 2 ** 32 - 1),
  }));
}
