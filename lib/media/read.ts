import { checkBoolean, checkOptions, checkSignal, checkString, outOfRange } from '../common/check';
import { launch, make, type Sample, type StreamInfo, type WaitOptions } from '../index';
import { audioChain, chain, FRAME_QUEUE, sizeOf, videoChain } from './chains';
import { connect } from './decoder';
import {
  checkPicture,
  checkRange,
  checkSound,
  isPart,
  type PictureOptions,
  type RangeOptions,
  type SoundOptions,
} from './options';
import { checkInput, Source, type Input } from './source';

interface ReadOptions extends RangeOptions, WaitOptions {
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
const READ_AHEAD: Partial<Record<string, number>> = { video: 2 };

const SHARED = ['start', 'stop', 'borrow', 'signal', 'track', 'format'] as const;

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
  type: 'audio' | 'video',
  input: Input,
  options: ReadOptions,
  plan: (source: Source) => [StreamInfo, chain: string],
): AsyncIterableIterator<Sample> {
  checkInput(input);
  const range = checkRange(options);
  const borrow = checkBoolean('borrow', options.borrow ?? false);
  const signal = checkSignal(options.signal);
  return (async function* () {
    const source = await Source.open(input, {
      seeksTo: isPart(range) ? range.start : undefined,
      audio: type === 'audio' && 'decode',
      signal,
    });
    try {
      const [stream, description] = plan(source);
      source.checkRange(range);
      const pipeline = launch(
        `identity name=in ! ${description} ! appsink name=out sync=false max-buffers=${READ_AHEAD[stream.type] ?? 0}`,
      );
      try {
        connect(pipeline, source.info, [{ stream, to: 'in' }]);
        if (isPart(range) && !source.isStill)
          await pipeline.seek(range.start, { stop: range.stop, accurate: true, signal });
        await pipeline.play({ signal });
        yield* pipeline.element('out', 'appsink').samples({ borrow, signal });
      } finally {
        await pipeline.close();
      }
    } finally {
      await source.close();
    }
  })();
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
  return read('video', input, given, (source) => {
    const video = source.get('video', picture.track);
    const { isStill } = source;
    const frames = {
      size: sizeOf(video, picture),
      format,
      framerate: picture.framerate,
      isStill,
      isSmooth: false,
    };
    return [video, chain(FRAME_QUEUE, videoChain(video, frames))];
  });
}

/**
 * The sound of a file, in pieces of some hundredths of a second.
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
  return read('audio', input, given, (source) => {
    const audio = source.get('audio', sound.track);
    // A decoder cuts its output to the range. Raw audio passes none, so a mixer does that.
    const mustCut =
      /^audio\/x-(raw|wav)$/.test(audio.caps?.name ?? '') && isPart(checkRange(given));
    return [
      audio,
      chain(mustCut && 'audioconvert ! audiomixer', 'queue', audioChain(sound, format)),
    ];
  });
}
