// The one interface through which every job reads. A job knows nothing of files, URLs or formats.
import { checkBytes, isBytes } from '../../common/bytes';
import { checkString, outOfRange, wrongType } from '../../common/check';
import { GstError, toSeconds, type Bytes, type Element, type Fraction } from '../../index';
import type { Range } from '../options';

/** A path, a URL, bytes, or a stream of them such as a `Readable`. */
export type Input = string | URL | Bytes | AsyncIterable<Uint8Array | string>;

/** Tags by FFmpeg's names for them. */
export type Metadata = Record<string, string>;

interface TrackBase {
  /** The index among the tracks of its type, as the option `track` takes it. */
  number: number;
  /** By FFmpeg's name, such as `h264`. */
  codec: string;
  /** A human-readable name. */
  codecTitle: string;
  /** As stored in the file, usually a three-letter code. */
  language: string | null;
  tags: Metadata;
  /** FFmpeg's flags, such as for the default track and for forced subtitles. */
  disposition: number;
  /** Why it cannot be decoded, if it cannot. */
  problem: string | undefined;
  /** Whether it can at least be copied. */
  isReadable: boolean;
}

/** A video track. To display it, first mirror it if `mirrored`, and then rotate it clockwise. */
export interface VideoTrack extends TrackBase {
  type: 'video';
  width: number;
  height: number;
  framerate: Fraction;
  rotation: 0 | 90 | 180 | 270;
  mirrored: boolean;
  displayWidth: number;
  displayHeight: number;
  /** These four are by FFmpeg's names, and `unknown` where the input does not say. */
  format: string;
  matrix: string;
  primaries: string;
  transfer: string;
  /** The bit depth of each colour component. */
  bits: number;
  hasAlpha: boolean;
  /** The decoder has frame threading, so it decodes ahead on its own threads. */
  decodesAhead: boolean;
  hdr: 'pq' | 'hlg' | null;
}

/** An audio track. */
export interface AudioTrack extends TrackBase {
  type: 'audio';
  rate: number;
  channels: number;
  /** FFmpeg's channel mask. Zero if the input does not state the channel positions. */
  layout: number;
  /** The bit depth of a decoded sample. */
  bits: number;
}

/** Subtitles, or a track of other data, such as a camera's positions. */
export interface OtherTrack extends TrackBase {
  type: 'subtitles' | 'data';
  isText: boolean;
}

/** One track of an input. */
export type Track = VideoTrack | AudioTrack | OtherTrack;

/** A cover, or a file such as a font. */
export interface Attachment {
  type: 'cover' | 'attachment';
  codec: string;
  data: Buffer;
  width: number;
  height: number;
  tags: Metadata;
}

/** A chapter, in nanoseconds. */
export interface TimedChapter {
  title: string | null;
  start: bigint;
  stop: bigint | null;
}

/** What an input holds. */
export interface Contents {
  /** libavformat's name for its demuxer, or `hls` or `dash`. */
  format: string;
  tracks: Track[];
  tags: Metadata;
  chapters: TimedChapter[];
  attachments: Attachment[];
  /** The input is a still image, with no duration. */
  isStill: boolean;
  /** The approximate duration, as far as it is known without reading the whole input. */
  estimate: bigint | null;
}

/** What a job wants of a track. */
export interface TrackRequest {
  mode: 'decode' | 'copy';
  range: Range;
  /** For decoded video: output only the frames shown at these times, which are in ascending order. */
  times?: bigint[];
  /** For decoded video: drop or repeat frames to give this rate. */
  framerate?: Fraction | undefined;
  /** For decoded video: keep every frame, and repeat long ones to reach at least this rate. */
  leastRate?: number | undefined;
  /** Repeats a long last frame near its end, since few containers store the last frame's duration. */
  repeatsLast?: boolean;
  /** Pads a decoded track from the range's start with silence or its first frame. Video needs a rate. */
  padsStart?: boolean | undefined;
  /** Likewise pads the end of the track up to this time, if the input lasts that long. */
  padsUntil?: bigint | undefined;
  /** libavformat's name for the output's muxer. */
  muxer?: string;
  /** FFmpeg's encoder, for converting subtitles to another text format. */
  encoder?: string | undefined;
}

/** Facts that are only discovered while an input is read. */
export interface Findings {
  /** Where the source's track ends, if it was read that far. */
  end: bigint | undefined;
  /** The tracks that begin too late to be among the input's `tracks`. */
  lateTracks: Track[];
}

