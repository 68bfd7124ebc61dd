import { pathToFileURL } from 'node:url';

import type { WaitOptions } from '../common/abort';
import { checkOptions, checkSignal, checkString, checkTimeout } from '../common/check';
import { GstError } from '../common/errors';
import { isUrl } from '../core/object/property-table';
import { native } from '../core/runtime/addon';
import { resultOf } from '../core/runtime/mailbox';
import type { StreamWire } from '../core/runtime/wire';
import { trustedCaps, type Caps } from '../core/values/caps';
import { decodeTags } from '../core/values/decode';
import type { Fraction, Tags } from '../core/values/value';

const TIMEOUT_MS = 15_000;
/** The limits that GStreamer's discoverer sets. */
const TIMEOUT_RANGE = [1000, 3_600_000] as const;

interface StreamBase {
  caps: Caps | null;
  /** For people, such as `Vorbis`. */
  codec: string | null;
  tags: Tags;
}

/** One stream of a file. Narrow it by its `type`. */
export type StreamInfo = StreamBase &
  (
    | { type: 'audio'; rate: number; channels: number }
    | { type: 'video'; width: number; height: number; framerate: Fraction }
    | { type: 'subtitles' | 'unknown' }
  );

/** An entry of a table of contents. Times are nanoseconds. */
export interface Chapter {
  title: string | null;
  start: bigint | null;
  stop: bigint | null;
  /** Its parts. */
  chapters: Chapter[];
}

/** What a file or URI holds. */
export interface MediaInfo {
  uri: string;
  /** The media type of the outermost format, such as `video/quicktime`. Null for a bare stream. */
  container: string | null;
  /** In nanoseconds. */
  duration: bigint | null;
  seekable: boolean;
  tags: Tags;
  chapters: Chapter[];
  streams: StreamInfo[];
}

/** For `discover`. */
export interface DiscoverOptions extends WaitOptions {
  /** From a second to an hour. 15 seconds by default. */
  timeoutMs?: number;
}

function toUri(location: unknown): string {
  if (isUrl(location)) return location.href;
  const text = checkString('pathOrUri', location);
  // Two letters at least, so that a drive letter is no scheme.
  return /^[a-z][a-z\d+.-]+:\/\//i.test(text) ? text : pathToFileURL(text).href;
}

function streamsIn(wire: StreamWire): StreamInfo[] {
  const { type, caps, codec, tags, children, audio, video } = wire;
  if (type === 'container' || children.length > 0) return children.flatMap(streamsIn);
  const base = { caps: caps === null ? null : trustedCaps(caps), codec, tags: decodeTags(tags) };
  if (audio) return [{ type: 'audio', ...base, rate: audio[0], channels: audio[1] }];
  if (!video) return [{ type: type === 'subtitles' ? type : 'unknown', ...base }];
  const [width, height, num, den] = video;
  return [{ type: 'video', ...base, width, height, framerate: { num, den } }];
}

/** Finds the container, duration, tags and streams of a file or URI, without playing it. */
export async function discover(
  pathOrUri: string | URL,
  options?: DiscoverOptions,
): Promise<MediaInfo> {
  const uri = toUri(pathOrUri);
  const given = checkOptions(options, ['timeoutMs', 'signal']);
  const timeoutMs = checkTimeout('timeoutMs', given.timeoutMs ?? TIMEOUT_MS, ...TIMEOUT_RANGE);
  const signal = checkSignal(given.signal);
  signal?.throwIfAborted();
  const job = native().discover(uri, BigInt(Math.round(timeoutMs * 1e6)));
  const { duration, seekable, tags, chapters, root } = await resultOf(job, {
    signal: signal,
  }).catch((error: unknown) => {
    if (!(error instanceof GstError) || signal?.aborted) throw error;
    throw new GstError(error.code, `Cannot discover ${String(pathOrUri)}: ${error.message}`);
  });
  const isWrapper = root && (root.type === 'container' || root.children.length > 0);
  return {
    uri,
    container: isWrapper && root.caps !== null ? trustedCaps(root.caps).name : null,
    duration,
    seekable,
    tags: decodeTags(tags),
    chapters,
    streams: root ? streamsIn(root) : [],
  };
}
