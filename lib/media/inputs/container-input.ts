// An input that the plugin reads: one container, or one per rendition of a playlist.
import { GstError, make, type Element } from '../../index';
import type { Job, Settings } from '../job';
import type { Limits } from '../options';
import {
  contentsOf,
  plain,
  trackOf,
  type Description,
  type StreamDescription,
} from './description';
import type { Contents, Findings, OpenInput, Track, TrackRequest, VideoTrack } from './input';

/** How a source gets the bytes of one container. */
export interface Container {
  /** Where the plugin finds the bytes. See native/containers/input.h. */
  settings: Settings;
  /** Answers the signals of a source that gets its bytes from us. */
  serve?(source: Element): void;
  /** Whether the container is known to be finite, so far. */
  hasEnd(): boolean;
  /** A live stream, which arrives in real time. */
  isLive?: true;
  /** Throws if it is known to be truncated. */
  checkWhole?(): Promise<void>;
  /** The language that a playlist gives for this container's tracks. */
  language?: string | undefined;
}

/** The properties of a whole playlist. */
export interface Listing {
  format: string;
  /** Null while it is live. */
  duration: bigint | null;
  /** The tracks that are listed but cannot be read. */
  otherTracks: Track[];
}

/** The `result` property of a source in any mode but `describe`. */
interface Result {
  time?: bigint;
  streams?: StreamDescription[];
}

interface Place {
  container: Container;
  settings: Settings;
}

/** In these formats, every segment has timestamps on the clock that all renditions share. */
const TIMED_SEGMENTS = /^(mpegts|mov|matroska)/;

/** Makes the sources of one input. */
class Sources {
  constructor(
    readonly job: Job,
    readonly name: string,
    readonly limits: Limits,
  ) {}

  make({ container, settings }: Place, more: Settings): Element {
    const { pixels: maxPixels, tracks: maxTracks } = this.limits;
    const all = { maxPixels, maxTracks, ...container.settings, ...settings, ...more };
    const source = this.job.make('containersrc', `Cannot read ${this.name}`, all);
    container.serve?.(source);
    return source;
  }

  /** Runs a source in a query mode, such as `describe` or `measure`, and returns its result. */
  async ask<T>(place: Place, question: Settings): Promise<T> {
    const pipeline = this.job.own();
    const source = this.make(place, question);
    const sink = make('fakesink', { async: false });
    pipeline.add(source, sink);
    source.link(sink);
    await pipeline.run({ signal: this.job.signal });
    const result = plain<T>(source.get('result'));
    await pipeline.close();
    return result;
  }
}

function placeTracks(containers: Container[], descriptions: Description[]): Map<Track, Place> {
  const isTimed = ({ format }: Description): boolean => TIMED_SEGMENTS.test(format);
  const origins = descriptions.filter(isTimed).flatMap(({ streams }) => streams[0]?.origin ?? []);
  const shared = origins.reduce((a, b) => (a < b ? a : b), origins[0] ?? 0n);
  const places = new Map<Track, Place>();
  for (const [at, description] of descriptions.entries()) {
    const container = containers[at]!;
    const { isStill: still, isSpliced: spliced, isSeekable } = description;
    const seekable = container.settings.segmented ? isTimed(description) : isSeekable;
    for (const stream of description.streams) {
      const track = trackOf(stream);
      if (!track) continue;
      track.language ??= container.language ?? null;
      const origin = containers.length > 1 && isTimed(description) ? shared : stream.origin;
      const settings = { stream: stream.index, type: track.type, origin, seekable, spliced, still };
      places.set(track, { container, settings });
    }
  }
  return places;
}

/** Describes the containers, and gives them as one input. */
export async function openContainers(
  job: Job,
  { name, limits }: { name: string; limits: Limits },
  containers: Container[],
  listing?: Listing,
): Promise<OpenInput> {
  const sources = new Sources(job, name, limits);
  const descriptions: Description[] = [];
  for (const container of containers) {
    descriptions.push(await sources.ask({ container, settings: {} }, { mode: 'describe' }));
    await container.checkWhole?.();
  }
  const places = placeTracks(containers, descriptions);
  const tracks = [...places.keys(), ...(listing?.otherTracks ?? [])];
  const counts = { video: 0, audio: 0, subtitles: 0, data: 0 };
  for (const track of tracks) track.number = counts[track.type]++;
  const main = descriptions[0]!;
  const contents: Contents = {
    ...contentsOf(main),
    ...(listing && { format: listing.format, estimate: listing.duration }),
    tracks,
  };

  async function measure(): Promise<bigint | null> {
    if (listing) return listing.duration;
    if (main.duration !== undefined) return main.duration;
    if (contents.isStill || !containers[0]!.hasEnd()) return null;
    const media = tracks.filter(({ type }) => type === 'video' || type === 'audio');
    let end: bigint | null = null;
    // A source sees the packets of all tracks, except in an MP4.
    for (const track of main.format.startsWith('mov') ? media : media.slice(0, 1)) {
      const question = { mode: 'measure', start: main.estimate };
      const { time = 0n } = await sources.ask<Result>(places.get(track)!, question);
      if (end === null || time > end) end = time;
    }
    return end;
  }
  const isLive = listing ? listing.duration === null : containers.some((one) => one.isLive);
  let duration: Promise<bigint | null> | undefined;

  return {
    ...contents,
    name,
    isLive,
    duration: () => (duration ??= measure()),
    source(track: Track, { range, framerate, ...request }: TrackRequest): Element {
      const place = places.get(track);
      if (!place) throw new GstError('stream/demux', `Cannot read ${name}: ${track.problem}`);
      const rate = { framerateNum: framerate?.num, framerateDen: framerate?.den };
      const span = { start: range.start, stop: range.stop ?? undefined };
      return sources.make(place, { ...request, ...span, ...rate });
    },
    findingsOf(source: Element): Findings {
      const { time, streams = [] } = plain<Result | null>(source.get('result')) ?? {};
      const lateTracks = streams.flatMap((stream) => trackOf(stream) ?? []);
      const more = { ...counts };
      for (const track of lateTracks) track.number = more[track.type]++;
      return { end: time, lateTracks };
    },
    async frameStepOf(track: VideoTrack): Promise<bigint | undefined> {
      if (isLive) return undefined;
      return (await sources.ask<Result>(places.get(track)!, { mode: 'frame-step' })).time;
    },
    async keyFrameBefore(track: VideoTrack, start: bigint): Promise<bigint> {
      const question = { mode: 'key-frame', start };
      return (await sources.ask<Result>(places.get(track)!, question)).time ?? start;
    },
    async checkWhole(): Promise<void> {
      for (const container of containers) await container.checkWhole?.();
    },
  };
}
