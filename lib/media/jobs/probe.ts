import { pathToFileURL } from 'node:url';

import { checkOptions } from '../../common/check';
import { Caps, type MediaInfo, type StreamInfo, type Tags } from '../../index';
import { checkInput, type Input, type Metadata, type Track } from '../inputs/input';
import { languageCodeOf } from '../inputs/language';
import { locationOf, openInput } from '../inputs/open';
import { Job } from '../job';
import { checkAccess, INPUT_OPTIONS, type InputOptions } from '../options';
import { CODEC_CAPS, CONTAINER_TYPES, TAG_NAMES } from './gstreamer-names';

/** One track of an input. Narrow it by its `type`. */
export type TrackInfo = (
  | Exclude<StreamInfo, { type: 'video' }>
  | (Extract<StreamInfo, { type: 'video' }> & {
      /** The transfer function, if it is one of HDR. */
      hdr: 'pq' | 'hlg' | null;
    })
) & {
  /** Its number among the tracks of its type, as the option `track` takes it. */
  track: number;
  /** Such as `en`. */
  language: string | null;
};

/** What the jobs see in an input. */
export interface ProbeResult extends MediaInfo {
  streams: TrackInfo[];
}

/** `3/12` is the third of twelve. */
function numbersIn(tag: string, value: string): [string, number][] {
  const [number, count] = value.split('/').map((part) => parseInt(part));
  const both = { [`${tag}-number`]: number, [`${tag}-count`]: count };
  return Object.entries(both).filter((entry): entry is [string, number] => entry[1]! > 0);
}

function tagsOf(metadata: Metadata): Tags {
  const entries = Object.entries(TAG_NAMES).flatMap(([key, tag]): [string, string | number][] => {
    const value = metadata[key];
    if (value === undefined) return [];
    if (key === 'track' || key === 'disc') return numbersIn(tag, value);
    return [[tag, tag === 'datetime' ? value.replace(/\.0+Z$/, 'Z') : value]];
  });
  return Object.fromEntries(entries);
}

function infoOf(track: Track): TrackInfo {
  const language = languageCodeOf(track.language);
  const caps = CODEC_CAPS[track.codec.replace(/^pcm_[suf]\d.*/, 'pcm')];
  const base = {
    id: `${track.type}/${track.number}`,
    track: track.number,
    caps: typeof caps === 'string' ? new Caps(caps) : null,
    codec: track.codecTitle,
    language,
    tags: { ...tagsOf(track.tags), ...(language && { 'language-code': language }) },
  };
  if (track.type === 'audio')
    return { type: 'audio', ...base, rate: track.rate, channels: track.channels };
  if (track.type !== 'video')
    return { type: track.type === 'data' ? 'unknown' : 'subtitles', ...base };
  const { width, height, framerate, rotation, mirrored, displayWidth, displayHeight, hdr } = track;
  const shown = { rotation, mirrored, displayWidth, displayHeight };
  return { type: 'video', ...base, width, height, framerate, ...shown, hdr };
}

/**
 * What the jobs see in an input, in the shape that `discover` gives. Its duration is the true one,
 * for which an input that does not state it is read to its end.
 *
 * @throws `GstError` `resource/not-found`; `stream/type-not-found` or `stream/wrong-type` for what
 * is no media; `stream/demux` for a truncated input; `limit`.
 *
 * @example
 * ```ts
 * import { probe } from 'gst-node/media';
 *
 * const { duration, streams } = await probe('in.mp4');
 * for (const { type, track, codec, language } of streams)
 *   console.log(duration, type, track, codec, language);
 * ```
 */
export async function probe(input: Input, options?: InputOptions): Promise<ProbeResult> {
  checkInput(input);
  const access = checkAccess(checkOptions(options, INPUT_OPTIONS));
  const location = locationOf(input);
  return await Job.run(access.signal, async (job) => {
    const opened = await openInput(job, input, access);
    const duration = await opened.duration();
    const [format = ''] = opened.format.split(',');
    return {
      uri: (typeof location === 'string' ? pathToFileURL(location) : location)?.href ?? 'appsrc://',
      container: CONTAINER_TYPES[format] ?? null,
      duration,
      seekable: duration !== null,
      tags: tagsOf(opened.tags),
      chapters: opened.chapters.map((chapter, at, all) => ({
        ...chapter,
        stop: chapter.stop ?? all[at + 1]?.start ?? duration,
        chapters: [],
      })),
      streams: opened.tracks.map(infoOf),
    };
  });
}
