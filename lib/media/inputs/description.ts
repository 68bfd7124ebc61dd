// The plugin's description of a container, and its conversion to an input's `Contents`.
import type { Fraction, Structure, Value } from '../../index';
import type { Attachment, Contents, Metadata, Track, VideoTrack } from './input';

/** One stream, as native/containers/describe.cc gives it. */
export interface StreamDescription {
  index: number;
  type: string;
  codec: string;
  codecTitle: string;
  fourCc: string;
  canDecode: boolean;
  isText: boolean;
  disposition: number;
  /** The timestamp that is time zero. */
  origin: bigint;
  /** Alternating keys and values. */
  tags: string[];
  width: number;
  height: number;
  pixelAspect: Fraction;
  framerate: Fraction;
  format: string;
  hasAlpha: boolean;
  matrix: string;
  primaries: string;
  decodesAhead: boolean;
  transfer: string;
  /** The Dolby Vision profile. */
  dolbyVision?: number;
  /** `a` to `d` are the entries of the display matrix that rotate and mirror. */
  a?: number;
  b?: number;
  c?: number;
  d?: number;
  exifOrientation?: string;
  rate: number;
  channels: number;
  layout: number;
  bits: number;
  data: Buffer;
}

/** A container, as native/containers/describe.cc gives it. */
export interface Description {
  format: string;
  tags: string[];
  chapters: { title: string; start?: bigint; stop?: bigint }[];
  streams: StreamDescription[];
  isStill?: boolean;
  /** Its timestamps restart midway. */
  isSpliced?: boolean;
  /** Whether a demuxer's seeks can be checked. If not, a time is found by reading from the start. */
  isSeekable?: boolean;
  /** Only if it can be trusted. */
  duration?: bigint;
  estimate?: bigint;
}

/** Exif orientations 1 to 8: the signs of the display matrix, the rotation, and whether it mirrors. */
const ORIENTATIONS = [
  ['1,0,0,1', 0, false],
  ['-1,0,0,1', 0, true],
  ['-1,0,0,-1', 180, false],
  ['1,0,0,-1', 180, true],
  ['0,1,1,0', 270, true],
  ['0,1,-1,0', 90, false],
  ['0,-1,-1,0', 90, true],
  ['0,-1,1,0', 270, false],
] as const;

const HDR: Partial<Record<string, VideoTrack['hdr']>> = { smpte2084: 'pq', 'arib-std-b67': 'hlg' };

/** MP4 stores chapters, timecodes and streaming hints as tracks, but they are not content. */
const NO_TRACKS = /^(text|tmcd|rtp |mp4s|jpeg|png )$/;

/** The `result` of one of the plugin's elements, with each structure as a plain object. */
export function plain<T>(value: Value): T {
  if (Array.isArray(value)) return value.map(plain) as T;
  const { fields } = (value ?? {}) as Partial<Structure>;
  if (!fields) return value as T;
  return Object.fromEntries(Object.entries(fields).map(([key, item]) => [key, plain(item)])) as T;
}

/** Turns alternating keys and values into an object. FFmpeg's keys are case-insensitive. */
export const metadataOf = (pairs: string[]): Metadata =>
  Object.fromEntries(
    pairs.flatMap((key, at) => (at % 2 === 0 ? [[key.toLowerCase(), pairs[at + 1]!]] : [])),
  );

/** ID3 keys lyrics by language. The English ones (which jobs write), or else the first, become `lyrics`. */
function withPlainLyrics(tags: Metadata): Metadata {
  const all = Object.keys(tags).filter((key) => /^lyrics-(.*-)?[a-z]{3}$/.test(key));
  const named = all.find((key) => key === 'lyrics-eng') ?? all[0];
  if (named === undefined || 'lyrics' in tags) return tags;
  const { [named]: lyrics, ...others } = tags;
  return { ...others, lyrics: lyrics! };
}

