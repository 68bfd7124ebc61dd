// A file of subtitles, as an input with that one track.
import { decodeText } from '../../common/text-file';
import { GstError } from '../../index';
import type { Job } from '../job';
import type { Access } from '../options';
import { containerOf, readerOfBytes } from './bytes';
import { openContainers } from './container-input';
import { readSmallFile } from './file';
import type { OpenInput } from './input';

/** Blu-ray bitmap subtitles for a long film take a fifth of this. */
const MOST_BYTES = 2 ** 28;

/** libavformat stops at the first WebVTT block that is not a cue, such as a STYLE block. */
function onlyCues(text: string): string {
  if (!text.startsWith('WEBVTT')) return text;
  const blocks = text
    .replace(/\r\n?/g, '\n')
    .replace(/^.*/, '')
    .split(/\n{2,}/);
  const cues = blocks
    .map((block) => block.replace(/^\n/, ''))
    .filter((block) => /^(.*\n)?.*-->/.test(block));
  return `${['WEBVTT', ...cues].join('\n\n')}\n`;
}

/** The fields of an ASS Dialogue line, in the only order that libavformat reads, with their defaults. */
const DIALOGUE = {
  ...{ layer: '0', start: '', end: '', style: 'Default', name: '' },
  ...{ marginl: '0', marginr: '0', marginv: '0', effect: '', text: '' },
};

/** A file of ASS may name fewer fields, or give them in another order. */
function withUsualFields(text: string): string {
  const [, head, format, events] = /^([^]*?\[Events]\s*Format:)(.*)([^]*)/i.exec(text) ?? [];
  const names = format?.split(',').map((name) => name.trim().toLowerCase()) ?? [];
  if (names.at(-1) !== 'text' || (names[1] === 'start' && names.length === 10)) return text;
  const lines = events!.replace(/^Dialogue: *(.*)/gm, (_, line: string) => {
    const values = line.split(',');
    values.push(values.splice(names.length - 1).join());
    const usual = Object.entries(DIALOGUE).map(
      ([name, plain]) => values[names.indexOf(name)] ?? plain,
    );
    return `Dialogue: ${usual.join()}`;
  });
  return `${head} ${Object.keys(DIALOGUE).join(', ')}${lines}`;
}

/** Opens SubRip, WebVTT, ASS or Blu-ray subtitles. */
export async function openSubtitleFile(
  job: Job,
  name: string,
  { limits }: Access,
): Promise<OpenInput> {
  let bytes: Uint8Array = await job.wait(readSmallFile(name, MOST_BYTES));
  try {
    if (bytes[0] !== 0x50 || bytes[1] !== 0x47)
      bytes = Buffer.from(withUsualFields(onlyCues(decodeText(bytes))));
    const container = {
      ...containerOf(job, name, readerOfBytes(bytes)),
      settings: { subtitles: true },
    };
    return await openContainers(job, { name, limits }, [container]);
  } catch (error) {
    const { code, message } = error as GstError;
    if (code === 'syntax') throw new GstError('stream/decode', `Cannot read ${name}: ${message}`);
    if (code !== 'stream/wrong-type' && code !== 'stream/type-not-found') throw error;
    throw new GstError(
      code,
      `Cannot read ${name}: it has no subtitles in SubRip, WebVTT, ASS or PGS`,
    );
  }
}
