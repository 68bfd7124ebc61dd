import { stat } from 'node:fs/promises';

import { GstError } from '../../index';
import {
  checkInput,
  checkReaches,
  tracksOf,
  type Input,
  type Metadata,
  type OpenInput,
  type Track,
} from '../inputs/input';
import { locationOf, openInput } from '../inputs/open';
import { Job } from '../job';
import { isPart, type Range } from '../options';
import {
  fileDestination,
  streamDestination,
  type Destination,
  type Output,
} from '../outputs/destination';
import { chaptersWithin, trackSettings } from '../outputs/metadata';
import { makeSink, tracksWrittenBy } from '../outputs/sink';
import { addBranch, type Branch } from './branches';
import { reportersFor } from './progress';
import { select, skip, skipLateTracks, type Skipped } from './selection';
import { readCover } from './tag-options';
import { checkPlan, type Plan, type TranscodeOptions } from './transcode-options';

/** What `transcode` gives. */
export interface TranscodeResult {
  /** All that the input has and the output lacks, but for what the options left out. */
  skipped: Skipped[];
}

/** Phones hide a frame or two with an edit list. Anything longer is a deliberate cut. */
const LONGEST_UNHIDDEN = 250_000_000n;

/** A copied video begins with a key frame, and so all tracks begin where that is. */
async function rangeToWrite(input: OpenInput, tracks: Track[], plan: Plan): Promise<Range> {
  const [video] = tracks.filter((track) => track.type === 'video');
  const { range, format } = plan;
  if (input.isStill) return { start: 0n, stop: null };
  // Only an edit list has frames before zero.
  const mayMove = range.start > 0n || (input.format.startsWith('mov') && !format.hasEdits);
  if (!video || plan.video !== 'copy' || !mayMove) return range;
  const keyFrame = await input.keyFrameBefore(video, range.start);
  if (keyFrame > range.start) return range;
  if (keyFrame < -LONGEST_UNHIDDEN && !format.hasEdits) {
    const problem = `its edit list hides its first frames, which a copy into ${plan.container} would show`;
    throw new GstError('stream/format', `Cannot transcode ${input.name}: ${problem}. Encode it`);
  }
  return { start: keyFrame < 0n && format.hasEdits ? 0n : keyFrame, stop: range.stop };
}

/** Refuses to overwrite the input with an output that skips something, which would be lost for good. */
async function checkNothingIsLost(
  given: Input,
  { name, replaces }: Destination,
  skipped: Skipped[],
): Promise<void> {
  const path = locationOf(given) ?? (given as { path?: unknown }).path;
  if (!replaces || skipped.length === 0 || typeof path !== 'string') return;
  const source = await stat(path).catch(() => undefined);
  if (source?.dev !== replaces.dev || source.ino !== replaces.ino) return;
  const losses = skipped.map(({ type, track, reason }) => `${type} ${track}, since ${reason}`);
  const problem = `it is the input, and would lose ${losses.join('; and ')}`;
  throw new GstError('stream/format', `Cannot write ${name}: ${problem}. Write to another file`);
}

/** A timecode labels the first frame and counts at the frame rate, so it is kept only if both stay. */
function tagsOf(input: OpenInput, { range, video }: Plan): Metadata {
  const { timecode = tracksOf(input, 'video')[0]?.tags.timecode, ...tags } = input.tags;
  const isStillTrue = range.start === 0n && (video === 'copy' || (video && !video.framerate));
  return timecode && isStillTrue ? { ...tags, timecode } : tags;
}

async function write(job: Job, given: Input, asked: Plan): Promise<TranscodeResult> {
  const { output, format } = asked;
  const { image } = asked.tags;
  // A stream can fail at any time, so it is watched from the first moment.
  const stream = typeof output !== 'string' && streamDestination(job, output);
  const input = await openInput(job, given, asked);
  const { tracks, attachments, skipped } = select(input, asked);
  if (asked.burn !== undefined && !tracks.some(({ type }) => type === 'video'))
    throw new GstError(
      'stream/wrong-type',
      `There is no video in ${input.name} to draw subtitles on`,
    );
  const covers = typeof image === 'string' || image ? [await readCover(job, image, asked)] : [];
  await checkReaches(input, 'start', asked.range.start);
  const destination = stream || (await fileDestination(job, output as string));
  await checkNothingIsLost(given, destination, skipped);

  const range = await rangeToWrite(input, tracks, asked);
  const plan = { ...asked, range };
  const pipeline = job.own();
  const { onWait, onProgress } = reportersFor(plan.onProgress, range, input.estimate);
  const context = {
    job,
    pipeline,
    input,
    plan,
    subject: `Cannot write ${destination.name}`,
    onWait,
  };
  const branches: Branch[] = [];
  for (const track of tracks) branches.push(await addBranch(context, track));
  const sink = makeSink(job, destination, {
    format,
    tracks: branches.map(({ track, source, last }) => trackSettings(track, source === last, plan)),
    start: range.start,
    rate: branches.find(({ rate }) => rate)?.rate,
    tags: plan.tags.apply(tagsOf(input, plan)),
    chapters: chaptersWithin(input.chapters, { ...range, stop: range.stop ?? input.estimate }),
    attachments: [...covers, ...attachments],
  });
  pipeline.add(sink);
  branches.forEach(({ last }, at) => last.pad('src').link(sink.pad(`sink_${at}`)));
  await pipeline.run({ signal: job.signal, onProgress });

  await input.checkWhole();
  const written = tracksWrittenBy(sink);
  const nothing = isPart(range) ? 'has nothing within the range' : 'has no data';
  if (!written.includes(true)) {
    await checkReaches(input, 'start', asked.range.start, 0n);
    throw new GstError(isPart(range) ? 'core/seek' : 'stream/demux', `${input.name} ${nothing}`);
  }
  const empty = tracks.flatMap((track, at) => (written[at] ? [] : skip(track, `it ${nothing}`)));
  const late = skipLateTracks(input, branches, plan);
  await checkNothingIsLost(given, destination, late);
  job.signal.throwIfAborted();
  await destination.commit();
  const reason = `${plan.container} has no place for ${plan.tags.lost.join(', ')}`;
  const tags: Skipped[] =
    plan.tags.lost.length > 0 ? [{ type: 'tags', track: 0, language: null, reason }] : [];
  return { skipped: [...skipped, ...empty, ...late, ...tags] };
}

/**
 * Writes the video, sounds and subtitles of `input` to a file, in the container that its extension
 * names, or to a stream. A file appears whole, or what was there before stays.
 *
 * @throws `GstError` `resource/not-found`; `stream/demux` for a truncated input; `core/missing-plugin`
 * if an encoder or a decoder is missing; `limit`.
 * @throws `RangeError` for an extension that it does not know, or a codec that the container cannot
 * hold.
 *
 * @example
 * ```ts
 * import { transcode } from 'gst-node/media';
 *
 * await transcode('phone.mov', 'clip.mp4', { start: 1, stop: 5, video: { width: 640 } });
 * const { skipped } = await transcode('phone.mov', 'sound.flac');
 * skipped[0].reason; // => '.flac holds no video'
 * ```
 */
export async function transcode(
  input: Input,
  output: Output,
  options?: TranscodeOptions,
): Promise<TranscodeResult> {
  checkInput(input);
  const plan = checkPlan(output, options);
  return await Job.run(plan.signal, (job) => write(job, input, plan));
}