function pictureOf(stream: StreamDescription): Omit<VideoTrack, keyof Track> {
  const { width, height, framerate, pixelAspect, a = 1, b = 0, c = 0, d = 1 } = stream;
  // A matrix that is slightly off the axes is rounded to the nearest quarter turn.
  const matrix = Math.abs(a) >= Math.abs(b) ? [a, 0, 0, d] : [0, b, c, 0];
  const signs = String(matrix.map(Math.sign));
  const [, rotation, mirrored] =
    ORIENTATIONS[Number(stream.exifOrientation) - 1] ??
    ORIENTATIONS.find(([known]) => known === signs) ??
    ORIENTATIONS[0];
  const wide = Math.max(1, Math.round((width * pixelAspect.num) / pixelAspect.den));
  const [displayWidth, displayHeight] = rotation % 180 === 0 ? [wide, height] : [height, wide];
  const { format, primaries, transfer, bits, hasAlpha, decodesAhead } = stream;
  const hdr = HDR[transfer] ?? null;
  const shown = { rotation, mirrored, displayWidth, displayHeight };
  return {
    width,
    height,
    framerate,
    ...{ format, matrix: stream.matrix, primaries, transfer, bits, hasAlpha, decodesAhead },
    hdr,
    ...shown,
  };
}

/** Converts a stream to a track, not yet numbered. Undefined for a stream that is not a track. */
export function trackOf(stream: StreamDescription): Track | undefined {
  const { type, codec, disposition, rate, channels, layout, bits, isText } = stream;
  if (type === 'cover' || type === 'attachment') return undefined;
  if (type === 'data' && NO_TRACKS.test(stream.fourCc)) return undefined;
  const { language = 'und', ...tags } = metadataOf(stream.tags);
  const isNamed = codec !== 'none' && codec !== 'bin_data';
  const name = isNamed ? codec : stream.fourCc.replace('[0][0][0][0]', 'of an unknown codec');
  const isEmpty = type === 'video' ? !stream.width : type === 'audio' && !(rate && channels);
  const problem = [
    !stream.canDecode && `this FFmpeg has no decoder for its ${type} (${name})`,
    isEmpty && `its ${type} (${name}) is damaged, or has no data in the first 15 s`,
    // The other profiles are also valid HDR or SDR. Profile 5 would come out green and purple.
    stream.dolbyVision === 5 &&
      'its video is Dolby Vision of profile 5, whose colours jobs cannot convert',
  ].find((one) => one !== false);
  const base = {
    number: 0,
    codec: name,
    codecTitle: stream.codecTitle || name,
    language: language === 'und' ? null : language,
    tags,
    disposition,
    problem,
    isReadable: !(isEmpty && stream.canDecode),
  };
  if (type === 'video') return { type, ...base, ...pictureOf(stream) };
  if (type === 'audio') return { type, ...base, rate, channels, layout, bits };
  return { type: type === 'subtitle' ? 'subtitles' : 'data', ...base, isText };
}

/** All of a container's contents but its tracks. */
export function contentsOf(description: Description): Omit<Contents, 'tracks'> {
  const { format, streams, duration, estimate, isStill = false } = description;
  const [first] = streams;
  const origin = first?.origin ?? 0n;
  const attachments = streams.flatMap(({ type, codec, data, width, height, tags }): Attachment[] =>
    (type === 'cover' || type === 'attachment') && data.length > 0
      ? [{ type, codec, data, width, height, tags: metadataOf(tags) }]
      : [],
  );
  const chapters = description.chapters.map(({ title, start = origin, stop }) => ({
    title: title || null,
    start: start > origin ? start - origin : 0n,
    stop: stop !== undefined && stop > start ? stop - origin : null,
  }));
  // Ogg has tags only on its streams.
  const ofStream = format === 'ogg' ? streams.find(({ type }) => type === 'audio')?.tags : [];
  const tags = withPlainLyrics(metadataOf([...(ofStream ?? []), ...description.tags]));
  return { format, tags, chapters, attachments, isStill, estimate: duration ?? estimate ?? null };
}
