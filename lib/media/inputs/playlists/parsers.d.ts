// Types for the parts that we use of two untyped parsers.
declare module 'm3u8-parser' {
  export interface Place {
    uri: string;
    byterange?: { offset: number; length: number };
    key?: { method: string; uri: string; iv?: Uint32Array };
  }

  export interface Variant {
    uri: string;
    attributes: { BANDWIDTH?: number; AUDIO?: string; SUBTITLES?: string };
  }

  export interface Medium {
    uri?: string;
    language?: string;
    default?: boolean;
  }

  export interface Manifest {
    playlists?: Variant[];
    mediaGroups?: Partial<Record<string, Partial<Record<string, Record<string, Medium>>>>>;
    segments: (Place & { duration?: number; discontinuity?: boolean; map?: Place })[];
    endList?: boolean;
    playlistType?: string;
    mediaSequence?: number;
    contentProtection?: object;
  }

  export class Parser {
    constructor(options: { uri: string });
    manifest: Manifest;
    push(text: string): void;
    end(): void;
  }
}

declare module 'mpd-parser' {
  /** Includes what it inherits from its adaptation set, its period and the MPD. */
  export interface Representation {
    attributes: {
      type: 'static' | 'dynamic';
      baseUrl: string;
      bandwidth?: number;
      mimeType?: string;
      contentType?: string;
      lang?: string;
      contentProtection?: object;
      periodStart?: number;
      periodDuration?: number;
      sourceDuration?: number;
      timeShiftBufferDepth?: number;
      availabilityStartTime?: number;
      /** An attribute that we add, to identify its AdaptationSet. */
      set: string;
    };
    segmentInfo: {
      template?: Numbering;
      list?: Numbering;
      segmentTimeline?: { t?: number; d: number; r?: number }[];
    };
  }

  export interface Numbering {
    duration?: number;
    timescale?: number;
    startNumber?: number;
    endNumber?: string;
  }

  export interface Place {
    resolvedUri: string;
    byterange?: { offset: number | bigint; length: number | bigint };
  }

  export interface Xml {
    getElementsByTagName(
      name: string,
    ): ArrayLike<{ setAttribute(name: string, value: string): void }>;
  }

  export function stringToMpdXml(text: string): Xml;
  export function inheritAttributes(
    xml: Xml,
    options: { manifestUri: string },
  ): { representationInfo: Representation[] };
  export function toPlaylists(
    representations: Representation[],
  ): { segments?: (Place & { duration: number; presentationTime: number; map?: Place })[] }[];
}
