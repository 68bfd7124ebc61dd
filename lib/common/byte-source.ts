/** Bytes that can be read at any place. Near their end, `read` gives fewer than were asked for. */
export interface ByteSource {
  readonly size: number;
  read(offset: number, length: number): Uint8Array | Promise<Uint8Array>;
}

/** An open file of Node's, as far as it is needed here. */
interface File {
  stat(): Promise<{ size: number }>;
  close(): Promise<void>;
  read(
    into: Uint8Array,
    at: number,
    length: number,
    position: number,
  ): Promise<{ bytesRead: number }>;
}

/** Headers are many small reads near each other, so a block is read at a time. */
const BLOCK = 1 << 16;

/** Bytes that are in memory. */
export function sourceOfBytes(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

async function sourceOfFile(file: File): Promise<ByteSource> {
  const { size } = await file.stat();
  let last = { offset: 0, bytes: new Uint8Array() };
  const read = async (offset: number, length: number): Promise<Uint8Array> => {
    let block = last;
    if (
      offset < block.offset ||
      Math.min(offset + length, size) > block.offset + block.bytes.length
    ) {
      const bytes = new Uint8Array(Math.max(length, BLOCK));
      const { bytesRead } = await file.read(bytes, 0, bytes.length, offset);
      block = last = { offset, bytes: bytes.subarray(0, bytesRead) };
    }
    return block.bytes.subarray(offset - block.offset, offset - block.offset + length);
  };
  return { size, read };
}

/** Gives `work` the bytes of a file, and then closes that. */
export function withBytesOf<T>(file: File, work: (source: ByteSource) => Promise<T>): Promise<T> {
  return sourceOfFile(file)
    .then(work)
    .finally(() => file.close());
}

/** The bytes at a place, to read numbers from. */
export async function viewAt(
  source: ByteSource,
  offset: number,
  length: number,
): Promise<DataView> {
  const { buffer, byteOffset, byteLength } = await source.read(offset, length);
  return new DataView(buffer, byteOffset, byteLength);
}

/** The four letters at a place in `view`. */
export function fourCc(view: DataView, offset: number): string {
  if (offset + 4 > view.byteLength) return '';
  return String.fromCharCode(...new Uint8Array(view.buffer, view.byteOffset + offset, 4));
}
