// Reads the playlists of HLS and DASH into one form.
import { Parser, type Manifest, type Medium, type Place, type Playlist } from 'm3u8-parser';
import { inheritAttributes, parse, stringToMpdXml, type Representation } from 'mpd-parser';

import { GstError } from '../../index';
import { isHttp, nameOf, type ByteRange } from './http';

const MAX_SEGMENTS = 200_000;

/** A file that a playlist names, or a part of one. */
export interface Resource {
  url: URL;
  range: ByteRange | undefined;
  /** For AES-128. */
  key: { url: URL; iv: Uint8Array } | undefined;
}

/** A piece of a rendition. */
export interface Segment extends Resource {
  /** Tells it from the others when a live playlist is loaded again. */
  id: string;
  seconds: number;
  /** What has to come before it. */
  header: Resource | undefined;
  /** Its timestamps start afresh. */
  isSplice: boolean;
}

/** The segments of one rendition, as far as they are listed now. */
export interface SegmentList {
  segments: Segment[];
  isComplete: boolean;
}

/** The text of a playlist, and where it came from after redirects. */
export interface PlaylistText {
  text: string;
  url: URL;
}

/** The kind of playlist that a text begins as, if any. */
export const playlistFormatOf = (head: string): 'hls' | 'dash' | undefined =>
  /^\s*#EXTM3U/.test(head) ? 'hls' : /^\s*<[^]*?<?MPD[\s>]/.test(head) ? 'dash' : undefined;

/** The error for a playlist that cannot be followed. */
export const badPlaylist = (url: URL, problem: string, code = 'stream/demux' as const): GstError =>
  new GstError(code, `Cannot read ${nameOf(url)}: ${problem}`);

/** Where a playlist at `base` points. One from the network can only point to the network. */
export function resolve(base: URL, { uri = '', resolvedUri = uri }: Partial<Place>): URL {
  const url = URL.canParse(resolvedUri, base.href) ? new URL(resolvedUri, base) : undefined;
  const isAllowed = url && (isHttp(url) || url.protocol === 'data:');
  if (isAllowed || (url?.protocol === 'file:' && base.protocol === 'file:')) return url;
  const problem = `it points to ${url ? `a ${url.protocol} URL` : 'no valid URL'}, which is not followed`;
  throw new GstError('resource/not-authorized', `Cannot read ${nameOf(base)}: ${problem}`);
}

/** A template stands for any number of segments, which the parser would list one by one. */
function countSegments({ attributes, segmentInfo }: Representation): number {
  const { duration, timescale = 1 } = segmentInfo.template ?? segmentInfo.list ?? {};
  const { periodDuration, sourceDuration, timeShiftBufferDepth, availabilityStartTime } =
    attributes;
  const age = availabilityStartTime === undefined ? 0 : Date.now() / 1000 - availabilityStartTime;
  const ticks = timescale * (periodDuration || sourceDuration || (timeShiftBufferDepth ?? age));
  const counts = segmentInfo.segmentTimeline?.map(({ d, r = 0 }) => (r < 0 ? ticks / d : r + 1));
  return counts?.reduce((a, b) => a + b, 0) ?? (duration === undefined ? 1 : ticks / duration);
}

/** Parses either kind. */
export function parseManifest({ text, url }: PlaylistText): Manifest {
  const format = playlistFormatOf(text);
  if (!format) throw badPlaylist(url, 'it is no playlist of HLS or DASH');
  try {
    if (format === 'hls') {
      const parser = new Parser({ uri: url.href });
      parser.push(text);
      parser.end();
      return parser.manifest;
    }
    const options = { manifestUri: url.href };
    const { representationInfo } = inheritAttributes(stringToMpdXml(text), options);
    const count = representationInfo.reduce((sum, one) => sum + countSegments(one), 0);
    if (count <= MAX_SEGMENTS) return parse(text, options);
  } catch {
    // The parsers' messages can quote URLs, and with them secrets.
    throw badPlaylist(url, 'its playlist is damaged');
  }
  throw new GstError('limit', `Cannot read ${nameOf(url)}: it has over ${MAX_SEGMENTS} segments`);
}

/** The variant with the highest bit rate. */
export const bestOf = (playlists: Playlist[] = []): Playlist | undefined =>
  playlists.toSorted((a, b) => (b.attributes?.BANDWIDTH ?? 0) - (a.attributes?.BANDWIDTH ?? 0))[0];

/** The other sounds or the subtitles that go with a variant, the default first. */
export function mediaOf(
  { mediaGroups }: Manifest,
  type: 'AUDIO' | 'SUBTITLES',
  variant: Playlist | undefined,
): Medium[] {
  const groups = mediaGroups?.[type] ?? {};
  const group = variant ? groups[variant.attributes?.[type] ?? ''] : Object.values(groups)[0];
  return Object.values(group ?? {}).sort((a, b) => Number(!a.default) - Number(!b.default));
}

function resourceOf(base: URL, place: Place, sequence: number): Resource {
  const { byterange, key } = place;
  const from = Number(byterange?.offset ?? 0);
  // With no IV, a segment's own number is used.
  const words = key?.iv ?? [0, 0, Math.floor(sequence / 2 ** 32), sequence % 2 ** 32];
  const iv = Buffer.alloc(16);
  words.forEach((word, at) => iv.writeUInt32BE(word, 4 * at));
  if (key && key.method !== 'AES-128') throw encrypted(base);
  return {
    url: resolve(base, place),
    range: byterange && [from, from + Number(byterange.length)],
    key: key && { url: resolve(base, key), iv },
  };
}

const encrypted = (url: URL): GstError =>
  new GstError('stream/decrypt', `Cannot read ${nameOf(url)}: it is protected by DRM`);

/** The segments of a rendition whose playlist is at `base`. `seconds` is the length of the whole. */
export function segmentsOf(base: URL, playlist: Playlist, seconds?: number): SegmentList {
  const { sidx, mediaSequence = 0, endList = false, playlistType } = playlist;
  if (playlist.contentProtection) throw encrypted(base);
  // A rendition of DASH that is one file has an index of its own, or no segments at all.
  const file = sidx?.resolvedUri ?? (playlist.segments ? undefined : playlist.resolvedUri);
  const listed = file ? [{ uri: '', resolvedUri: file, duration: seconds }] : playlist.segments;
  const segments = (listed ?? []).map((segment, at) => {
    const resource = resourceOf(base, segment, mediaSequence + at);
    const isNumbered = segment.resolvedUri === undefined;
    return {
      ...resource,
      id: isNumbered
        ? String(mediaSequence + at)
        : `${resource.url.href} ${String(resource.range)}`,
      seconds: segment.duration ?? 0,
      header: segment.map && resourceOf(base, segment.map, 0),
      isSplice: segment.discontinuity ?? false,
    };
  });
  return { segments, isComplete: endList || playlistType === 'VOD' };
}
