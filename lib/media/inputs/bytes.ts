// Bytes that the plugin gets through JS: those of a buffer, a stream or a download.
import { pipeline, Readable, Transform } from 'node:stream';

import type { ByteSource } from '../../common/byte-source';
import { checkBytes, isBytes } from '../../common/bytes';
import { wrongType } from '../../common/check';
import { GstError } from '../../index';
import type { Job } from '../job';
import type { Container } from './container-input';
import { checkOutline } from './outline';
import { TemporaryFile } from './temporary-file';

/** Random access to bytes. A read waits until they have arrived. */
export interface ByteReader {
  /** Undefined for as long as it is not known. */
  readonly size: number | undefined;
  /** Some bytes from `offset` on, or none at the end. */
  read(offset: number): Promise<Uint8Array>;
  /** Reads to the end to learn the size. Only for inputs that are certain to end. */
  findSize?(): Promise<void>;
}

/** How much is handed to the plugin at a time. */
export const BLOCK = 1 << 18;

/** The empty result that signals the end of the input. */
export const NO_BYTES = new Uint8Array();

/** Bytes that are in memory. */
export const readerOfBytes = (bytes: Uint8Array): ByteReader => ({
  size: bytes.length,
  read: (offset) => Promise.resolve(bytes.subarray(offset, offset + BLOCK)),
});

/** The options of `StoredBytes`. */
export interface Storing {
  /** The input's name in error messages. */
  name: string;
  /** The maximum number of bytes. */
  limit: number;
  size?: number | undefined;
  /** For an endless input: only this many of the latest bytes are kept. */
  window?: number;
}

/** Makes a stream seekable by storing it in a temporary file, as far as it has been read. */
export class StoredBytes implements ByteReader {
  size: number | undefined;
  readonly #job: Job;
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #file: TemporaryFile;
  readonly #name: string;
  readonly #limit: number;
  readonly #window: number;
  #stored = 0;
  #storing: Promise<void> | undefined;

  constructor(job: Job, chunks: AsyncIterable<Uint8Array>, options: Storing) {
    this.#job = job;
    this.#chunks = chunks[Symbol.asyncIterator]();
    ({
      name: this.#name,
      limit: this.#limit,
      window: this.#window = Infinity,
      size: this.size,
    } = options);
    this.#file = new TemporaryFile(job, this.#name);
    this.#checkLimit(this.size ?? 0);
  }

  async read(offset: number): Promise<Uint8Array> {
    while (offset >= this.#stored && offset < (this.size ?? Infinity))
      await (this.#storing ??= this.#storeNext().then(() => (this.#storing = undefined)));
    const place = offset % this.#window;
    const length = Math.min(this.#stored - offset, BLOCK, this.#window - place);
    const bytes = length > 0 ? await this.#file.read(place, length) : NO_BYTES;
    if (this.#stored + BLOCK - offset <= this.#window) return bytes;
    throw new GstError(
      'limit',
      `Cannot read ${this.#name}: it is live, and a track has fallen too far behind`,
    );
  }

  #checkLimit(size: number): void {
    if (size <= this.#limit) return;
    const problem = `it would have to be stored, and has more than the ${this.#limit} bytes of limits.bytes`;
    throw new GstError('limit', `Cannot read ${this.#name}: ${problem}`);
  }

  async #storeNext(): Promise<void> {
    const next = await this.#job.wait(this.#chunks.next());
    if (next.done) return void (this.size = this.#stored);
    this.#checkLimit(this.#stored + next.value.length);
    for (let rest = next.value; rest.length > 0;) {
      const place = this.#stored % this.#window;
      const part = rest.subarray(0, this.#window - place);
      await this.#file.write(place, part);
      this.#stored += part.length;
      rest = rest.subarray(part.length);
    }
  }
}

/** A stream that a user gave. It is destroyed when the job ends. */
export function readerOfStream(
  job: Job,
  stream: AsyncIterable<Uint8Array | string>,
  options: Storing,
): ByteReader {
  const copies = new Transform({
    writableObjectMode: true,
    writableHighWaterMark: 1,
    // Copy each chunk, since the producer may reuse its buffer.
    transform(chunk: unknown, _, done) {
      if (typeof chunk === 'string') done(null, chunk);
      else if (isBytes(chunk)) done(null, Buffer.from(checkBytes('input', chunk)));
      else done(wrongType('a chunk of input', 'bytes or a string', chunk));
    },
  });
  // A web stream with a pending read can only be cancelled through a Node stream. The reader gets any error.
  pipeline('getReader' in stream ? Readable.fromWeb(stream as never) : stream, copies, () => {});
  job.defer(() => void copies.destroy());
  const stored = new StoredBytes(job, copies, options);
  // With its size, a stream is read just as the same bytes in a file would be.
  return Object.assign(stored, { findSize: async () => void (await stored.read(2 ** 53)) });
}

/** Up to `length` bytes from `offset` on, which are fewer only at the end. */
export async function readFully(
  reader: ByteReader,
  offset: number,
  length: number,
): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let got = 0;
  for (let part; got < length && (part = await reader.read(offset + got)).length > 0;) {
    parts.push(part);
    got += part.length;
  }
  return (parts.length === 1 ? parts[0]! : Buffer.concat(parts)).subarray(0, length);
}

/** Headers are many small reads near each other, so the last block is kept. */
function sourceOf(reader: ByteReader, size: number): ByteSource {
  let last = { offset: 0, bytes: NO_BYTES as Uint8Array };
  const read = async (offset: number, length: number): Promise<Uint8Array> => {
    if (offset < last.offset || offset >= last.offset + last.bytes.length)
      last = { offset, bytes: await reader.read(offset) };
    const near = last.bytes.subarray(offset - last.offset, offset - last.offset + length);
    return near.length === length ? near : await readFully(reader, offset, length);
  };
  return { size, read };
}

/** A container whose bytes we give to the plugin. */
export function containerOf(job: Job, name: string, reader: ByteReader): Container {
  let checking: Promise<void> | undefined;
  return {
    settings: {},
    hasEnd: () => reader.size !== undefined,
    serve(source) {
      source.on('read', (offset: bigint) =>
        job.answer<Uint8Array | null>(() => reader.read(Number(offset)), null),
      );
      source.on('size', () =>
        job.answer(async () => {
          await reader.findSize?.();
          return reader.size ?? -1;
        }, -1),
      );
    },
    async checkWhole() {
      const { size } = reader;
      if (size !== undefined)
        await (checking ??= checkOutline(name, sourceOf(reader, size), job.signal));
    },
  };
}
