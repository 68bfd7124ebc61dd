import { open, stat } from 'node:fs/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';

import type { WaitOptions } from '../../common/abort';
import { sourceOfBytes, withBytesOf } from '../../common/byte-source';
import { checkBytes, isBytes, type Bytes } from '../../common/bytes';
import { checkOptions, checkSignal, checkString, checkTimeout } from '../../common/check';
import { GstError } from '../../common/errors';
import { toGStreamerUri, toNodeUri } from '../../common/share-uri';
import { isUrl } from '../../core/object/property-table';
import { native } from '../../core/runtime/addon';
import { resultOf } from '../../core/runtime/mailbox';
import type { StreamWire } from '../../core/runtime/wire';
import { trustedCaps, type Caps } from '../../core/values/caps';
import { decodeTags } from '../../core/values/decode';
import type { Fraction, Tags } from '../../core/values/value';
import { REQUEST_FAILED } from '../bus/failures';
import { notMediaError } from '../bus/missing-plugins';
import { pluginIsMissing } from '../registry/advice';
import type { Chapter } from '../chapters';
import { orientationOf, readHeaders, type Headers, type Orientation } from './headers';

const TIMEOUT_MS = 15_000;
const TIMEOUT_RANGE = [1000, 3_600_000] as const;

const BYTES_URI = 'appsrc://';
const SUBTITLES =
  /^(text|subpicture|subtitle|closedcaption)\/|^application\/x-(subtitle|ssa$|ass$|kate$)/;

/** @inline */
interface VideoFacts extends Orientation {
  /** As it is stored. */
  width: number;
  height: number;
  framerate: Fraction;
  /** As it is shown: in square pixels, and rotated. */
  displayWidth: number;
  displayHeight: number;
}

/** @inline */
interface StreamBase {
  /** The `streamId` of its pad, in a pipeline that plays the same URI. */
  id: string | null;
  caps: Caps | null;
  /** For people, such as `Vorbis`. */
  codec: string | null;
  tags: Tags;
}

/** One stream of a file. Narrow it by its `type`. */
export type StreamInfo = StreamBase &
  (
    | { type: 'audio'; rate: number; channels: number }
    | ({ type: 'video' } & VideoFacts)
    | { type: 'subtitles' | 'unknown' }
  );

