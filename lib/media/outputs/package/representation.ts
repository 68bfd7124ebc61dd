// One track of a package, as its manifests describe it.
import type { Fraction } from '../../../index';

/** A part of a track's fragmented MP4. */
export interface Segment {
  /** In bytes. */
  position: number;
  size: number;
  /** In ticks of its track's `timescale`. */
  duration: number;
}

/** What has been written of a track. */
export interface Written {
  /** Its folder. */
  id: string;
  /** By RFC 6381, such as `avc1.64001f`. */
  codecs: string;
  timescale: number;
  segments: Segment[];
}

/** A video. */
export interface VideoRepresentation extends Written {
  type: 'video';
  width: number;
  height: number;
  framerate: Fraction;
  hdr: 'pq' | 'hlg' | null;
}

/** An audio track. */
export interface AudioRepresentation extends Written {
  type: 'audio';
  rate: number;
  channels: number;
  language: string | null;
  title: string | undefined;
  isDefault: boolean;
}

/** A video or an audio track. */
export type Representation = VideoRepresentation | AudioRepresentation;

/** The representations of a package, and the parent folder of their folders. */
export interface Presentation {
  folder: string;
  videos: VideoRepresentation[];
  sounds: AudioRepresentation[];
}

/** The name of the file with a track's header. */
export const HEADER_FILE = 'init.mp4';
/** The name of a segment's file, by its number from 1. */
export const segmentFile = (number: number | string): string => `${number}.m4s`;

/** In seconds. */
export const durationOf = ({ timescale }: Written, segments: Segment[]): number =>
  segments.reduce((sum, { duration }) => sum + duration, 0) / timescale;

/** In bits a second. */
export const bitrateOf = (track: Written, segments = track.segments): number =>
  Math.ceil(
    (8 * segments.reduce((sum, { size }) => sum + size, 0)) / (durationOf(track, segments) || 1),
  );

/** No segment of any track is longer, once it is rounded to whole seconds. */
export const targetDurationOf = ({ videos, sounds }: Presentation): number =>
  [...videos, ...sounds]
    .flatMap((track) => track.segments.map((segment) => Math.round(durationOf(track, [segment]))))
    .reduce((most, seconds) => Math.max(most, seconds), 1);

/**
 * As RFC 8216 defines it: the highest bit rate of any run of segments that lasts 0.5 to 1.5 times the
 * target duration. So a last segment of a frame or two counts together with the one before it.
 */
export function peakBitrateOf(track: Written, targetDuration: number): number {
  const shortest = targetDuration / 2;
  return track.segments.reduce((peak, _, last) => {
    let first = last;
    while (first > 0 && durationOf(track, track.segments.slice(first, last + 1)) < shortest)
      first--;
    return Math.max(peak, bitrateOf(track, track.segments.slice(first, last + 1)));
  }, bitrateOf(track));
}
