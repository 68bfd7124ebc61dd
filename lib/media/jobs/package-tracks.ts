// Builds the elements for each track of a package, from its source to its files.
import type { Element, Pipeline } from '../../index';
import type { OpenInput, Track, TrackRequest, VideoTrack } from '../inputs/input';
import { languageCodeOf } from '../inputs/language';
import type { Job } from '../job';
import { colorsFor, keptPrimariesOf } from '../outputs/colors';
import { PACKAGE } from '../outputs/formats';
import type { PackageFolder } from '../outputs/package/folder';
import type { Representation, Written } from '../outputs/package/representation';
import { makeSink, segmentsWrittenBy } from '../outputs/sink';
import { Chain } from '../processing/chain';
import { addToneMap } from '../processing/picture';
import { addAudioEncoder, type EncodedSound } from './audio-branch';
import { perSecond, type Rung } from './ladder';
import { addVideoEncoder } from './video-branch';

/** What the tracks of one package share. */
export interface Context {
  job: Job;
  input: OpenInput;
  folder: PackageFolder;
  subject: string;
  segmentDuration: bigint;
  request: TrackRequest;
}

/** A track being processed. Each has a pipeline to itself, so that none waits for another. */
export interface Running {
  track: Track;
  source: Element;
  pipeline: Pipeline;
  /** Call once the pipeline has run. The result is empty if the track had no data. */
  store(): Promise<Representation[]>;
}

/** FFmpeg's flag for the track to play if the viewer chooses none. */
const DEFAULT_TRACK = 1;

/** Ends a chain in a sink. The returned function stores what the sink has written. */
function addSink<Own>(
  { job, folder, segmentDuration }: Context,
  chain: Chain,
  id: string,
  own: Own,
): () => Promise<(Written & Own)[]> {
  const part = folder.newPart();
  const mux = { format: PACKAGE, tracks: [{}], start: 0n, tags: {}, chapters: [], attachments: [] };
  const sink = chain.add(makeSink(job, part, { ...mux, segmentDuration }));
  return async () => {
    const ends = segmentsWrittenBy(sink);
    return ends.length > 0 ? [{ ...(await folder.store(id, part, ends)), ...own }] : [];
  };
}

const pixelRateOf = ({ size, framerate }: Rung): number =>
  size.width * size.height * perSecond(framerate);

/** Decodes a video once, and encodes it for each rendition. */
export function addVideo(context: Context, track: VideoTrack, rungs: Rung[]): Running {
  const { job, input, subject, segmentDuration, request } = context;
  const { muxer } = PACKAGE;
  const fastest = rungs
    .map(({ framerate }) => framerate)
    .reduce((a, b) => (perSecond(b) > perSecond(a) ? b : a));
  const [pipeline, source] = [job.own(), input.source(track, { ...request, framerate: fastest })];
  const decoded = Chain.from(source, job, pipeline, subject).split();
  let toneMapped: (() => Chain) | undefined;
  const mapOnce = (): (() => Chain) => {
    const chain = decoded();
    addToneMap(chain, track, keptPrimariesOf(track));
    return chain.split();
  };
  const allPixels = rungs.reduce((sum, rung) => sum + pixelRateOf(rung), 0);
  const stores = rungs.map((rung, at) => {
    const { encoding, size, framerate } = rung;
    const colors = colorsFor(track, encoding, { muxer, size, statesAll: true });
    const chain = colors.hdrTransfer ? decoded() : (toneMapped ??= mapOnce())();
    const first =
      perSecond(framerate) < perSecond(fastest) && `fps=${framerate.num}/${framerate.den}:round=up`;
    addVideoEncoder(chain, track, {
      encoding,
      size,
      colors,
      framerate,
      muxer,
      first,
      segmentDuration,
      share: pixelRateOf(rung) / allPixels,
    });
    const hdr = colors.hdrTransfer ? track.hdr : null;
    return addSink(context, chain, `video${at}`, {
      type: 'video',
      ...size,
      framerate,
      hdr,
    } as const);
  });
  return {
    track,
    source,
    pipeline,
    store: async () => (await Promise.all(stores.map((store) => store()))).flat(),
  };
}

/** Encodes a sound. */
export function addAudio(context: Context, sound: EncodedSound): Running {
  const { job, input, subject } = context;
  const { track, request, samples } = sound;
  const [pipeline, source] = [job.own(), input.source(track, request)];
  const chain = Chain.from(source, job, pipeline, subject);
  addAudioEncoder(chain, sound);
  const store = addSink(context, chain, `audio${track.number}`, {
    type: 'audio',
    rate: sound.encoding.codec === 'opus' ? 48_000 : samples.rate,
    channels: samples.channels,
    language: languageCodeOf(track.language),
    title: track.tags.title,
    isDefault: (track.disposition & DEFAULT_TRACK) !== 0,
  } as const);
  return { track, source, pipeline, store };
}
