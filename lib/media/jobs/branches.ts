// The way of each track from its source into the sink.
import { Bin, type Element, type Pipeline } from '../../index';
import type { OpenInput, Track } from '../inputs/input';
import type { Job } from '../job';
import { checkSound, isPart } from '../options';
import { encoderSettings, samplesFor, type AudioEncoding } from '../outputs/audio-codecs';
import { videoEncoder } from '../outputs/video-codecs';
import { chain } from '../processing/chain';
import { FRAME_QUEUE, pictureChain, sizeOf, unturned } from '../processing/picture';
import { soundChain } from '../processing/sound';
import type { Plan } from './transcode-options';

/** The elements of one track, which are linked and in the pipeline. */
export interface Branch {
  track: Track;
  source: Element;
  /** What is to be linked to the sink. */
  last: Element;
  /** Of a sound. */
  rate?: number;
}

/** What the branches of one transcode share. */
export interface Context {
  job: Job;
  pipeline: Pipeline;
  input: OpenInput;
  plan: Plan;
  /** What errors call the output. */
  output: string;
}

/** FLAC's frames are numbered and its header counts them. To encode a part again loses nothing. */
function audioEncodingOf(track: Track, { audio, range }: Plan): AudioEncoding | undefined {
  if (audio !== 'copy') return audio || undefined;
  const isFlac = track.type === 'audio' && track.codec === 'flac' && track.bits <= 24;
  if (isFlac && isPart(range)) return { codec: 'flac', bitrate: undefined, ...checkSound({}) };
  return undefined;
}

/** Adds the elements that decode and encode a track, or copy it. */
export function addBranch({ job, pipeline, input, plan, output }: Context, track: Track): Branch {
  const { range, video, format } = plan;
  // At once, so that it is freed with the pipeline if making the next one throws.
  const add = (element: Element): Element => (pipeline.add(element), element);
  if (track.type === 'video' && video && video !== 'copy') {
    const frames = { size: sizeOf(track, video, 2), format: 'I420', isSmooth: true };
    const encoder = videoEncoder(video.codec, video.bitrate);
    // libswscale's smooth scaling takes half the time of GStreamer's.
    const wanted = { framerate: video.framerate, ...unturned(track, frames.size) };
    const source = add(input.source(track, { mode: 'decode', range, ...wanted }));
    const rest = add(Bin.parse(chain(pictureChain(track, frames), FRAME_QUEUE, encoder)));
    return { track, source, last: source.link(rest) };
  }
  const audio = audioEncodingOf(track, plan);
  if (track.type === 'audio' && audio) {
    const samples = samplesFor(track, audio);
    const source = add(input.source(track, { mode: 'decode', range }));
    const converters = add(Bin.parse(soundChain(track, samples)));
    const settings = encoderSettings(audio, samples);
    const encoder = add(job.make('containeraudioenc', `Cannot write ${output}`, settings));
    return { track, source, last: source.link(converters).link(encoder), rate: samples.rate };
  }
  const encoder = format.copies.test(track.codec) ? undefined : format.text;
  const source = add(input.source(track, { mode: 'copy', range, muxer: format.muxer, encoder }));
  return { track, source, last: source, ...(track.type === 'audio' && { rate: track.rate }) };
}
