import { Readable, type Writable } from 'node:stream';

import { Sample } from '../../core/values/sample';

const NOTHING = Buffer.alloc(0);

/** Resolves when a stream has written all that it was given, or cannot any more. */
async function flushed(destination: NodeJS.WritableStream): Promise<void> {
  const isBehind = destination.writable && (destination as Writable).writableLength > 0;
  if (isBehind) await new Promise((resolve) => destination.write(NOTHING, resolve));
}

/**
 * The bytes of samples. An error discards what a stream has buffered, and under `stream.pipeline` what its
 * destination has too. That may be the index of a recording, so the error is delayed until both have
 * drained.
 */
export class SampleStream extends Readable {
  readonly #samples: AsyncIterableIterator<Sample>;
  readonly #destinations = new Set<NodeJS.WritableStream>();

  constructor(samples: AsyncIterableIterator<Sample>) {
    super({ highWaterMark: 0 });
    this.#samples = samples;
  }

  override pipe<T extends NodeJS.WritableStream>(destination: T, options?: { end?: boolean }): T {
    this.#destinations.add(destination);
    return super.pipe(destination, options);
  }

  override unpipe(destination?: NodeJS.WritableStream): this {
    if (destination) this.#destinations.delete(destination);
    else this.#destinations.clear();
    return super.unpipe(destination);
  }

  override _read(): void {
    this.#samples.next().then(
      ({ done, value }: IteratorResult<Sample, undefined>) => {
        if (done) this.push(null);
        // Node would take an empty chunk as a reason to stop reading.
        else if (value.data.length === 0 || Sample.isRewrite(value)) this._read();
        else this.push(value.data);
      },
      async (error: Error) => {
        await Promise.all([...this.#destinations].map(flushed));
        this.destroy(error);
      },
    );
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    void this.#samples.return!();
    done(error);
  }
}
