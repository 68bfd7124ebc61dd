// What a playlist names is fetched whole, from a server or from the disk.
import { createDecipheriv } from 'node:crypto';
import { createReadStream } from 'node:fs';

import { sourceOfBytes } from '../../../common/byte-source';
import { boxesIn } from '../../../common/mp4';
import type { Network } from '../download';
import { checkPlainFile } from '../file';
import { cannotRead, chunksWithin, type ByteRange } from '../http';
import type { PlaylistText, Resource } from './segments';

/** A segment or a playlist is held in memory. */
export const MOST_BYTES = 2 ** 27;
const MOST_BOXES = 100_000;
const [TS_PACKET, TS_SYNC] = [188, 0x47];

async function joined(url: URL, chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    if ((size += chunk.length) > MOST_BYTES)
      throw cannotRead(
        url,
        'limit',
        `a segment or a playlist can have at most ${MOST_BYTES} bytes`,
      );
  }
  return Buffer.concat(parts);
}

/** Also returns the URL after redirects. */
async function fetchWhole({ http }: Network, url: URL, range?: ByteRange): Promise<[Buffer, URL]> {
  const [start, end] = range ?? [0, Infinity];
  if (url.protocol === 'data:') return [Buffer.from(await (await fetch(url)).arrayBuffer()), url];
  if (url.protocol === 'file:')
    return [
      await joined(url, createReadStream(await checkPlainFile(url), { start, end: end - 1 })),
      url,
    ];
  return await http.get(url, range, async (reply): Promise<[Buffer, URL]> => [
    await joined(url, chunksWithin(reply, [start, end])),
    reply.url,
  ]);
}

/** The text of a playlist. */
export async function fetchPlaylist(network: Network, from: URL): Promise<PlaylistText> {
  const [bytes, url] = await fetchWhole(network, from);
  return { text: new TextDecoder().decode(bytes), url };
}

/** The bytes of a segment or a header, decrypted. Each is downloaded once for all tracks. */
export async function fetchResource(
  network: Network,
  { url, range, key }: Resource,
): Promise<Buffer> {
  const load = async (): Promise<Buffer> => (await fetchWhole(network, url, range))[0];
  const isLocal = url.protocol === 'file:' || url.protocol === 'data:';
  const bytes = (await (isLocal
    ? load()
    : network.cache.get(`${String(range)} ${url.href}`, load))) as Buffer;
  if (!key) return bytes;
  const secret = await fetchResource(network, { url: key.url });
  try {
    const cipher = createDecipheriv('aes-128-cbc', secret, key.iv);
    return Buffer.concat([cipher.update(bytes), cipher.final()]);
  } catch {
    throw cannotRead(url, 'stream/decrypt', 'its key does not fit');
  }
}

/**
 * Throws unless a segment is complete, and in the same format as `first`. Given half a segment or an
 * error page, a demuxer would lose sync, and silently stop there or skip it.
 */
export async function checkSegment(url: URL, bytes: Buffer, first: Buffer): Promise<void> {
  let isWhole = bytes.length > 0;
  if (first[0] === TS_SYNC && first.length % TS_PACKET === 0) {
    isWhole &&= bytes[0] === TS_SYNC && bytes.length % TS_PACKET === 0;
  } else if (/^(ftyp|styp|moov)$/.test(first.toString('latin1', 4, 8))) {
    const boxes = await boxesIn(sourceOfBytes(bytes), undefined, MOST_BOXES);
    isWhole = boxes.at(-1)?.end === bytes.length && boxes.some(({ type }) => type === 'mdat');
  }
  if (!isWhole) throw cannotRead(url, 'stream/demux', 'the segment is truncated, or is no media');
}
