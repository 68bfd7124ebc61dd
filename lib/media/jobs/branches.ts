// Builds the elements for each track of a transcode, from its source to the sink.
import type { Element, Pipeline } from '../../index';
import type { OpenInput, Track, TrackRequest, VideoTrack } from '../inputs/input';
import type { Job } from '../job';
import { checkSound, isPart } from '../options';
import type { AudioEncoding } from '../outputs/audio-codecs';
import { colorsFor } from '../outputs/colors';
import { traitsOf, type VideoEncoding } from '../outputs/video-codecs';
import { Chain } from '../processing/chain';
import { sizeOf } from '../processing/geometry';
import { addToneMap } from '../processing/picture';
import { addAudioEncoder, planSound } from './audio-branch';
import { prepareBurn } from './burn';
import { perSecond } from './ladder';
import type { Plan } from './transcode-options';
import { addVideoEncoder, rateOf } from './video-branch';

/** The elements of one track, which are linked and in the pipeline. */
export interface Branch {
  track: Track;
  source: Element;
  /** What is to be linked to the sink. */
  last: Element;
  /** The sample rate, for audio. */
  rate?: number | undefined;
}

/** What the branches of one transcode share. */
export interface Context {
  job: Job;
  pipeline: Pipeline;
  input: OpenInput;
  plan: Plan;
  /** The prefix of error messages. */
  subject: string;
  onWait: (() => unknown) | undefined;
}

/** Burnt-in subtitles can only change on a frame, so long frames are repeated to reach this rate. */
const LEAST_RATE_TO_BURN = 5;

/** FLAC numbers its frames and states its length, so a partial copy is re-encoded, which is lossless. */
function audioEncodingOf(track: Track, { audio, range }: Plan): AudioEncoding | undefined {
  if (audio !== 'copy') return audio || undefined;
  const isFlac = track.type === 'audio' && track.codec === 'flac' && track.bits <= 24;
  return isFlac && isPart(range) ? { codec: 'flac', ...checkSound({}) } : undefined;
}

function begin(
  { job, pipeline, input, subject }: Context,
  track: Track,
  request: TrackRequest,
): [Element, Chain] {
  const source = input.source(track, request);
  return [source, Chain.from(source, job, pipeline, subject)];
}

async function addVideo(
  context: Context,
  track: VideoTrack,
  encoding: VideoEncoding,
): Promise<Branch> {
  const { job, input, plan } = context;
  const { muxer } = plan.format;
  const { isImage, fastest = Infinity } = traitsOf(encoding.codec);
  const size = sizeOf(track, encoding, isImage ? 1 : 2);
  const colors = colorsFor(track, encoding, { muxer, size, statesAll: false });
  const asked = encoding.framerate ?? rateOf(track);
  const framerate = perSecond(asked) > fastest ? { num: fastest, den: 1 } : encoding.framerate;
  const burn =
    plan.burn === undefined
      ? undefined
      : await prepareBurn(job, { input, video: track }, plan.burn, plan);
  const leastRate = burn ? LEAST_RATE_TO_BURN : 0;
  const [source, chain] = begin(context, track, {
    mode: 'decode',
    range: plan.range,
    framerate,
    muxer,
    leastRate,
    repeatsLast: !isImage,
  });
  if (!colors.hdrTransfer) addToneMap(chain, track, colors.primaries);
  addVideoEncoder(chain, track, {
    encoding,
    size,
    colors,
    framerate: framerate ?? {
      ...asked,
      num: asked.num * Math.max(Math.ceil(leastRate / perSecond(asked)), 1),
    },
    muxer,
    burn,
  });
  return { track, source, last: chain.last };
}

/** Adds the elements that decode and encode a track, or copy it. */
export async function addBranch(context: Context, track: Track): Promise<Branch> {
  const { range, video, format } = context.plan;
  const { muxer } = format;
  if (track.type === 'video' && video && video !== 'copy')
    return await addVideo(context, track, video);
  const encoding = audioEncodingOf(track, context.plan);
  if (track.type === 'audio' && encoding) {
    // A container for a single audio track cannot state a start offset.
    const request = { mode: 'decode', range, padsStart: format.hasOneSound } as const;
    const sound = await planSound(
      { ...context, muxer },
      { track, request, encoding },
      context.onWait,
    );
    const [source, chain] = begin(context, track, request);
    addAudioEncoder(chain, sound);
    return { track, source, last: chain.last, rate: sound.samples.rate };
  }
  const encoder = format.copies.test(track.codec) ? undefined : format.text;
  const [source] = begin(context, track, { mode: 'copy', range, muxer, encoder });
  return { track, source, last: source, rate: track.type === 'audio' ? track.rate : undefined };
}