/** An input that is open, until its job closes. Times count from its start. */
export interface OpenInput extends Contents {
  /** The input's name in error messages. */
  readonly name: string;
  /** A live input arrives in real time, so it can be read only once. */
  readonly isLive: boolean;
  /** An element that puts out a track. */
  source(track: Track, request: TrackRequest): Element;
  /** What a source has found out by running. */
  findingsOf(source: Element): Findings;
  /** The exact duration, which can take reading the whole input. Null if it has no known end. */
  duration(): Promise<bigint | null>;
  /** The typical interval between a video's frames, if it can be measured. */
  frameStepOf(track: VideoTrack): Promise<bigint | undefined>;
  /** The time of the key frame with which a copy from `time` begins. */
  keyFrameBefore(track: VideoTrack, time: bigint): Promise<bigint>;
  /** Throws if what has been read of it shows that it is truncated. */
  checkWhole(): Promise<void>;
}

/** Whether it is a `URL`, from whichever realm. */
export const isUrl = (input: unknown): input is URL =>
  Object.prototype.toString.call(input) === '[object URL]';

/** Throws unless it is an `Input`. */
export function checkInput(input: unknown): void {
  if (typeof input === 'string') checkString('input', input);
  else if (isBytes(input)) checkBytes('input', input);
  else if (!isUrl(input) && !(Symbol.asyncIterator in Object(input)))
    throw wrongType('input', 'a path, a URL, bytes or a Readable', input);
  // An unhandled stream error before the first read would end the process. The job still sees the error.
  else (input as Partial<NodeJS.EventEmitter>).on?.('error', () => {});
}

/** The tracks of one type. */
export function tracksOf<Type extends Track['type']>(
  { tracks }: Contents,
  type: Type,
): (Track & { type: Type })[] {
  return tracks.filter((track): track is Track & { type: Type } => track.type === type);
}

/** The track with this number. Throws if there is none. */
export function numbered<Type extends Track['type']>(
  input: OpenInput,
  type: Type,
  number: number,
  option = 'track',
): Track & { type: Type } {
  const all = tracksOf(input, type);
  const track = all[number];
  if (track) return track;
  if (all.length === 0)
    throw new RangeError(`Expected no ${option} ${number}, since ${input.name} has no ${type}`);
  const expected = `one of the ${all.length} ${type} tracks of ${input.name}, from 0,`;
  throw outOfRange(option, expected, number);
}

/** The error for a track that has a `problem`. */
export const cannotDecode = ({ name }: OpenInput, { problem, isReadable }: Track): GstError =>
  new GstError(
    isReadable ? 'core/missing-plugin' : 'stream/demux',
    `Cannot read ${name}: ${problem}`,
  );

/** Throws if the input is live, for an option that needs to read it twice. */
export function checkNotLive({ name, isLive }: OpenInput, option: string): void {
  if (!isLive) return;
  throw new GstError('stream/format', `${option} needs to read ${name} ahead, and that is live`);
}

/** The track with this number, or else the first decodable one. Throws if there is none. */
export function trackToDecode<Type extends 'video' | 'audio'>(
  input: OpenInput,
  type: Type,
  number: number | undefined,
): Track & { type: Type } {
  const all = tracksOf(input, type);
  if (all.length === 0)
    throw new GstError('stream/wrong-type', `There is no ${type} in ${input.name}`);
  const first = all.find(({ problem }) => problem === undefined);
  const track = numbered(input, type, number ?? first?.number ?? 0);
  if (track.problem !== undefined) throw cannotDecode(input, track);
  return track;
}

/**
 * Throws if the input ends at or before `time`. Checking can take reading the whole input, so it is done
 * only if the estimated duration suggests it, or if a track has been seen to end by then.
 */
export async function checkReaches(
  input: OpenInput,
  option: string,
  time: bigint,
  trackEnd?: bigint,
): Promise<void> {
  const isInDoubt = [input.estimate, trackEnd].some((end) => end !== null && time >= end!);
  if (time === 0n || !(isInDoubt || input.isStill)) return;
  const duration = input.isStill ? 0n : await input.duration();
  if (duration === null || time < duration) return;
  const lasts = time === duration ? 'has ended by then' : `lasts only ${toSeconds(duration)} s`;
  const problem = `${option} is ${toSeconds(time)} s, and ${input.name} ${lasts}`;
  throw new GstError('core/seek', problem);
}
