// The elements of a Matroska file, as far as they are read or mended here.
import { open } from 'node:fs/promises';

import { withBytesOf, type ByteSource } from '../../common/byte-source';

/** EBML's ids. */
export const Id = {
  header: 0x1a45dfa3,
  segment: 0x18538067,
  seekHead: 0x114d9b74,
  seek: 0x4dbb,
  seekId: 0x53ab,
  seekPosition: 0x53ac,
  info: 0x1549a966,
  timestampScale: 0x2ad7b1,
  cluster: 0x1f43b675,
  cues: 0x1c53bb6b,
  cuePoint: 0xbb,
  cueTime: 0xb3,
  cueTrackPositions: 0xb7,
  cueClusterPosition: 0xf1,
  cueRelativePosition: 0xf0,
  cueBlockNumber: 0x5378,
  tags: 0x1254c367,
  tag: 0x7373,
  simpleTag: 0x67c8,
  tagString: 0x4487,
  void: 0xec,
} as const;

const LONGEST_ID = 4;
const WAY_TO_TAG_STRINGS: number[] = [Id.segment, Id.tags, Id.tag, Id.simpleTag];

/** Where an element lies. */
export interface EbmlElement {
  id: number;
  start: number;
  /** Where its size is written. */
  size: number;
  body: number;
  /** Infinity if that was left open. */
  end: number;
}

const lengthOf = (first = 0x80): number => Math.clz32(first) - 23;
const numberOf = (bytes: number[]): number => bytes.reduce((sum, byte) => sum * 256 + byte, 0);

/** The element that begins at `start`. */
export async function elementAt(source: ByteSource, start: number): Promise<EbmlElement> {
  const head = [...(await source.read(start, 12))];
  const id = head.splice(0, lengthOf(head[0]));
  const size = head.slice(0, lengthOf(head[0]));
  size[0]! &= 0xff >> size.length;
  const isOpen = size.every((byte, at) => byte === (at === 0 ? 0xff >> size.length : 0xff));
  const body = start + id.length + size.length;
  return {
    id: numberOf(id),
    start,
    size: start + id.length,
    body,
    end: isOpen ? Infinity : body + numberOf(size),
  };
}

/** The elements with an id, within `parent` or the file, and within those of the ids in `way`. */
export async function* elementsIn(
  source: ByteSource,
  id: number,
  way: number[],
  parent?: EbmlElement,
): AsyncGenerator<EbmlElement, undefined> {
  for (let at = parent?.body ?? 0; at < Math.min(parent?.end ?? Infinity, source.size);) {
    const element = await elementAt(source, at);
    // No id is that long. The rest may be gigabytes of zeros, as in a download that has not finished.
    if (element.size - at > LONGEST_ID) return;
    if (element.id === id) yield element;
    if (way.includes(element.id)) yield* elementsIn(source, id, way, element);
    at = element.end;
  }
}

/** The value of an element that holds an unsigned integer. */
export async function integerIn(source: ByteSource, { body, end }: EbmlElement): Promise<number> {
  return numberOf([...(await source.read(body, Math.min(end - body, 8)))]);
}

function sizeOf(size: number, length: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeUInt32BE(size, 4);
  bytes[8 - length]! |= 0x100 >> length;
  return bytes.subarray(8 - length);
}

/** Some versions of matroskamux write text in GStreamer's quotes and escapes. This takes them out. */
export async function mendTags(path: string): Promise<void> {
  const file = await open(path, 'r+');
  await withBytesOf(file, async (source) => {
    for await (const { size, body, end } of elementsIn(source, Id.tagString, WAY_TO_TAG_STRINGS)) {
      const written = Buffer.from(await source.read(body, end - body)).toString('latin1');
      const [, escaped] = /^"(.*\\.*)"\0?$/s.exec(written) ?? [];
      if (escaped === undefined) continue;
      const unescape = (_: string, what: string): string =>
        what.length === 3 ? String.fromCharCode(parseInt(what, 8)) : what;
      const text = Buffer.from(escaped.replace(/\\([0-3][0-7]{2}|.)/gs, unescape), 'latin1');
      // What is left over becomes a void, so that nothing moves.
      const spare = end - body - text.length - 1;
      const length = Math.min(spare, 8);
      const bytes = Buffer.concat([
        sizeOf(text.length, body - size),
        text,
        Buffer.of(Id.void),
        sizeOf(spare - length, length),
      ]);
      await file.write(bytes, 0, bytes.length, size);
    }
  });
}
