import { checkBoolean, checkOptions, checkString, outOfRange } from '../../common/check';
import { GstError, launch, make, type Fraction, type Sample } from '../../index';
import {
  checkInput,
  checkReaches,
  trackToDecode,
  type Input,
  type OpenInput,
  type Track,
} from '../inputs/input';
import { openInput } from '../inputs/open';
import { unref } from '../internals';
import {
  checkAccess,
  checkPicture,
  checkRange,
  checkSound,
  INPUT_OPTIONS,
  isPart,
  type InputOptions,
  type PictureOptions,
  type RangeOptions,
  type SoundOptions,
} from '../options';
import { pictureChain, sizeOf } from '../processing/picture';
import { channelMaskFor, soundChain } from '../processing/sound';
import { reader } from './reader';

interface ReadOptions extends RangeOptions, InputOptions {
  /** Lends GStreamer's own memory. Only read it: it is detached when the loop moves on or ends. */
  borrow?: boolean;
}

/** For `readVideo`. */
export interface ReadVideoOptions extends ReadOptions, PictureOptions {
  /** `RGB` by default. Also `RGBA`, `GRAY8`, `I420` and the rest of GStreamer's. */
  format?: string;
}

/** For `readAudio`. */
export interface ReadAudioOptions extends ReadOptions, SoundOptions {
  /** `F32LE` by default. Also `S16LE` and the rest of GStreamer's. Channels are interleaved. */
  format?: string;
}

/** A few frames keep the decoder busy, and more only take memory. */
const READ_AHEAD: Partial<Record<string, number>> = { video: 1 };

const SHARED = ['start', 'stop', 'borrow', 'track', 'format', ...INPUT_OPTIONS] as const;

/** One of the formats that a converter can put out. */
function checkFormat(converter: string, format: unknown): string {
  const element = make(converter);
  const known = element.pad('src').queryCaps().fields.format as string[];
  element[Symbol.dispose]();
  if (known.includes(checkString('format', format))) return format as string;
  throw outOfRange(
    'format',
    `a format such as ${converter === 'videoconvert' ? 'RGB' : 'F32LE'}`,
    format,
  );
}

/** Checks the options at once, and opens the input only as the loop begins. */
function read(
  given: Input,
  options: ReadOptions,
  plan: (input: OpenInput) => { track: Track; chain: string; framerate?: Fraction | undefined },
): AsyncIterableIterator<Sample> {
  checkInput(given);
  const [range, access] = [checkRange(options), checkAccess(options)];
  const borrow = checkBoolean('borrow', options.borrow ?? false);
  return reader(access.signal, async function* (job) {
    const { signal } = job;
    const input = await openInput(job, given, access);
    const { track, chain, framerate } = plan(input);
    await checkReaches(input, 'start', range.start);
    const sink = `appsink name=out sync=false max-buffers=${READ_AHEAD[track.type] ?? 0}`;
    const pipeline = job.own(launch(`identity name=in ! ${chain} ! ${sink}`));
    const source = input.source(track, { mode: 'decode', range, framerate });
    pipeline.add(source);
    source.link(pipeline.element('in'));
    unref(pipeline);
    await pipeline.play({ signal });
    let isEmpty = true;
    for await (const sample of pipeline.element('out', 'appsink').samples({ borrow, signal })) {
      isEmpty = false;
      yield sample;
    }
    signal.throwIfAborted();
    await input.checkWhole();
    if (isEmpty && !isPart(range))
      throw new GstError('stream/demux', `The ${track.type} of ${input.name} has no data`);
    if (isEmpty) await checkReaches(input, 'start', range.start, 0n);
  });
}

/**
 * The frames of a video: upright, progressive and with square pixels.
 *
 * @throws `GstError` `resource/not-found`; `stream/wrong-type` if the input has no video;
 * `core/seek` for a time beyond its end.
 *
 * @example
 * ```ts
 * import { readVideo } from 'gst-node/media';
 *
 * for await (const frame of readVideo('in.mp4', { width: 640, height: 360, framerate: 5 })) {
 *   frame.data.length; // => 640 * 360 * 3
 * }
 * ```
 */
export function readVideo(input: Input, options?: ReadVideoOptions): AsyncIterableIterator<Sample> {
  const given = checkOptions(options, [...SHARED, 'width', 'height', 'framerate']);
  const picture = checkPicture(given);
  const format = checkFormat('videoconvert', given.format ?? 'RGB');
  return read(input, given, (opened) => {
    const track = trackToDecode(opened, 'video', picture.track);
    const frames = { size: sizeOf(track, picture), format, isSmooth: false };
    return { track, chain: pictureChain(track, frames), framerate: picture.framerate };
  });
}

/**
 * The sound of a file, in pieces of about a tenth of a second.
 *
 * @throws `GstError` `resource/not-found`; `stream/wrong-type` if the input has no sound;
 * `core/seek` for a time beyond its end.
 *
 * @example
 * ```ts
 * import { readAudio } from 'gst-node/media';
 *
 * let peak = 0;
 * for await (const { data } of readAudio('talk.mp3', { rate: 16000, channels: 1 }))
 *   for (let at = 0; at < data.length; at += 4) peak = Math.max(peak, Math.abs(data.readFloatLE(at)));
 * console.log(peak);
 * ```
 */
export function readAudio(input: Input, options?: ReadAudioOptions): AsyncIterableIterator<Sample> {
  const given = checkOptions(options, [...SHARED, 'rate', 'channels']);
  const sound = checkSound(given);
  const format = checkFormat('audioconvert', given.format ?? 'F32LE');
  return read(input, given, (opened) => {
    const track = trackToDecode(opened, 'audio', sound.track);
    const { rate = track.rate, channels = track.channels } = sound;
    const channelMask = channelMaskFor(track, channels);
    return { track, chain: soundChain(track, { format, rate, channels, channelMask }) };
  });
}
