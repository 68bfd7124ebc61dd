import { errorMonitor } from 'node:events';
import { Duplex, type Readable, type Writable } from 'node:stream';

import { checkString } from '../../common/check';
import { GstError } from '../../common/errors';
import type { Params, ParamsFor } from '../construct/descriptions';
import { launch } from '../launch';
import type { Pipeline } from '../pipeline';

const INPUT = 'duplex-input';
const OUTPUT = 'duplex-output';

type Callback = (error?: Error | null) => void;

/** A Node stream with a pipeline inside. */
export interface PipelineDuplex extends Duplex {
  /** For its elements and its bus. The stream starts and closes it. */
  readonly pipeline: Pipeline;
}

class ChainStream extends Duplex implements PipelineDuplex {
  readonly pipeline: Pipeline;
  readonly #input: Writable;
  readonly #output: Readable;
  #isStarted = false;

  constructor(description: string, params: Params | undefined) {
    // Otherwise a loop that has read all the output would destroy the stream, and abort unfinished input.
    super({ autoDestroy: false });
    const closeIfDone = (): unknown =>
      this.readableEnded && this.writableFinished && this.destroy();
    this.on('end', closeIfDone).on('finish', closeIfDone);
    this.on(errorMonitor, () => this.destroy());
    this.pipeline = launch(
      `appsrc name=${INPUT} ! ${description} ! appsink name=${OUTPUT} sync=false`,
      params,
    );
    this.#input = this.pipeline.element(INPUT, 'appsrc').writable();
    this.#output = this.pipeline.element(OUTPUT, 'appsink').readable();
    // Failures reach us through the write that met them, or through run().
    this.#input.on('error', () => {});
    this.#output.on('error', () => {});
    this.#output.pause().on('data', (chunk) => this.push(chunk) || this.#output.pause());
  }

  override _write(chunk: Buffer, _: BufferEncoding, done: Callback): void {
    this.#start();
    if (this.#input.errored) done();
    else this.#input.write(chunk, (error) => this.#written(error, done));
  }

  override _final(done: Callback): void {
    this.#start();
    if (this.#input.errored) done();
    else this.#input.end((error?: Error | null) => this.#written(error, done));
  }

  override _read(): void {
    this.#output.resume();
  }

  override _destroy(error: Error | null, done: Callback): void {
    this.#output.destroy();
    void this.pipeline.close().then(() => done(error));
  }

  // A chain may end before its input does, as a parser does at the end of its data.
  #written(error: Error | null | undefined, done: Callback): void {
    done(error instanceof GstError && error.code === 'state' ? null : error);
  }

  // Not before the first write, so that properties can be set and a stream never used costs nothing.
  #start(): void {
    if (this.#isStarted) return;
    this.#isStarted = true;
    const drained = new Promise((resolve) => this.#output.once('end', resolve));
    Promise.all([this.pipeline.run(), drained]).then(
      () => this.push(null),
      (error: Error) => this.destroy(error),
    );
  }
}

/**
 * A Node stream that passes bytes through a chain such as `wavparse ! audioconvert ! flacenc`.
 *
 * @example
 * ```ts
 * import { createReadStream, createWriteStream } from 'node:fs';
 * import { pipeline } from 'node:stream/promises';
 * import { duplex } from 'gst-node';
 *
 * await pipeline(
 *   createReadStream('in.wav'),
 *   duplex('wavparse ! audioconvert ! flacenc'),
 *   createWriteStream('out.flac'),
 * );
 * ```
 */
export function duplex<Text extends string>(
  description: Text,
  ...params: ParamsFor<Text>
): PipelineDuplex;
export function duplex(description: string, params?: Params): PipelineDuplex {
  if (checkString('description', description).trim() === '') {
    throw new GstError('empty', 'The description is empty');
  }
  return new ChainStream(description, params);
}
