import { Parser, type Manifest, type Medium, type Place } from 'm3u8-parser';

import {
  parsed,
  protectedByDrm,
  rangeOf,
  resolve,
  type PlaylistText,
  type Presentation,
  type Resource,
  type Segment,
  type SegmentList,
} from './segments';

function resourceOf(base: URL, { uri, byterange, key }: Place, sequence: number): Resource {
  if (key && key.method !== 'AES-128') throw protectedByDrm(base);
  // With no IV, a segment's own number is used.
  const words = key?.iv ?? [0, 0, Math.floor(sequence / 2 ** 32), sequence];
  const iv = Buffer.alloc(16);
  words.forEach((word, at) => iv.writeUInt32BE(word >>> 0, 4 * at));
  const secret = key && { url: resolve(base, key.uri), iv };
  return { url: resolve(base, uri), range: rangeOf(byterange), key: secret };
}

function segmentsOf(base: URL, manifest: Manifest): SegmentList {
  const { mediaSequence = 0, endList = false, playlistType } = manifest;
  if (manifest.contentProtection) throw protectedByDrm(base);
  const segments = manifest.segments.map((segment, at): Segment => {
    const sequence = mediaSequence + at;
    return {
      ...resourceOf(base, segment, sequence),
      seconds: segment.duration ?? 0,
      span: [sequence, sequence + 1],
      header: segment.map && resourceOf(base, segment.map, 0),
      isSplice: segment.discontinuity ?? false,
    };
  });
  return { segments, isComplete: endList || playlistType === 'VOD' };
}

/** Reads a playlist of variants, or one of segments. */
export function readHls({ text, url }: PlaylistText): Presentation {
  const manifest = parsed(url, () => {
    const parser = new Parser({ uri: url.href });
    parser.push(text);
    parser.end();
    return parser.manifest;
  });
  const [best] = (manifest.playlists ?? []).sort(
    (a, b) => (b.attributes.BANDWIDTH ?? 0) - (a.attributes.BANDWIDTH ?? 0),
  );
  if (!best) return { renditions: [{ list: segmentsOf(url, manifest) }], subtitles: [] };
  const media = (type: 'AUDIO' | 'SUBTITLES'): Medium[] =>
    Object.values(manifest.mediaGroups?.[type]?.[best.attributes[type] ?? ''] ?? {}).sort(
      (a, b) => Number(!a.default) - Number(!b.default),
    );
  // An audio rendition with no playlist of its own is muxed into the variant.
  const sounds = media('AUDIO').flatMap(({ uri, language }) =>
    uri && uri !== best.uri ? { list: resolve(url, uri), language } : [],
  );
  return {
    renditions: [{ list: resolve(url, best.uri) }, ...sounds],
    subtitles: media('SUBTITLES').map(({ language }) => language),
  };
}
