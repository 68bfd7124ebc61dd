// Opens the input that a user gave. An upload is treated as plain data: a playlist is followed only from
// a URL, or from a path that ends in .m3u8 or .mpd.
import { constants, createReadStream, openSync } from 'node:fs';
import { Socket } from 'node:net';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

import { checkBytes, isBytes } from '../../common/bytes';
import { clip } from '../../common/check';
import { GstError } from '../../index';
import { loadContainers } from '../internals';
import type { Job } from '../job';
import type { Access } from '../options';
import { containerOf, readerOfBytes, readerOfStream, readFully } from './bytes';
import { openContainers, type Container, type Listing } from './container-input';
import { download, type Network } from './download';
import { DownloadCache } from './download-cache';
import { containerOfFile, pathOf, statInput } from './file';
import { cannotRead, Http, isHttp, nameOf } from './http';
import { isUrl, type Input, type OpenInput } from './input';
import { containerOfLive } from './live';
import { fetchPlaylist, MOST_BYTES } from './playlists/fetch';
import { openPlaylist, playlistFormatOf } from './playlists/open';

/** Enough to get past the comments at the head of a playlist. */
const HEAD_BYTES = 2048;

type Opened = [containers: Container[], listing?: Listing];

/** The URL that an input is, or else its path. Undefined for bytes and streams. */
export function locationOf(input: Input): URL | string | undefined {
  if (typeof input !== 'string' && !isUrl(input)) return undefined;
  // A scheme needs at least two letters, so that a Windows drive letter is not taken for one.
  if (!isUrl(input) && !/^[a-z][a-z\d+.-]+:\/\//i.test(input)) return input;
  if (!URL.canParse(String(input)))
    throw new RangeError('Expected a valid URL for input, got one that cannot be parsed');
  const url = new URL(String(input));
  return url.protocol === 'file:' ? pathOf(url) : url;
}

function networkFor(job: Job, home: URL, { headers, limits }: Access): Network {
  const cache = new DownloadCache(job, nameOf(home), limits.bytes);
  return { job, http: new Http(job, home, headers), cache, limit: limits.bytes };
}

async function openUrl(job: Job, url: URL, access: Access): Promise<Opened> {
  const name = nameOf(url);
  const live = containerOfLive(job, url);
  if (live) return [[live]];
  if (!isHttp(url)) {
    const problem = `Cannot read ${clip(name)}: jobs do not take ${url.protocol} URLs`;
    throw new GstError('resource/open-read', problem);
  }
  const network = networkFor(job, url, access);
  const { reader, url: found } = await download(network, url);
  const textOf = async (length: number): Promise<string> =>
    new TextDecoder().decode(await readFully(reader, 0, length));
  if (!playlistFormatOf(await textOf(HEAD_BYTES))) return [[containerOf(job, name, reader)]];
  const text = await textOf(MOST_BYTES + 1);
  if ((reader.size ?? Infinity) > MOST_BYTES)
    throw cannotRead(url, 'limit', `a playlist can have at most ${MOST_BYTES} bytes`);
  return await openPlaylist(network, url, { text, url: found }, access.limits.tracks);
}

async function openPath(job: Job, name: string, access: Access): Promise<Opened> {
  const path = resolve(name);
  const stats = await statInput(name);
  if (!stats.isFile()) {
    // A blocking open of a named pipe cannot be cancelled until the pipe has a writer.
    const stream = stats.isFIFO()
      ? new Socket({
          fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK),
          writable: false,
        })
      : createReadStream(path);
    const reader = readerOfStream(job, stream, { name, limit: access.limits.bytes });
    return [[containerOf(job, name, reader)]];
  }
  if (!/\.(m3u8|mpd)$/i.test(path)) return [[containerOfFile(job, name, path)]];
  const url = pathToFileURL(path);
  const network = networkFor(job, url, access);
  return await openPlaylist(network, url, await fetchPlaylist(network, url), access.limits.tracks);
}

/** Opens an input for a job, which frees it. `unnamed` is what errors call bytes and streams. */
export async function openInput(
  job: Job,
  input: Input,
  access: Access,
  unnamed = 'the input',
): Promise<OpenInput> {
  const location = locationOf(input);
  const name = isUrl(location) ? nameOf(location) : (location ?? unnamed);
  const { limits } = access;
  // First, so that a stream is destroyed however soon the job fails.
  const reader = isBytes(input)
    ? readerOfBytes(checkBytes('input', input))
    : location === undefined &&
      readerOfStream(job, input as AsyncIterable<Uint8Array>, { name, limit: limits.bytes });
  await job.wait(loadContainers());
  const [containers, listing] = reader
    ? [[containerOf(job, name, reader)]]
    : await job.wait(
        isUrl(location) ? openUrl(job, location, access) : openPath(job, location!, access),
      );
  return await openContainers(job, { name, limits }, containers, listing);
}
