// An input, made into something that can be looked into, played and seeked in.
import { createWriteStream } from 'node:fs';
import { pipeline as pipe } from 'node:stream/promises';

import { checkBytes, isBytes } from '../common/bytes';
import { checkString, outOfRange, wrongType } from '../common/check';
import {
  discover,
  GstError,
  toSeconds,
  type Bytes,
  type MediaInfo,
  type StreamInfo,
} from '../index';
import { rewriteAiff } from './containers/aiff';
import { inspect, pathOf, type Structure } from './containers/container';
import { rewriteGif } from './containers/gif';
import { writePatched } from './containers/patch';
import { isAdaptive } from './decoder';
import type { Range } from './options';
import { seekableCopy, type Use } from './seekable';
import { TemporaryFolder } from './temporary';

/** A path, a URL, bytes, or a stream of them such as a `Readable`. */
export type Input = string | URL | Bytes | AsyncIterable<Uint8Array | string>;

/** A stream of one type. */
export type Track<Type extends StreamInfo['type']> = Extract<StreamInfo, { type: Type }>;

const isUrl = (input: unknown): input is URL =>
  Object.prototype.toString.call(input) === '[object URL]';

/** Throws unless it is an `Input`. */
export function checkInput(input: unknown): void {
  if (typeof input === 'string') checkString('input', input);
  else if (isBytes(input)) checkBytes('input', input);
  else if (!isUrl(input) && !(Symbol.asyncIterator in Object(input)))
    throw wrongType('input', 'a path, a URL, bytes or a Readable', input);
}

/** An input that is open. It has to be closed, since it may have files of its own. */
export class Source {
  /** Opens an input, or a copy of it if GStreamer would not do right by it for that use. */
  static async open(input: Input, use: Use): Promise<Source> {
    const source = new Source(input);
    try {
      await source.#open(input, use);
      return source;
    } catch (error) {
      await source.close();
      throw use.signal?.aborted ? use.signal.reason : error;
    }
  }

  /** What errors call it. */
  readonly name: string;
  info!: MediaInfo;
  #structure: Structure | undefined;
  readonly #folder = new TemporaryFolder();

  private constructor(input: Input) {
    this.name = typeof input === 'string' || isUrl(input) ? String(input) : 'the input';
  }

  /** Whether it is one picture, which has no time. */
  get isStill(): boolean {
    const { container, streams } = this.info;
    return (container ?? streams[0]?.caps?.name ?? '').startsWith('image/');
  }

  /** The stream of a type with this number, or undefined if it has none of that type. */
  find<Type extends 'audio' | 'video'>(type: Type, index: number): Track<Type> | undefined {
    const all = this.info.streams.filter((stream): stream is Track<Type> => stream.type === type);
    if (all.length === 0 && this.#structure?.types.includes(type)) {
      const problem = `GStreamer passes over the ${type} of ${this.name}, as it does with a track of an MP4 that lasts under a fifth of the whole`;
      throw new GstError('stream/demux', problem);
    }
    if (index > 0 && index >= all.length)
      throw outOfRange(
        'track',
        `one of the ${all.length} ${type} tracks of ${this.name}, from 0,`,
        index,
      );
    return all[index];
  }

  /** The same, where there has to be one. */
  get<Type extends 'audio' | 'video'>(type: Type, index: number): Track<Type> {
    const track = this.find(type, index);
    if (track) return track;
    throw new GstError('stream/wrong-type', `There is no ${type} in ${this.name}`);
  }

  /** Throws if it is known to end by `time`. */
  checkReaches(name: string, time: bigint): void {
    const duration = this.isStill ? 0n : this.info.duration;
    if (time === 0n || duration === null || time < duration) return;
    const problem = `${name} is ${toSeconds(time)} s, and ${this.name} lasts only ${toSeconds(duration)} s`;
    throw new GstError('core/seek', problem);
  }

  /** Throws if the range cannot be had. */
  checkRange({ start, stop }: Range): void {
    this.checkReaches('start', start);
    if (stop === null || !this.#structure?.patches.length) return;
    const problem = `${this.name} was cut with no encoding, and in such an MP4 GStreamer cannot stop at a time. Transcode it whole first`;
    throw new GstError('core/seek', problem);
  }

  async close(): Promise<void> {
    await this.#folder.remove();
  }

  async #open(input: Input, use: Use): Promise<void> {
    const { signal } = use;
    signal?.throwIfAborted();
    const location =
      typeof input === 'string' || isUrl(input) ? input : await this.#spool(input, signal);
    await this.#inspect(location);
    if (this.#structure?.isAiff) {
      const wav = this.#folder.pathFor('sound.wav');
      await rewriteAiff(pathOf(location)!, wav, { name: this.name, signal });
      return this.#discover(wav, signal);
    }
    // GStreamer's own demuxer may never come back from a GIF.
    if (!this.#structure?.isGif) await this.#discover(location, signal);
    let copy: string | undefined;
    if (this.#structure?.isGif || this.info.container === 'image/gif') {
      await rewriteGif(location, (copy = this.#folder.pathFor('frames.mkv')), signal);
    } else if (this.#structure?.patches.length) {
      copy = this.#folder.pathFor('patched.mp4');
      await writePatched(pathOf(location)!, copy, this.#structure.patches);
    } else {
      const lacksIndex = this.#structure?.lacksIndex ?? false;
      const path = this.#structure && pathOf(location);
      const original = { name: this.name, info: this.info, path, lacksIndex };
      copy = await seekableCopy(original, use, this.#folder);
      if (copy === undefined) return;
    }
    // A playlist's copy may be of a larger variant than the one that was discovered.
    const before = this.info as MediaInfo | undefined;
    const streams = before && !isAdaptive(before) ? before.streams : [];
    const videos = streams.filter((stream) => stream.type === 'video');
    await this.#discover(copy, signal);
    // Matroska does not keep these.
    for (const [index, { rotation, mirrored, displayWidth, displayHeight }] of videos.entries())
      Object.assign(this.get('video', index), { rotation, mirrored, displayWidth, displayHeight });
  }

  async #inspect(location: string | URL): Promise<void> {
    // If it cannot be read, discover() says why.
    this.#structure = await inspect(location).catch(() => undefined);
    const missing = this.#structure?.missingBytes;
    if (missing)
      throw new GstError(
        'stream/demux',
        `${this.name} is truncated: it lacks at least ${missing} bytes at its end`,
      );
  }

  async #discover(location: string | URL, signal: AbortSignal | undefined): Promise<void> {
    try {
      this.info = await discover(location, { signal });
    } catch (error) {
      if (!(error instanceof GstError)) throw error;
      throw new GstError(
        error.code,
        error.message.replace(`discover ${String(location)}`, () => `read ${this.name}`),
      );
    }
  }

  /** Most formats cannot be read in one pass: an MP4 may have its index at the end. */
  async #spool(
    input: Exclude<Input, string | URL>,
    signal: AbortSignal | undefined,
  ): Promise<string> {
    // With no wait before it, or a stream that fails at once would have no listener yet.
    const path = this.#folder.pathFor('input');
    await pipe(isBytes(input) ? [checkBytes('input', input)] : input, createWriteStream(path), {
      signal,
    });
    return path;
  }
}
