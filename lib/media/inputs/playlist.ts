// Follows a playlist of HLS or DASH. That is done here and not by libavformat, which would skip a
// missing segment, and would open whatever a playlist names with no check of certificates.
import type { Manifest, Playlist } from 'm3u8-parser';

import { GstError } from '../../index';
import { containerOf } from './bytes';
import type { Container, Listing } from './container-input';
import { download, type Network } from './download';
import { checkPlainFile, containerOfFile } from './file';
import { nameOf } from './http';
import type { Track } from './input';
import {
  badPlaylist,
  bestOf,
  mediaOf,
  parseManifest,
  playlistFormatOf,
  resolve,
  segmentsOf,
  type PlaylistText,
  type SegmentList,
} from './manifest';
import { fetchWhole, Rendition } from './rendition';

/** The text of a playlist. */
export async function fetchPlaylist(network: Network, from: URL): Promise<PlaylistText> {
  const { bytes, url } = await fetchWhole(network, from);
  return { text: new TextDecoder().decode(bytes), url };
}

/** The renditions that are read: the best variant, and each sound that goes with it. */
function renditionsIn(manifest: Manifest): { playlist: Playlist; language?: string | undefined }[] {
  const variant = bestOf(manifest.playlists);
  const sounds = mediaOf(manifest, 'AUDIO', variant).flatMap(({ uri, playlists, language }) => {
    const playlist = playlists ? bestOf(playlists) : uri && uri !== variant?.uri && { uri };
    return playlist ? { playlist, language } : [];
  });
  return variant || sounds.length > 0
    ? [...(variant ? [{ playlist: variant }] : []), ...sounds]
    : [{ playlist: manifest }];
}

/** A rendition that is one plain file can be read at any place, like any other file. */
async function containerFor(
  network: Network,
  url: URL,
  list: SegmentList,
  reload: () => Promise<SegmentList>,
): Promise<Container> {
  const [only, second] = list.segments;
  if (!only && list.isComplete) throw badPlaylist(url, 'its playlist has no segments');
  if (!only || second || !list.isComplete || (only.header ?? only.range ?? only.key))
    return new Rendition(network, url, list, reload);
  const name = nameOf(only.url);
  if (only.url.protocol === 'file:') return containerOfFile(name, await checkPlainFile(only.url));
  return containerOf(network.job, name, (await download(network, only.url)).reader);
}

const unreadSubtitles = (language: string | undefined): Track => ({
  type: 'subtitles',
  number: 0,
  codec: 'webvtt',
  codecTitle: 'WebVTT subtitle',
  language: language ?? null,
  tags: {},
  disposition: 0,
  isText: true,
  isReadable: false,
  problem: 'the subtitles that a playlist has in files of their own are not read',
});

/** The containers of a playlist, and what it says of them. `source` is where it is loaded again. */
export async function openPlaylist(
  network: Network,
  source: URL,
  first: PlaylistText,
  maxTracks: number,
): Promise<[Container[], Listing]> {
  const manifest = parseManifest(first);
  const format = playlistFormatOf(first.text)!;
  const containers: Container[] = [];
  let seconds: number | null = 0;
  const renditions = renditionsIn(manifest);
  if (renditions.length > maxTracks) {
    const problem = `it has more than the ${maxTracks} tracks of limits.tracks`;
    throw new GstError('limit', `Cannot read ${nameOf(source)}: ${problem}`);
  }
  for (const [at, { playlist, language }] of renditions.entries()) {
    // The variants of HLS have playlists of their own, and those of DASH are all in one.
    const own =
      playlist === manifest || format === 'dash' ? undefined : resolve(first.url, playlist);
    const reload = async (): Promise<SegmentList> => {
      const text = await fetchPlaylist(network, own ?? source);
      const fresh = parseManifest(text);
      return segmentsOf(text.url, own ? fresh : (renditionsIn(fresh)[at]?.playlist ?? {}));
    };
    const list = own ? await reload() : segmentsOf(first.url, playlist, manifest.duration);
    const container = await containerFor(network, own ?? source, list, reload);
    containers.push(Object.assign(container, { language }));
    const length = list.segments.reduce((sum, segment) => sum + segment.seconds, 0);
    seconds = seconds !== null && list.isComplete ? Math.max(seconds, length) : null;
  }
  const subtitles = mediaOf(manifest, 'SUBTITLES', bestOf(manifest.playlists));
  const listing = {
    format,
    duration: seconds && Number.isFinite(seconds) ? BigInt(Math.round(seconds * 1e9)) : null,
    otherTracks: subtitles.map(({ language }) => unreadSubtitles(language)),
  };
  return [containers, listing];
}
