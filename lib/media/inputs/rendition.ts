// The segments of one rendition, which the plugin gets one after another as a single stream.
import { createDecipheriv } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

import { GstError, toSeconds, type Element } from '../../index';
import { BLOCK, NO_BYTES } from './bytes';
import type { Container } from './container-input';
import type { Network } from './download';
import { checkPlainFile } from './file';
import { chunksWithin, nameOf, type ByteRange } from './http';
import { badPlaylist, type Resource, type SegmentList } from './manifest';

/** A segment or a playlist is held in memory. */
const MOST_BYTES = 2 ** 27;
/** HLS has players begin so many segments before the end of a live playlist. */
const LIVE_SEGMENTS = 3;
/** A live playlist that stays the same for the length of so many segments has been given up. */
const MOST_STALE_SEGMENTS = 10;

/** All the bytes of a file or of a range of it, and where redirects have led. */
export async function fetchWhole(
  { job, http }: Network,
  url: URL,
  range?: ByteRange,
): Promise<{ bytes: Buffer; url: URL }> {
  const [start, end] = range ?? [0, Infinity];
  const reply = url.protocol === 'file:' ? undefined : await job.wait(http.get(url, range));
  const chunks: AsyncIterable<Uint8Array> = reply
    ? chunksWithin(reply, [start, end])
    : createReadStream(await checkPlainFile(url), { start, end: end - 1, signal: job.signal });
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    if ((size += chunk.length) <= MOST_BYTES) continue;
    const problem = `a segment or a playlist can have at most ${MOST_BYTES} bytes`;
    throw new GstError('limit', `Cannot read ${nameOf(url)}: ${problem}`);
  }
  if (range && size < end - start) throw badPlaylist(url, 'it is truncated');
  return { bytes: Buffer.concat(parts), url: reply?.url ?? url };
}

/** The container that a rendition's segments make. */
export class Rendition implements Container {
  readonly settings = { segmented: true };
  readonly #network: Network;
  readonly #url: URL;
  readonly #reload: () => Promise<SegmentList>;
  readonly #list: SegmentList;
  #reloading: Promise<void> | undefined;

  constructor(network: Network, url: URL, list: SegmentList, reload: () => Promise<SegmentList>) {
    this.#network = network;
    this.#url = url;
    this.#reload = reload;
    const { segments, isComplete } = list;
    this.#list = { segments: isComplete ? segments : segments.slice(-LIVE_SEGMENTS), isComplete };
  }

  hasEnd(): boolean {
    return this.#list.isComplete;
  }

  serve(source: Element): void {
    const { job } = this.#network;
    let chunks = this.#chunksFrom(0);
    source.on('open', (time: bigint) => void (chunks = this.#chunksFrom(toSeconds(time))));
    source.on('size', () => -1);
    source.on('read', () =>
      job.answer<Uint8Array | null>(async () => (await chunks.next()).value ?? NO_BYTES, null),
    );
  }

  /** Beyond a splice, timestamps no longer tell the time, so those are read from the start. */
  #indexAt(seconds: number): number {
    const { segments } = this.#list;
    let index = 0;
    for (let end = 0; index < segments.length - 1; index++)
      if ((end += segments[index]!.seconds) > seconds) break;
    return segments.slice(1, index + 1).some(({ isSplice }) => isSplice) ? 0 : index;
  }

  async *#chunksFrom(seconds: number): AsyncGenerator<Uint8Array, undefined> {
    const list = this.#list;
    let header: Buffer | undefined;
    for (let index = this.#indexAt(seconds); ; index++) {
      while (index >= list.segments.length && !list.isComplete)
        await (this.#reloading ??= this.#awaitMore().then(() => (this.#reloading = undefined)));
      const segment = list.segments[index];
      if (!segment) return;
      if (segment.header && (!header || segment.isSplice)) {
        const bytes = await this.#bytesOf(segment.header);
        if (header && !header.equals(bytes))
          throw badPlaylist(this.#url, 'its format changes midway, which jobs cannot follow');
        if (!header) yield (header = bytes);
      }
      const bytes = await this.#bytesOf(segment);
      if (bytes.length === 0) throw badPlaylist(segment.url, 'the segment is empty');
      for (let at = 0; at < bytes.length; at += BLOCK) yield bytes.subarray(at, at + BLOCK);
    }
  }

  async #bytesOf({ url, range, key }: Resource): Promise<Buffer> {
    const network = this.#network;
    const load = async (): Promise<Buffer> => (await fetchWhole(network, url, range)).bytes;
    const bytes = (await (url.protocol === 'file:'
      ? load()
      : network.cache.get(`${String(range)} ${url.href}`, load))) as Buffer;
    if (!key) return bytes;
    const secret = await this.#bytesOf({ url: key.url, range: undefined, key: undefined });
    try {
      const cipher = createDecipheriv('aes-128-cbc', secret, key.iv);
      return Buffer.concat([cipher.update(bytes), cipher.final()]);
    } catch {
      throw new GstError('stream/decrypt', `Cannot read ${nameOf(url)}: its key does not fit`);
    }
  }

  async #awaitMore(): Promise<void> {
    const list = this.#list;
    const last = list.segments.at(-1);
    const ms = 500 * Math.min(Math.max(last?.seconds ?? 0, 1), 60);
    for (let tries = 0; tries < 2 * MOST_STALE_SEGMENTS; tries++) {
      if (tries > 0) await sleep(ms, undefined, { signal: this.#network.job.signal, ref: false });
      const { segments, isComplete } = await this.#reload();
      const known = segments.findIndex(({ id }) => id === last?.id);
      const added = segments.slice(known + 1);
      list.segments = list.segments.concat(added);
      list.isComplete = isComplete;
      if (added.length > 0 || isComplete) return;
    }
    const problem = 'its playlist is live, and no longer gets new segments';
    throw new GstError('timeout', `Cannot read ${nameOf(this.#url)}: ${problem}`);
  }
}
