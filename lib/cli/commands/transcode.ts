import { transcode, type TranscodeOptions } from '../../media/index';
import { command, UsageError } from '../command';
import { ProgressBar } from '../progress';

const UNITS: Partial<Record<string, number>> = { '': 1, k: 1e3, K: 1e3, M: 1e6 };

/** A number, or one such as `128k` or `1:30`. */
function numberIn(option: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, digits, unit = ''] = /^((?:\d+:)*\d*\.?\d+)([kKM]?)$/.exec(text) ?? [];
  if (digits === undefined)
    throw new UsageError(
      `--${option} needs a number, such as ${/^st/.test(option) ? '1.5 or 1:30' : '640 or 48k'}`,
    );
  return digits.split(':').reduce((sum, part) => sum * 60 + Number(part), 0) * UNITS[unit]!;
}

/** The options for one stream, from the word of `--video` or `--audio` and the rest. */
function treatment(type: string, word: string | undefined, rest: object): unknown {
  const given = Object.entries({ codec: word, ...rest }).filter(([, value]) => value !== undefined);
  if (word !== 'copy' && word !== 'none')
    return given.length > 0 ? Object.fromEntries(given) : undefined;
  if (given.length > 1)
    throw new UsageError(`--${type} ${word} takes no other options for the ${type}`);
  return word === 'copy' && word;
}

/** `gst-node transcode` */
export const transcodeCommand = command({
  summary: 'Write a file in another format, or a part of it',
  operands: '<file | uri | -> <output | ->',
  options: {
    start: { value: 'time', help: 'Where to begin, such as 90 or 1:30' },
    stop: { value: 'time', help: 'Where to end' },
    video: { value: 'codec', help: 'h264, hevc, vp8, vp9 or av1; or copy, or none' },
    width: { value: 'pixels', help: 'With one side given, the picture keeps its shape' },
    height: { value: 'pixels', help: 'The other side' },
    framerate: { value: 'rate', help: 'Such as 25 or 30000/1001' },
    'video-bitrate': { value: 'bits/s', help: 'Such as 2M' },
    audio: { value: 'codec', help: 'aac, opus, vorbis, mp3, flac or pcm; or copy, or none' },
    rate: { value: 'Hz', help: 'Such as 48k' },
    channels: { value: 'count', help: '1 for mono' },
    'audio-bitrate': { value: 'bits/s', help: 'Such as 128k' },
    'no-subtitles': { help: 'Leave the subtitles out' },
    format: { value: 'extension', help: 'Such as mp4. It is needed if the output is -' },
    quiet: { short: 'q', help: 'Show no progress, nor what was skipped' },
  },
  async run(given, [input, output, ...rest]) {
    if (input === undefined || output === undefined || rest.length > 0)
      throw new UsageError('An input and an output are needed');
    const number = (
      option: Exclude<keyof typeof given, 'quiet' | 'no-subtitles'>,
    ): number | undefined => numberIn(option, given[option]);
    const framerate = given.framerate?.includes('/') ? given.framerate : number('framerate');
    const [bar, interrupt] = [new ProgressBar(), new AbortController()];
    const options = {
      start: number('start'),
      stop: number('stop'),
      video: treatment('video', given.video, {
        width: number('width'),
        height: number('height'),
        framerate,
        bitrate: number('video-bitrate'),
      }),
      audio: treatment('audio', given.audio, {
        rate: number('rate'),
        channels: number('channels'),
        bitrate: number('audio-bitrate'),
      }),
      subtitles: given['no-subtitles'] ? false : undefined,
      format: given.format,
      onProgress: given.quiet ? undefined : bar.draw.bind(bar),
      signal: interrupt.signal,
    } as TranscodeOptions;
    for (const signal of ['SIGINT', 'SIGTERM'])
      process.once(signal, () =>
        interrupt.abort(new Error(`Stopped, so ${output} was not written`)),
      );
    try {
      const from = input === '-' ? process.stdin : input;
      const { skipped } = await transcode(from, output === '-' ? process.stdout : output, options);
      bar.clear();
      for (const { type, track, reason } of given.quiet ? [] : skipped)
        process.stderr.write(`Skipped ${type} ${track}: ${reason}\n`);
      return true;
    } catch (error) {
      throw error instanceof TypeError || error instanceof RangeError
        ? new UsageError(error.message)
        : error;
    } finally {
      bar.clear();
    }
  },
});
