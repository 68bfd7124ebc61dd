// A file on a server, of which only the parts that are read are downloaded, if the server allows.
import type { GstError } from '../../index';
import type { Job } from '../job';
import { BLOCK, NO_BYTES, StoredBytes, type ByteReader } from './bytes';
import type { DownloadCache } from './download-cache';
import { cannotRead, chunksWithin, nameOf, type ByteRange, type Http, type Reply } from './http';

/** Range requests grow up to this many blocks while a file is read sequentially. */
const MOST_BLOCKS = 32;

/** What the downloads of one job share. */
export interface Network {
  job: Job;
  http: Http;
  cache: DownloadCache;
  /** The most bytes to store of a file whose server does not support range requests. */
  limit: number;
}

class RangedDownload implements ByteReader {
  readonly size: number;
  readonly #network: Network;
  readonly #url: URL;
  readonly #version: string | undefined;

  constructor(network: Network, url: URL, first: Reply, size: number) {
    this.size = size;
    this.#network = network;
    this.#url = url;
    this.#version = first.version;
    void network.cache.put(this.#key(0), this.#download(0, 1, first)[0]!);
  }

  async read(offset: number): Promise<Uint8Array> {
    if (offset >= this.size) return NO_BYTES;
    const index = Math.floor(offset / BLOCK);
    const block = await this.#network.cache.get(this.#key(index), () => this.#downloadFrom(index));
    return block.subarray(offset % BLOCK);
  }

  #key(index: number): string {
    return `${index} ${this.#url.href}`;
  }

  /** Downloads this block, and reads ahead by as many blocks as are cached just before it. */
  #downloadFrom(index: number): Promise<Uint8Array> {
    const { cache } = this.#network;
    const isMissing = (at: number): boolean => at * BLOCK < this.size && !cache.has(this.#key(at));
    let count = 1;
    while (count < MOST_BLOCKS && cache.has(this.#key(index - count)) && isMissing(index + count))
      count++;
    const [first, ...rest] = this.#download(index, count);
    rest.forEach((block, at) => void cache.put(this.#key(index + 1 + at), block));
    return first!;
  }

  #download(index: number, count: number, reply?: Reply): Promise<Uint8Array>[] {
    const range: ByteRange = [index * BLOCK, Math.min((index + count) * BLOCK, this.size)];
    const blocks = inBlocks(this.#chunksOf(range, reply));
    let before: Promise<Uint8Array> = Promise.resolve(NO_BYTES);
    // Chained, so that a block fails if an earlier one has failed.
    const all = Array.from(
      { length: count },
      () => (before = before.then(async () => (await blocks.next()).value!)),
    );
    before.then(() => blocks.next()).catch(() => {});
    return all;
  }

  /** Reconnects after a dropped connection, as long as each attempt delivers some bytes. */
  async *#chunksOf([from, to]: ByteRange, given?: Reply): AsyncGenerator<Uint8Array> {
    const refuse = (problem: string): GstError => cannotRead(this.#url, 'resource/read', problem);
    for (let at = from; at < to; given = undefined) {
      const begun = at;
      const reply = given ?? (await this.#network.http.get(this.#url, [at, to], (reply) => reply));
      if ((reply.size ?? this.size) !== this.size || reply.version !== this.#version)
        throw refuse('it changed while it was being read');
      try {
        for await (const chunk of chunksWithin(reply, [at, to])) {
          at += chunk.length;
          yield chunk;
        }
      } catch (error) {
        if (at === begun || (error as GstError).code === 'timeout') throw error;
      }
      if (at === begun) throw refuse('the server gave another part than was asked for');
    }
  }
}

async function* inBlocks(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array, undefined> {
  let [block, filled] = [Buffer.allocUnsafe(BLOCK), 0];
  for await (let chunk of chunks) {
    while (chunk.length > 0) {
      const part = chunk.subarray(0, BLOCK - filled);
      block.set(part, filled);
      chunk = chunk.subarray(part.length);
      if ((filled += part.length) < BLOCK) continue;
      yield block;
      [block, filled] = [Buffer.allocUnsafe(BLOCK), 0];
    }
  }
  if (filled > 0) yield block.subarray(0, filled);
}

/** Begins to download. `url` is where redirects have led. */
export async function download(
  network: Network,
  url: URL,
): Promise<{ reader: ByteReader; url: URL }> {
  const { job, http, limit } = network;
  let reply = await job.wait(http.get(url, [0, BLOCK], (reply) => reply));
  if (reply.offset !== undefined && reply.size !== undefined)
    return { reader: new RangedDownload(network, url, reply, reply.size), url: reply.url };
  if (reply.offset !== undefined) {
    reply.cancel();
    reply = await job.wait(http.get(url, undefined, (reply) => reply));
  }
  const reader = new StoredBytes(job, reply.chunks, { name: nameOf(url), limit, size: reply.size });
  return { reader, url: reply.url };
}
