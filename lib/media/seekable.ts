// Some formats have no index, or no timeline that begins at zero. Jobs read a copy of those.
import { messageOf } from '../common/errors';
import { SECOND } from '../common/time';
import { discover, GstError, type MediaInfo } from '../index';
import { lateCueOf } from './containers/cues';
import { writeIndexed } from './containers/indexed';
import { writeWithEarlierPcr } from './containers/mpeg-ts';
import { writePatched } from './containers/patch';
import type { TemporaryFolder } from './temporary';

/** What a job does with its input. */
export interface Use {
  /** The earliest time that it seeks to, if it seeks. */
  seeksTo: bigint | undefined;
  audio: 'decode' | 'copy' | false;
  signal: AbortSignal | undefined;
}

/** An input as it was given. */
export interface Original {
  /** What errors call it. */
  name: string;
  info: MediaInfo;
  /** If it is a plain file. */
  path: string | undefined;
  lacksIndex: boolean;
}

/** Their demuxers have no index to go by, and seek roughly or not at all. */
const SEEKS_BADLY = /^video\/(mpegts|x-flv|x-ms-asf)$/;

/** Their times begin wherever the sender's clock stood, so even read whole they need the copy. */
const STARTS_LATE = /^(video\/mpegts|application\/x-hls)$/;

/** Most files have a little sound before their first frame, which is not worth a copy. */
const LONGEST_UNMISSED = SECOND / 25n;

async function indexedCopy(
  { info, path }: Original,
  { audio, signal }: Use,
  folder: TemporaryFolder,
): Promise<string> {
  if (info.container === 'video/mpegts' && path !== undefined) {
    const mended = folder.pathFor('mended.ts');
    if (await writeWithEarlierPcr(path, mended, signal)) info = await discover(mended, { signal });
  }
  const copy = folder.pathFor('indexed.mkv');
  await writeIndexed(info, copy, { decodesAudio: false, signal }).catch((error: unknown) => {
    // Matroska cannot hold every codec, but it can hold what any sound decodes to.
    if (audio === 'copy' || !info.streams.some(({ type }) => type === 'audio')) throw error;
    return writeIndexed(info, copy, { decodesAudio: true, signal });
  });
  return copy;
}

async function copyWithEarlyCue(
  path: string,
  start: bigint,
  folder: TemporaryFolder,
): Promise<string | undefined> {
  const cue = await lateCueOf(path);
  if (!cue || cue.time <= start + LONGEST_UNMISSED) return undefined;
  const copy = folder.pathFor('patched.mkv');
  await writePatched(path, copy, cue.patches);
  return copy;
}

/** The path of a copy in which times are right for that use, unless the original will do. */
export async function seekableCopy(
  original: Original,
  use: Use,
  folder: TemporaryFolder,
): Promise<string | undefined> {
  const { name, info, path, lacksIndex } = original;
  const container = info.container ?? '';
  const { seeksTo } = use;
  const refuse = (why: string, cause?: unknown): never => {
    throw new GstError('core/seek', `${name} ${why}. Transcode it whole first`, { cause });
  };
  const startsLate = STARTS_LATE.test(container);
  const seeksBadly = lacksIndex || SEEKS_BADLY.test(container);
  // With no duration it may be live, and its copy would never end.
  if ((startsLate && info.duration !== null) || (seeksTo !== undefined && seeksBadly)) {
    return indexedCopy(original, use, folder).catch((error: unknown) => {
      use.signal?.throwIfAborted();
      // The input's own demuxer has to do, unless it would give the wrong range.
      if (!startsLate || seeksTo === undefined) return undefined;
      return refuse(`cannot be given an index to find a time by (${messageOf(error)})`, error);
    });
  }
  if (seeksTo === undefined) return undefined;
  if (container === 'video/mpeg') refuse('is MPEG-PS, in which GStreamer cannot find a time');
  const isMatroska = /^video\/(x-matroska|webm)$/.test(container);
  return isMatroska && use.audio && path ? copyWithEarlyCue(path, seeksTo, folder) : undefined;
}