/** What a file or URI holds. */
export interface MediaInfo {
  /** `appsrc://` for bytes. */
  uri: string;
  /** The media type of the outermost format, such as `video/quicktime`. Null for a bare stream. */
  container: string | null;
  /** In nanoseconds. Null if only a guess could be given. */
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

/** Never follow a playlist in an upload: only at a URL or in a .m3u8 or .mpd file, which the caller chose. */
function followsPlaylists(uri: string): boolean {
  if (/^file:/i.test(uri)) return /\.(m3u8|mpd)$/i.test(uri.replace(/[?#].*/s, ''));
  return !/^(appsrc|data|fd):/i.test(uri);
}

function streamOf(wire: StreamWire, headers: Headers | undefined): StreamInfo {
  const { id, codec } = wire;
  const caps = wire.caps === null ? null : trustedCaps(wire.caps);
  const base = { id, caps, codec, tags: decodeTags(wire.tags) };
  const fields = { ...caps?.fields, ...(wire.parsed !== null && trustedCaps(wire.parsed).fields) };
  const number = (name: string): number => (typeof fields[name] === 'number' ? fields[name] : 0);
  const fraction = (name: string): Fraction | undefined => {
    const value = fields[name];
    return typeof value === 'object' && value !== null && 'den' in value
      ? (value as Fraction)
      : undefined;
  };
  const type = caps?.name ?? '';
  if (type.startsWith('audio/'))
    return { type: 'audio', ...base, rate: number('rate'), channels: number('channels') };
  if (!/^(video|image)\//.test(type))
    return { type: SUBTITLES.test(type) ? 'subtitles' : 'unknown', ...base };
  const [width, height] = [number('width'), number('height')];
  const pixel = fraction('pixel-aspect-ratio') ?? { num: 1, den: 1 };
  const track = Number(/\/(\d+)$/.exec(id ?? '')?.[1] ?? 0);
  const orientation =
    headers?.orientations.get(track) ?? orientationOf(base.tags['image-orientation']);
  const wide = Math.max(1, Math.round(width * (pixel.num / pixel.den || 1)));
  const [displayWidth, displayHeight] =
    orientation.rotation % 180 === 0 ? [wide, height] : [height, wide];
  return {
    type: 'video',
    ...base,
    width,
    height,
    framerate: { ...(fraction('framerate') ?? { num: 0, den: 1 }) },
    ...orientation,
    displayWidth,
    displayHeight,
  };
}

/** Undefined unless `uri` is a readable regular file. The pipeline reports any error. */
async function headersOfFile(uri: string): Promise<Headers | undefined> {
  try {
    const path = fileURLToPath(toNodeUri(uri, process.platform));
    if (!(await stat(path)).isFile()) return undefined;
    return await withBytesOf(await open(path), readHeaders);
  } catch {
    return undefined;
  }
}

function explain({ code, message }: GstError, subject: string): GstError {
  // What an installer would be asked for: "gstreamer|1.0|node|text/html decoder|decoder-text/html".
  const [, wanted, mediaType = ''] = /^gstreamer\|.*\|(.*)\|\w+-([^,]*)/.exec(message) ?? [];
  const cause = notMediaError(mediaType);
  const problem = cause?.message ?? (wanted ? pluginIsMissing(wanted) : message);
  const hasRequestFailed = /^https?:/i.test(subject) && code === 'stream/failed' && !wanted;
  return new GstError(
    cause?.code ?? code,
    `Cannot discover ${subject}: ${hasRequestFailed ? REQUEST_FAILED : problem}`,
  );
}

/**
 * Finds the container, duration, tags and streams of a file, a URI or bytes, without playing them.
 *
 * @throws `GstError` `resource/not-found`; `stream/type-not-found` or `stream/wrong-type`
 * for what is no media, or is a playlist that may not be followed; `timeout`.
 *
 * @example
 * ```ts
 * import { discover } from 'gst-node';
 *
 * const { duration, streams } = await discover('in.mp4');
 * for (const stream of streams)
 *   if (stream.type === 'video') console.log(duration, stream.codec, stream.width, stream.height);
 *
 * await discover('missing.mp4'); // throws resource/not-found
 * ```
 */
export async function discover(
  pathOrUri: string | URL | Bytes,
  options?: DiscoverOptions,
): Promise<MediaInfo> {
  const bytes = isBytes(pathOrUri) ? checkBytes('pathOrUri', pathOrUri) : null;
  const uri = bytes ? BYTES_URI : toGStreamerUri(toUri(pathOrUri), process.platform);
  const subject = bytes ? `${bytes.length} bytes` : (pathOrUri as string | URL).toString();
  const given = checkOptions(options, ['timeoutMs', 'signal']);
  const timeoutMs = checkTimeout('timeoutMs', given.timeoutMs ?? TIMEOUT_MS, ...TIMEOUT_RANGE);
  const signal = checkSignal(given.signal);
  signal?.throwIfAborted();
  if (bytes?.length === 0)
    throw new GstError('stream/type-not-found', 'Cannot discover 0 bytes: the input is empty');
  const timeout = BigInt(Math.round(timeoutMs * 1e6));
  const job = native().discover(uri, bytes, followsPlaylists(uri), timeout);
  const [{ container, duration, seekable, tags, chapters, streams }, headers] = await Promise.all([
    resultOf(job, { signal })
      .catch((error: unknown) => {
        throw error instanceof GstError && !signal?.aborted ? explain(error, subject) : error;
      })
      .finally(() => native().release(job)),
    bytes ? readHeaders(sourceOfBytes(bytes)) : headersOfFile(uri),
  ]);
  const listed = headers?.chapters.map((chapter) => ({
    ...chapter,
    stop: chapter.stop ?? duration,
  }));
  return {
    uri,
    container: container === null ? null : trustedCaps(container).name,
    duration,
    seekable,
    tags: decodeTags(tags),
    chapters: chapters.length > 0 ? chapters : (listed ?? []),
    streams: streams.map((stream) => streamOf(stream, headers)),
  };
}
