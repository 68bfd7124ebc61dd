import { SECOND } from '../common/time';
import {
  GstError,
  launch,
  type MediaInfo,
  type Pipeline,
  type Tags,
  type Sample,
  type StreamInfo,
} from '../index';
import {
  audioChain,
  chain,
  firstInstalled,
  FRAME_QUEUE,
  MUXER_QUEUE,
  parserFor,
  sizeOf,
  videoChain,
} from './chains';
import { chaptersWithin } from './chapters';
import { connect, formatOf, type Route } from './decoder';
import { mendTags } from './containers/matroska';
import { completeIndex } from './containers/mp4-index';
import { isPart } from './options';
import { writeWhole } from './output';
import { checkInput, Source, type Input } from './source';
import { checkPlan, type Plan, type TranscodeOptions } from './transcode-options';

/** How long a frame is shown that does not say. With no frame rate, h264parse says a nanosecond. */
const USUAL_FRAME = SECOND / 25n;

/** The way of one stream from the decoder to the muxer. */
interface Branch extends Route {
  description: string;
  /** How much later than its time the encoder puts it out. */
  delay?: bigint;
}

function copyOf(stream: StreamInfo): Branch {
  return { stream, to: stream.type, isCopied: true, description: parserFor(stream) };
}

function videoBranch(
  source: Source,
  { video: plan, container, extension }: Plan,
): Branch | undefined {
  const stream = plan && source.find('video', plan === 'copy' ? 0 : plan.track);
  if (!stream) return undefined;
  if (plan === 'copy') {
    if (source.info.container === 'video/x-msvideo' && stream.caps?.name !== 'image/jpeg')
      throw new GstError(
        'stream/format',
        `${source.name} is an AVI, which does not say when each frame is shown. Encode its video`,
      );
    if (container.kind === 'mp4' || (stream.rotation === 0 && !stream.mirrored))
      return copyOf(stream);
    const problem = `The video of ${source.name} is stored ${stream.mirrored ? 'mirrored' : 'turned'}, which a copy into .${extension} would lose. Encode it`;
    throw new GstError('stream/format', problem);
  }
  const { framerate } = plan;
  const frames = {
    size: sizeOf(stream, plan, 2),
    format: 'I420',
    framerate,
    isStill: source.isStill,
    isSmooth: true,
  };
  const description = chain(
    FRAME_QUEUE,
    videoChain(stream, frames),
    FRAME_QUEUE,
    plan.encoding().description,
  );
  return { stream, to: 'video', description };
}

function audioBranch(source: Source, { audio: plan }: Plan): Branch | undefined {
  const stream = plan && source.find('audio', plan === 'copy' ? 0 : plan.track);
  if (!stream) return undefined;
  if (plan === 'copy') return copyOf(stream);
  const { description, priming, takes } = plan.encoding();
  // Left to itself, GStreamer would mix channels that do not suit the encoder down to one.
  const hasTooMany = takes.intersect(`audio/x-raw,channels=${stream.channels}`).isEmpty;
  const sound = { ...plan, channels: plan.channels ?? (hasTooMany ? 2 : stream.channels) };
  const delay = (BigInt(priming) * SECOND) / BigInt(plan.rate ?? (stream.rate || 48_000));
  return {
    stream,
    to: 'audio',
    description: chain('queue', audioChain(sound, undefined), description),
    delay,
  };
}

function build(source: Source, plan: Plan, path: string): Pipeline {
  const branches = [videoBranch(source, plan), audioBranch(source, plan)].filter(
    (branch) => !!branch,
  );
  if (branches.length === 0) {
    const wanted = [plan.video && 'video', plan.audio && 'audio'].filter(Boolean).join(' or ');
    throw new GstError('stream/wrong-type', `There is no ${wanted} in ${source.name}`);
  }
  const { muxer, otherMuxer } = plan.container;
  const pipeline = launch(
    branches
      .map(
        ({ to, description }) =>
          `identity name=${to} ! ${description} ! ${MUXER_QUEUE} name=${to}-end`,
      )
      .join(' ') +
      ` ${(otherMuxer && firstInstalled(muxer, otherMuxer)) ?? muxer} name=muxer ! filesink location=$path`,
    { path },
  );
  try {
    for (const { stream, to, isCopied, delay = 0n } of branches) {
      const end = pipeline.element(`${to}-end`);
      try {
        // A muxer chooses its pad by the caps, which a copy has yet to show.
        end.link(pipeline.element('muxer'), isCopied ? { caps: formatOf(stream) } : {});
      } catch (cause) {
        const problem = `.${plan.extension} cannot hold the ${to} of ${source.name} as ${isCopied ? `it is (${stream.codec}). Encode it` : 'that codec'}`;
        throw new GstError('stream/format', problem, { cause });
      }
      if (branches.length > 1) end.pad('src').offset = -delay;
    }
    connect(pipeline, source.info, branches);
    return pipeline;
  } catch (error) {
    pipeline[Symbol.dispose]();
    throw error;
  }
}

