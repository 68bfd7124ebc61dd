import type { Readable } from 'node:stream';

import type { WaitOptions } from '../../common/abort';
import { checkBoolean, checkOptions, checkSignal } from '../../common/check';
import { guardOwnWait } from '../../core/object/pending-callbacks';
import { actionGuards } from '../../core/object/actions';
import type { Handle } from '../../core/runtime/handle';
import { iterate, pull } from '../../core/runtime/iterate';
import { registerClass } from '../../core/runtime/wrappers';
import type { Sample } from '../../core/values/sample';
import { Element } from '../element';
import { waitsForCallbackOf } from '../stalls/wait-graph';
import { endpoints } from './app-endpoint';
import { AppSinkReader } from './app-sink-reader';
import { SampleStream } from './sample-stream';

/** For `AppSink.samples`. */
export interface SampleOptions extends WaitOptions {
  /** Lends GStreamer's own memory. Only read it: it is detached when the loop moves on or ends. */
  borrow?: boolean;
}

/** The actions that pull give null rather than wait. */
function withoutWaiting(action: string): [string, unknown[]] | void {
  const what = /^(?:try[-_])?pull[-_](\w+)$/.exec(action)?.[1];
  if (what) return [`try-pull-${what}`, [0]];
}

const release = (sample: Sample): void => sample.release();

/**
 * Brings a stream into JS. The pipeline waits for a slow reader, unless `drop` is set.
 *
 * @example
 * ```ts
 * import { launch } from 'gst-node';
 *
 * await using pipeline = launch('videotestsrc num-buffers=3 ! appsink name=out sync=false');
 * await pipeline.play();
 * const offsets = [];
 * for await (const sample of pipeline.element('out')) offsets.push(Number(sample.offset));
 * offsets; // => [0, 1, 2]
 * ```
 */
export class AppSink extends Element implements AsyncIterable<Sample> {
  readonly #handle: Handle;
  readonly #reader: AppSinkReader;

  /** @internal */
  constructor(handle: Handle) {
    super(handle);
    this.#handle = handle;
    endpoints.set(handle, (this.#reader = new AppSinkReader(handle)));
    actionGuards.set(handle, withoutWaiting);
  }

  /** How many samples were thrown away because `drop` is set and the reader was behind. */
  get dropped(): number {
    return this.#reader.dropped;
  }

  /** The samples up to the end of the stream, or until the pipeline is stopped. */
  samples(options?: SampleOptions): AsyncIterableIterator<Sample> {
    const given = checkOptions(options, ['borrow', 'signal']);
    const borrow = checkBoolean('borrow', given.borrow ?? false);
    const signal = checkSignal(given.signal);
    const reader = this.#reader;
    reader.open();
    reader.loops++;
    return iterate(
      reader.samples(borrow),
      signal,
      (hasThrown) => {
        reader.reportsFailure = --reader.loops > 0 || hasThrown;
      },
      borrow ? release : undefined,
    );
  }

  /** The same as `samples()`. */
  [Symbol.asyncIterator](): AsyncIterableIterator<Sample> {
    return this.samples();
  }

  /** The next sample, or null at the end of the stream or once the pipeline is stopped. */
  async pull(options?: WaitOptions): Promise<Sample | null> {
    const signal = checkSignal(checkOptions(options, ['signal']).signal);
    return await this.#guard(pull(this.#reader.samples(false), signal));
  }

  /** The sample at which a pipeline is paused, once for each pause or seek: a thumbnail, say. */
  async pullPreroll(options?: WaitOptions): Promise<Sample | null> {
    const signal = checkSignal(checkOptions(options, ['signal']).signal);
    return await this.#guard(pull(this.#reader.preroll(), signal));
  }

  /** The bytes of the samples, as a Node stream. It cannot go back, so a rewritten header is left out. */
  readable(): Readable {
    return new SampleStream(this.samples());
  }

  #guard<T>(wait: Promise<T>): Promise<T> {
    const sink = this.#handle;
    return guardOwnWait(sink, wait, {
      isAwaited: ({ emitter }) => waitsForCallbackOf(sink, emitter),
    });
  }
}

registerClass('AppSink', AppSink);
