// What the commands `transcode` and `package` share: their options, and how they run a job.
import type { Progress } from '../index';
import type { Skipped } from '../media/index';
import { UsageError, type Given } from './command';
import { ProgressBar } from './progress';

const UNITS: Partial<Record<string, number>> = { '': 1, k: 1e3, K: 1e3, M: 1e6 };

/** The options for encoding video, except its size and bit rate. */
export const VIDEO_OPTIONS = {
  framerate: { value: 'rate', help: 'Such as 25 or 30000/1001' },
  fit: { value: 'how', help: 'With both sides given: fill, contain or cover' },
  crop: { value: 'WxH+X+Y', help: 'The part of the upright picture to take' },
  crf: { value: 'number', help: "The quality, on the codec's own scale" },
  preset: { value: 'name', help: 'From ultrafast to placebo' },
  'key-interval': { value: 'time', help: 'The longest time between key frames' },
  'keep-hdr': { help: 'Leave HDR as it is, and do not tone-map it' },
} as const;

/** The options for encoding audio. */
export const AUDIO_OPTIONS = {
  rate: { value: 'Hz', help: 'Such as 48k' },
  channels: { value: 'count', help: '1 for mono' },
  'audio-bitrate': { value: 'bits/s', help: 'Such as 128k' },
  loudness: { value: 'LUFS', help: 'Such as -16' },
} as const;

/** The option that silences a job. */
export const QUIET_OPTION = {
  quiet: { short: 'q', help: 'Show no progress, nor what was skipped' },
} as const;

/** A number, or one such as `128k` or `1:30`. */
export function numberIn(option: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, sign, digits, unit = ''] = /^(-?)((?:\d+:)*\d*\.?\d+)([kKM]?)$/.exec(text) ?? [];
  if (digits === undefined) {
    const example = /^st|interval|duration/.test(option) ? '1.5 or 1:30' : '640 or 48k';
    throw new UsageError(`--${option} needs a number, such as ${example}`);
  }
  const size = digits.split(':').reduce((sum, part) => sum * 60 + Number(part), 0) * UNITS[unit]!;
  return sign ? -size : size;
}

function cropIn(text: string | undefined): object | undefined {
  if (text === undefined) return undefined;
  const [, width, height, x = 0, y = 0] = /^(\d+)x(\d+)(?:\+(\d+)\+(\d+))?$/.exec(text) ?? [];
  if (width === undefined)
    throw new UsageError('--crop needs a size and a place, such as 640x360+100+0');
  return { x: Number(x), y: Number(y), width: Number(width), height: Number(height) };
}

/** A copy of an object without its undefined properties. */
export const definedIn = (options: object): object =>
  Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));

/** `VIDEO_OPTIONS`, as the library takes them. */
export const videoOptionsIn = (given: Given<typeof VIDEO_OPTIONS>): object => ({
  framerate: given.framerate?.includes('/')
    ? given.framerate
    : numberIn('framerate', given.framerate),
  fit: given.fit,
  crop: cropIn(given.crop),
  crf: numberIn('crf', given.crf),
  preset: given.preset,
  keyInterval: numberIn('key-interval', given['key-interval']),
  hdr: given['keep-hdr'] ? 'keep' : undefined,
});

/** `AUDIO_OPTIONS`, as the library takes them. */
export const audioOptionsIn = (given: Given<typeof AUDIO_OPTIONS>): object => ({
  rate: numberIn('rate', given.rate),
  channels: numberIn('channels', given.channels),
  bitrate: numberIn('audio-bitrate', given['audio-bitrate']),
  loudness: numberIn('loudness', given.loudness),
});

/** The options for one stream, from the value of `--video` or `--audio` and the related options. */
export function treatment(type: string, word: string | undefined, rest: object): unknown {
  const given = definedIn({ codec: word, ...rest });
  const count = Object.keys(given).length;
  if (word !== 'copy' && word !== 'none') return count > 0 ? given : undefined;
  if (count > 1) throw new UsageError(`--${type} ${word} takes no other options for the ${type}`);
  return word === 'copy' && word;
}

/** Runs a job with a progress bar until it ends or is interrupted, and says what it has skipped. */
export async function runJob(
  { output, quiet }: { output: string; quiet: boolean | undefined },
  job: (options: {
    signal: AbortSignal;
    onProgress?: (progress: Progress) => void;
  }) => Promise<{ skipped: Skipped[] }>,
): Promise<boolean> {
  const [bar, interrupt] = [new ProgressBar(), new AbortController()];
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.once(signal, () => interrupt.abort(new Error(`Stopped, so ${output} was not written`)));
  try {
    const { skipped } = await job({
      signal: interrupt.signal,
      onProgress: quiet ? undefined : bar.draw.bind(bar),
    });
    bar.clear();
    for (const { type, track, reason } of quiet ? [] : skipped)
      process.stderr.write(`Skipped ${type} ${track}: ${reason}\n`);
    return true;
  } catch (error) {
    throw error instanceof TypeError || error instanceof RangeError
      ? new UsageError(error.message)
      : error;
  } finally {
    bar.clear();
  }
}