/** Gives a function that tells when the last frame of the video so far has been shown. */
function watchVideoEnd(pipeline: Pipeline): () => bigint {
  let last = 0n;
  const note = ({ runningTime, duration }: Sample): void => {
    const length = duration !== null && duration > SECOND / 1000n ? duration : USUAL_FRAME;
    if (runningTime !== null && runningTime + length > last) last = runningTime + length;
  };
  pipeline.elements
    .find(({ name }) => name === 'video-end')
    ?.pad('src')
    .observe(note, { borrow: true });
  return () => last;
}

/** In an MP3 or a FLAC these belong to its one stream, and players look for them on the whole MP4. */
function tagsOfSong({ streams, tags }: MediaInfo): Tags {
  const isKept = (tag: string): boolean =>
    streams.length === 1 &&
    /^(title|artist|album|composer|genre|comment|copyright|datetime|track-(number|count))/.test(
      tag,
    );
  return Object.fromEntries(Object.entries(tags).filter(([tag]) => isKept(tag)));
}

async function write(source: Source, plan: Plan, path: string): Promise<void> {
  const { container, range, onProgress, signal } = plan;
  source.checkRange(range);
  const chapters = chaptersWithin(source.info.chapters, range);
  const pipeline = build(source, plan, path);
  let videoEnd = (): bigint => 0n;
  try {
    if (container.kind === 'matroska') pipeline.element('muxer').setChapters(chapters);
    if (container.kind === 'mp4') pipeline.element('muxer').setTags(tagsOfSong(source.info));
    if (isPart(range) && !source.isStill)
      await pipeline.seek(range.start, { stop: range.stop, accurate: true, signal });
    if (container.kind === 'mp4') videoEnd = watchVideoEnd(pipeline);
    await pipeline.run({ onProgress, signal });
  } finally {
    await pipeline.close();
  }
  if (container.kind === 'matroska') await mendTags(path);
  if (container.kind === 'mp4') {
    const copied = plan.video === 'copy' ? source.find('video', 0) : undefined;
    const { rotation = 0, mirrored = false } = copied ?? {};
    await completeIndex(path, chapters, { end: videoEnd(), rotation, mirrored });
  }
  signal?.throwIfAborted();
}

/**
 * Writes the video and audio of `input` to a file, in the container that its extension names. The
 * file appears whole, or what was there before stays.
 *
 * @throws `GstError` `resource/not-found`; `stream/demux` for a truncated input; `no-such-element`
 * or `core/missing-plugin` if an encoder or a decoder is missing.
 * @throws `RangeError` for an extension that it does not know, or a codec that the container cannot
 * hold.
 *
 * @example
 * ```ts
 * import { transcode } from 'gst-node/media';
 *
 * await transcode('phone.mov', 'clip.mp4', { start: 1, stop: 5, video: { width: 640 } });
 * await transcode('phone.mov', 'sound.flac');
 * ```
 */
export async function transcode(
  input: Input,
  output: string | URL,
  options?: TranscodeOptions,
): Promise<void> {
  checkInput(input);
  const plan = checkPlan(output, options);
  const source = await Source.open(input, {
    seeksTo: isPart(plan.range) ? plan.range.start : undefined,
    audio: plan.audio === 'copy' ? 'copy' : !!plan.audio && 'decode',
    signal: plan.signal,
  });
  await writeWhole(plan.output, (path) => write(source, plan, path)).finally(() => source.close());
}
