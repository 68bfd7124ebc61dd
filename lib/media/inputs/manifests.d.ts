// The parts that are used here of two parsers that bring no types. Both give the same shape.
declare module 'm3u8-parser' {
  export interface Place {
    uri: string;
    resolvedUri?: string;
    byterange?: { offset: number | bigint; length: number | bigint };
    key?: { method: string; uri: string; iv?: Uint32Array };
  }

  export interface Playlist extends Partial<Place> {
    attributes?: { BANDWIDTH?: number; AUDIO?: string; SUBTITLES?: string; NAME?: string };
    segments?: (Place & { duration?: number; discontinuity?: boolean; map?: Place })[];
    sidx?: Place;
    endList?: boolean;
    playlistType?: string;
    mediaSequence?: number;
    contentProtection?: object;
  }

  export interface Medium {
    uri?: string;
    language?: string;
    default?: boolean;
    playlists?: Playlist[];
  }

  export interface Manifest extends Playlist {
    duration?: number;
    playlists?: Playlist[];
    mediaGroups?: Partial<Record<string, Partial<Record<string, Record<string, Medium>>>>>;
  }

  export class Parser {
    constructor(options: { uri: string });
    manifest: Manifest;
    push(text: string): void;
    end(): void;
  }
}

declare module 'mpd-parser' {
  import type { Manifest } from 'm3u8-parser';

  export interface Representation {
    attributes: Partial<Record<string, number>>;
    segmentInfo: {
      template?: { duration?: number; timescale?: number };
      list?: { duration?: number; timescale?: number };
      segmentTimeline?: { d: number; r?: number }[];
    };
  }

  export function parse(text: string, options: { manifestUri: string }): Manifest;
  export function stringToMpdXml(text: string): unknown;
  export function inheritAttributes(
    xml: unknown,
    options: { manifestUri: string },
  ): { representationInfo: Representation[] };
}
