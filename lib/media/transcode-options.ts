// Checks all that can be checked of a transcode before its input is opened.
import { extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

import {
  checkChoice,
  checkFunction,
  checkOptions,
  checkSignal,
  checkString,
  isRecord,
  outOfRange,
  wrongType,
} from '../common/check';
import { INT_MAX } from '../common/ranges';
import { Bin, GstError, make, type Caps, type Progress, type WaitOptions } from '../index';
import { audioCaps, chain, firstInstalled } from './chains';
import { CODECS, CONTAINERS, type AudioCodec, type Container, type VideoCodec } from './formats';
import {
  checkOptionalInteger,
  checkPicture,
  checkRange,
  checkSound,
  type Picture,
  type PictureOptions,
  type Range,
  type RangeOptions,
  type Sound,
  type SoundOptions,
} from './options';

/** How to encode the video. */
export interface VideoOptions extends PictureOptions {
  /** By default the usual one for the container. */
  codec?: VideoCodec;
  /** In bits a second. By default it aims at a good quality instead. */
  bitrate?: number;
}

/** How to encode the audio. */
export interface AudioOptions extends SoundOptions {
  /** By default the usual one for the container. */
  codec?: AudioCodec;
  /** In bits a second. */
  bitrate?: number;
}

/** For `transcode`. A stream that is `'copy'` is not encoded again, and one that is `false` is left out. */
export interface TranscodeOptions extends RangeOptions, WaitOptions {
  video?: VideoOptions | 'copy' | false;
  audio?: AudioOptions | 'copy' | false;
  /** Called ten times a second, and once more at the end. */
  onProgress?: (progress: Progress) => unknown;
}

/** An encoder and its parser. It is made only when asked for, since the input may not need it. */
export type Encoding = () => { description: string; priming: number; takes: Caps };

/** What to do with the stream of one type. */
export type Treatment<Form> = false | 'copy' | (Form & { encoding: Encoding });

/** Checked arguments. */
export interface Plan {
  output: string;
  extension: string;
  container: Container;
  range: Range;
  video: Treatment<Picture>;
  audio: Treatment<Sound>;
  onProgress: TranscodeOptions['onProgress'];
  signal: AbortSignal | undefined;
}

const MIN_BITRATE = 1000;

function encodingOf(
  name: VideoCodec | AudioCodec,
  bitrate: number | undefined,
  input?: string,
): Encoding {
  const { encoders, parser } = CODECS[name];
  if (bitrate !== undefined && (name === 'flac' || name === 'pcm'))
    throw outOfRange('bitrate', `nothing, since ${name} has no loss,`, bitrate);
  return () => {
    const installed = firstInstalled(...encoders.map(({ factory }) => factory));
    const encoder = encoders.find(({ factory }) => factory === installed) ?? encoders[0];
    // If it is missing, this throws, and says which package has it.
    const element = make(encoder.factory);
    const takes = element.pad('sink').queryCaps();
    element[Symbol.dispose]();
    if (input && takes.intersect(input).isEmpty)
      throw new RangeError(`Expected a rate and channels that ${name} can have, got ${input}`);
    const filter = encoder.formats && `capsfilter caps="audio/x-raw,format={${encoder.formats}}"`;
    const description = chain(filter, `${encoder.factory} ${encoder.settings(bitrate)}`, parser);
    try {
      Bin.parse(description)[Symbol.dispose]();
    } catch (error) {
      if (!(error instanceof GstError) || error.code !== 'could-not-set-property' || !bitrate)
        throw error;
      throw outOfRange('bitrate', `a number of bits a second that ${name} can have`, bitrate);
    }
    return { description, priming: encoder.priming ?? 0, takes };
  };
}

function checkTreatment<Options extends VideoOptions | AudioOptions, Form>(
  type: 'video' | 'audio',
  given: Options | 'copy' | false | undefined,
  extension: string,
  keys: (keyof Options & string)[],
  checkForm: (options: Partial<Options>) => [Form, input?: string],
): Treatment<Form> {
  const codecs: (VideoCodec | AudioCodec)[] = CONTAINERS[extension]![type];
  if (given === false || (given === undefined && codecs.length === 0)) return false;
  if (given !== undefined && given !== 'copy' && !isRecord(given))
    throw wrongType(type, 'options, "copy" or false', given);
  if (codecs.length === 0) throw outOfRange(type, `false, since .${extension} holds none,`, given);
  if (given === 'copy') return given;
  const options = checkOptions(given as Options | undefined, [
    'codec',
    'bitrate',
    'track',
    ...keys,
  ]);
  const codec = checkChoice(`${type}.codec in .${extension}`, options.codec ?? codecs[0], codecs);
  const [form, input] = checkForm(options);
  const encoding = encodingOf(
    codec,
    checkOptionalInteger('bitrate', options.bitrate, MIN_BITRATE, INT_MAX),
    input,
  );
  if (given !== undefined) encoding();
  return { ...form, encoding };
}

function checkEvenPicture(options: PictureOptions): [Picture] {
  const picture = checkPicture(options);
  for (const side of ['width', 'height'] as const)
    if ((picture[side] ?? 0) % 2 === 1)
      throw outOfRange(side, 'an even number, which encoders need,', picture[side]);
  return [picture];
}

/** Checks the arguments of `transcode`. */
export function checkPlan(output: unknown, options: TranscodeOptions | undefined): Plan {
  const given = checkOptions(options, ['start', 'stop', 'video', 'audio', 'onProgress', 'signal']);
  const isUrl = Object.prototype.toString.call(output) === '[object URL]';
  const path = resolve(isUrl ? fileURLToPath((output as URL).href) : checkString('output', output));
  const extension = checkChoice(
    'the extension of output',
    extname(path).slice(1).toLowerCase(),
    Object.keys(CONTAINERS),
  );
  const video = checkTreatment(
    'video',
    given.video,
    extension,
    ['width', 'height', 'framerate'],
    checkEvenPicture,
  );
  const audio = checkTreatment('audio', given.audio, extension, ['rate', 'channels'], (options) => {
    const sound = checkSound(options);
    return [sound, audioCaps(sound, undefined)];
  });
  if (!video && !audio)
    throw new RangeError(`Expected video or audio for .${extension}, got neither`);
  const { onProgress } = given;
  if (onProgress !== undefined) checkFunction('onProgress', onProgress);
  const [range, signal] = [checkRange(given), checkSignal(given.signal)];
  return {
    output: path,
    extension,
    container: CONTAINERS[extension]!,
    range,
    video,
    audio,
    onProgress,
    signal,
  };
}
