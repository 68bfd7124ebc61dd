// The one form into which the playlists of HLS and DASH are read.
import type { GstError } from '../../../index';
import { cannotRead, isHttp, type ByteRange } from '../http';

/** A file that a playlist names, or a part of one. */
export interface Resource {
  url: URL;
  range?: ByteRange | undefined;
  /** For AES-128. */
  key?: { url: URL; iv: Uint8Array } | undefined;
}

/** A piece of a rendition. */
export interface Segment extends Resource {
  seconds: number;
  /** Its start and end, in any unit that stays stable when a live playlist is reloaded. */
  span: [from: number, to: number];
  /** The initialisation segment that has to precede it. */
  header?: Resource | undefined;
  /** Its timestamps restart. */
  isSplice: boolean;
}

/** The segments of one rendition, as far as they are listed now. */
export interface SegmentList {
  segments: Segment[];
  isComplete: boolean;
  /** Each splice begins a period, and cuts off what is left of the one before. */
  hasPeriods?: true;
}

/** The parts of a playlist that are read: its best variant, and that variant's audio renditions. */
export interface Presentation {
  /** Each is listed in the playlist itself, or has a playlist of its own. */
  renditions: { list: SegmentList | URL; language?: string | undefined }[];
  /** The language of each subtitle track. */
  subtitles: (string | undefined)[];
}

/** The text of a playlist, and where it came from after redirects. */
export interface PlaylistText {
  text: string;
  url: URL;
}

/** Resolves a URI in the playlist at `base`. A playlist from the network cannot point to local files. */
export function resolve(base: URL, uri: string): URL {
  const url = URL.canParse(uri, base.href) ? new URL(uri, base) : undefined;
  const isAllowed = url && (isHttp(url) || url.protocol === 'data:');
  if (isAllowed || (url?.protocol === 'file:' && base.protocol === 'file:')) return url;
  const problem = `it points to ${url ? `a ${url.protocol} URL` : 'no valid URL'}, which is not followed`;
  throw cannotRead(base, 'resource/not-authorized', problem);
}

/** Converts a byte range from the form that both parsers use. */
export const rangeOf = (range?: {
  offset: number | bigint;
  length: number | bigint;
}): ByteRange | undefined =>
  range && [Number(range.offset), Number(range.offset) + Number(range.length)];

/** The error for content that only a licensed player can decrypt. */
export const protectedByDrm = (url: URL): GstError =>
  cannotRead(url, 'stream/decrypt', 'it is protected by DRM');

/** Runs a parser, whose own messages can quote URLs, and with them secrets. */
export function parsed<T>(url: URL, parse: () => T): T {
  try {
    return parse();
  } catch {
    throw cannotRead(url, 'stream/demux', 'its playlist is damaged');
  }
}
