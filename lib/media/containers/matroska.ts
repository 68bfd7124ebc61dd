// The elements of a Matroska file, as far as they are read or mended here.
import { open } from 'node:fs/promises';

import { sourceOfFile, type ByteSource } from '../../common/byte-source';

/** EBML's ids. */
export const Id = {
  header: 0x1a45dfa3,
  segment: 0x18538067,
  tags: 0x1254c367,
  tag: 0x7373,
  simpleTag: 0x67c8,
  tagString: 0x4487,
  void: 0xec,
} as const;

const WAY_TO_TAG_STRINGS: number[] = [Id.segment, Id.tags, Id.tag, Id.simpleTag];

/** Where an element lies. */
interface EbmlElement {
  id: number;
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
    size: start + id.length,
    body,
    end: isOpen ? Infinity : body + numberOf(size),
  };
}

async function* tagStringsIn(
  source: ByteSource,
  start: number,
  end: number,
): AsyncGenerator<EbmlElement> {
  while (start < Math.min(end, source.size)) {
    const element = await elementAt(source, start);
    if (element.id === Id.tagString) yield element;
    if (WAY_TO_TAG_STRINGS.includes(element.id))
      yield* tagStringsIn(source, element.body, element.end);
    start = element.end;
  }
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
  try {
    const source = await sourceOfFile(file);
    for await (const { size, body, end } of tagStringsIn(source, 0, Infinity)) {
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
  } finally {
    await file.close();
  }
}
