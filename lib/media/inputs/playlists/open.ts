// Follows a playlist of HLS or DASH. That is done here and not by libavformat, which would skip a
// missing segment, and would open whatever a playlist names with no check of certificates.
import { containerOf } from '../bytes';
import type { Container, Listing } from '../container-input';
import { download, type Network } from '../download';
import { checkPlainFile, containerOfFile } from '../file';
import { cannotRead, isHttp, nameOf } from '../http';
import type { Track } from '../input';
import { readDash } from './dash';
import { fetchPlaylist } from './fetch';
import { readHls } from './hls';
import { Rendition } from './rendition';
import type { PlaylistText, Presentation, SegmentList } from './segments';

/** The playlist format that the start of a text indicates, if any. */
export const playlistFormatOf = (head: string): 'hls' | 'dash' | undefined =>
  /^\s*#EXTM3U/.test(head) ? 'hls' : /^\s*<[^]*?MPD[\s>]/.test(head) ? 'dash' : undefined;

function read(playlist: PlaylistText): Presentation {
  const format = playlistFormatOf(playlist.text);
  if (format) return (format === 'hls' ? readHls : readDash)(playlist);
  throw cannotRead(playlist.url, 'stream/demux', 'it is no playlist of HLS or DASH');
}

/** Loads the segments of one of a playlist's renditions. */
async function load(network: Network, url: URL, index: number): Promise<SegmentList> {
  const list = read(await fetchPlaylist(network, url)).renditions[index]?.list;
  if (list && 'segments' in list) return list;
  throw cannotRead(url, 'stream/demux', 'its playlist has no segments');
}

/** A rendition that is a single plain file allows random access, like any other file. */
async function containerFor(
  network: Network,
  url: URL,
  list: SegmentList,
  reload: () => Promise<SegmentList>,
): Promise<Container> {
  const [only, second] = list.segments;
  if (!only && list.isComplete)
    throw cannotRead(url, 'stream/demux', 'its playlist has no segments');
  const isPlain = only && !second && list.isComplete && !(only.header ?? only.range ?? only.key);
  if (isPlain && isHttp(only.url))
    return containerOf(network.job, nameOf(only.url), (await download(network, only.url)).reader);
  if (isPlain && only.url.protocol === 'file:')
    return containerOfFile(network.job, nameOf(only.url), await checkPlainFile(only.url));
  return new Rendition(network, url, list, reload);
}

const unreadSubtitles = (language: string | undefined): Track => ({
  type: 'subtitles',
  number: 0,
  codec: 'unknown',
  codecTitle: 'Subtitles',
  language: language ?? null,
  tags: {},
  disposition: 0,
  isText: true,
  isReadable: false,
  problem: 'the subtitles that a playlist has in files of their own are not read',
});

/** A playlist's containers and its own properties. `source` is the URL to reload it from. */
export async function openPlaylist(
  network: Network,
  source: URL,
  first: PlaylistText,
  maxTracks: number,
): Promise<[Container[], Listing]> {
  const { renditions, subtitles } = read(first);
  if (renditions.length > maxTracks)
    throw cannotRead(source, 'limit', `it has more than the ${maxTracks} tracks of limits.tracks`);
  const containers: Container[] = [];
  let seconds = 0;
  for (const [at, { list: listed, language }] of renditions.entries()) {
    const [url, index] = 'segments' in listed ? [source, at] : [listed, 0];
    const reload = (): Promise<SegmentList> => load(network, url, index);
    const list = 'segments' in listed ? listed : await reload();
    containers.push(Object.assign(await containerFor(network, url, list, reload), { language }));
    const length = list.segments.reduce((sum, segment) => sum + segment.seconds, 0);
    seconds = Math.max(seconds, list.isComplete ? length : Infinity);
  }
  const duration = seconds > 0 && seconds < 1e9 ? BigInt(Math.round(seconds * 1e9)) : null;
  const otherTracks = subtitles.map(unreadSubtitles);
  return [containers, { format: playlistFormatOf(first.text)!, duration, otherTracks }];
}
