// Detects truncated files, which libavformat silently reads as far as they go. Most containers state
// their own size in their top-level structure (the outline), and only that is read here.
import { setImmediate } from 'node:timers/promises';

import { fourCc, viewAt, type ByteSource } from '../../common/byte-source';
import { boxesIn } from '../../common/mp4';
import { GstError } from '../../index';

/** The size that a file claims, or NaN if damaged. Trailing tags can make the actual file larger. */
type StatedSize = (source: ByteSource, head: DataView) => number | Promise<number>;

/** A writer that cannot seek states a round placeholder size at least this large, give or take its header. */
const LEAST_MADE_UP = 1e9;
const LARGEST_HEADER = 8192;
/** Enough for several days of fragments, at two boxes each. */
const MOST_BOXES = 400_000;
const READS_IN_A_TURN = 4096;

function isMadeUp(size: number): boolean {
  const isNear = (unit: number): boolean =>
    Math.abs(size - Math.round(size / unit) * unit) <= LARGEST_HEADER;
  return size >= LEAST_MADE_UP && [1e8, 2 ** 24].some(isNear);
}

/** RIFF and IFF. Some writers include the eight header bytes in the size, so those are not added. */
const ofChunk = (size: number): number => (isMadeUp(size) || size === 0x7fff0024 ? 0 : size);

/** An AVI ends with its index. Zeros in its place indicate an unfinished download. */
async function endsInZeros(source: ByteSource, end: number): Promise<boolean> {
  for (
    let at = 12, chunk;
    at + 8 <= Math.min(end, source.size);
    at += 8 + 2 * Math.ceil(chunk.getUint32(4, true) / 2)
  )
    if ((chunk = await viewAt(source, at, 8)).getUint32(0) === 0) return true;
  return false;
}

/** An AVI of over a gigabyte is several RIFF chunks in a row. */
async function ofRiff(source: ByteSource, head: DataView): Promise<number> {
  if (fourCc(head, 8) === 'AVI ' && (await endsInZeros(source, ofChunk(head.getUint32(4, true)))))
    return NaN;
  for (let start = 0; ;) {
    const size = (await viewAt(source, start + 4, 4)).getUint32(0, true);
    const next = start + 8 + size + (size % 2);
    if (next + 8 > source.size || fourCc(await viewAt(source, next, 4), 0) !== 'RIFF')
      return start + ofChunk(size);
    start = next;
  }
}

/** The EBML header and then the Segment each begin with a four-byte id and a size of up to eight bytes. */
function ofMatroska(_: ByteSource, head: DataView): number {
  const endOf = (start: number): number => {
    const length = Math.clz32(head.getUint8(start + 4)) - 23;
    let size = BigInt(head.getUint8(start + 4) & (0xff >> length));
    for (let at = 1; at < length; at++) size = (size << 8n) | BigInt(head.getUint8(start + 4 + at));
    const isUnknown = size === (1n << BigInt(7 * length)) - 1n;
    return isUnknown ? 0 : start + 4 + length + Number(size);
  };
  return endOf(endOf(0));
}

/** The size is in the File Properties Object, which is inside the header and usually first. */
function ofAsf(_: ByteSource, head: DataView): number {
  let at = 30;
  while (head.getUint32(at) !== 0xa1dcab8c) at += Math.max(24, head.getUint32(at + 16, true));
  const isBroadcast = (head.getUint8(at + 88) & 1) === 1;
  return isBroadcast ? 0 : Number(head.getBigUint64(at + 40, true));
}

async function ofMp4(source: ByteSource): Promise<number> {
  const boxes = await boxesIn(source, undefined, MOST_BOXES);
  if (boxes.length === MOST_BOXES) return 0;
  const last = boxes.at(-1);
  // With no box to lead to the next fragment, libavformat takes the file to end there.
  const isBroken = last && last.type !== 'mfra' && last.end + 8 <= source.size;
  if (isBroken && boxes.some(({ type }) => type === 'moof' || type === 'sidx')) return NaN;
  if (last?.type === 'moof') return last.end + 8;
  return boxes.findLast(({ type }) => /^(moov|moof|mdat)$/.test(type))?.end ?? 0;
}

/** A GIF has no size, so its blocks are followed to the end of the last one. */
async function ofGif(source: ByteSource, head: DataView): Promise<number> {
  const [EXTENSION, IMAGE, TRAILER] = [0x21, 0x2c, 0x3b];
  const byteAt = async (at: number): Promise<number> => (await source.read(at, 1))[0] ?? 0;
  const paletteSize = (flags: number): number => (flags & 0x80 ? 6 << (flags & 7) : 0);
  let at = 13 + paletteSize(head.getUint8(10));
  for (let kind; at < source.size && (kind = await byteAt(at)) !== TRAILER; at++) {
    if (kind === 0) continue;
    if (kind !== EXTENSION && kind !== IMAGE) return NaN;
    at += kind === IMAGE ? 11 + paletteSize(await byteAt(at + 9)) : 2;
    for (let length; (length = await byteAt(at)) > 0;) at += 1 + length;
  }
  return at;
}

/** By the first eight bytes of a file. */
const OUTLINES: [signature: RegExp, StatedSize][] = [
  [/^RIFF/, ofRiff],
  [/^FORM/, (_, head) => ofChunk(head.getUint32(4))],
  [/^RF64/, (_, head) => Number(head.getBigInt64(20, true))],
  [
    /^riff/,
    (_, head) => (head.getUint32(20, true) > 0xff ? 0 : Number(head.getBigInt64(16, true))),
  ],
  [/^.E\xdf\xa3/, ofMatroska],
  [/^0&\xb2u/, ofAsf],
  [/^.{4}(ftyp|styp|moov|mdat|wide|free)/s, ofMp4],
  [/^GIF8/, ofGif],
];

/** Yields to the event loop now and then, which reads from memory would never do. */
function inTurns(source: ByteSource, signal: AbortSignal): ByteSource {
  let reads = 0;
  const read: ByteSource['read'] = (offset, length) =>
    ++reads % READS_IN_A_TURN > 0
      ? source.read(offset, length)
      : setImmediate(undefined, { signal }).then(() => source.read(offset, length));
  return { size: source.size, read };
}

/** Throws if a file is shorter than it claims, or its top-level structure is broken. */
export async function checkOutline(
  name: string,
  bytes: ByteSource,
  signal: AbortSignal,
): Promise<void> {
  const source = inTurns(bytes, signal);
  const head = await viewAt(source, 0, 4096);
  const signature = fourCc(head, 0) + fourCc(head, 4);
  let stated = 0;
  try {
    stated = (await OUTLINES.find(([pattern]) => pattern.test(signature))?.[1](source, head)) ?? 0;
  } catch (error) {
    // A RangeError is a read past `head`. Leave such a header for libavformat to judge.
    if ((error as Error).name !== 'RangeError') throw error;
  }
  if (stated <= source.size) return;
  const problem = Number.isNaN(stated)
    ? 'it is damaged, and what follows the damage cannot be found'
    : `it is truncated, and lacks at least ${stated - source.size} bytes at its end`;
  throw new GstError('stream/demux', `Cannot read ${name}: ${problem}`);
}
