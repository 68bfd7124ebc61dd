// The plugin's sink, which writes tracks into a container.
import type { Element } from '../../index';
import { plain } from '../inputs/description';
import { structureOf, type Job, type Settings } from '../job';
import type { Target } from './destination';
import type { Format } from './formats';
import { extraSettings, type Extras } from './metadata';
import type { SegmentEnd } from './package/folder';

/** What a container is to hold. */
export interface Mux extends Extras {
  format: Format;
  /** One for each pad. */
  tracks: Settings[];
  /** The time of the input that is the output's zero. */
  start: bigint;
  /** The first audio track's sample rate. As an MP4's timescale, it makes the audio's end sample-exact. */
  rate?: number | undefined;
  /** Only for a package. */
  segmentDuration?: bigint;
}

/** A sink with the pads `sink_0` and so on. */
export function makeSink(job: Job, destination: Target, mux: Mux): Element {
  const { format, tracks, start, rate, segmentDuration } = mux;
  const { both = [], [destination.kind]: own = [] } = format.options ?? {};
  const timescale = rate && format.hasEdits ? ['movie_timescale', String(rate)] : [];
  const sink = job.make('containersink', `Cannot write ${destination.name}`, {
    format: format.muxer,
    options: ['flush_packets', '0', ...both, ...own, ...timescale],
    tracks: tracks.map(structureOf),
    start,
    segmentDuration,
    ...extraSettings(mux, format),
    ...destination.settings,
  });
  destination.serve?.(sink);
  return sink;
}

/** For each pad of a sink that has run, whether its track was written. An empty track is not. */
export const tracksWrittenBy = (sink: Element): boolean[] =>
  plain<{ tracks: { written: boolean }[] }>(sink.get('result')).tracks.map(
    ({ written }) => written,
  );

/** Where the header and each segment end, in what a sink with a `segmentDuration` has written. */
export const segmentsWrittenBy = (sink: Element): SegmentEnd[] =>
  plain<{ segments?: SegmentEnd[] }>(sink.get('result')).segments ?? [];
