// What all jobs share: one signal for every way of failing, and one place that frees what they hold.
import { setMaxListeners } from 'node:events';

import { untilAborted } from '../common/abort';
import { GstError, make, Pipeline, type Element, type ValueInput } from '../index';

/** The settings of one of the plugin's elements. What is undefined is left out. */
export type Settings = Record<string, ValueInput | undefined>;

/** Settings as a structure, which is also the form of each item in a list of them. */
export const structureOf = (settings: Settings): ValueInput => ({
  name: 'settings',
  fields: Object.fromEntries(
    Object.entries(settings).filter(([, value]) => value !== undefined),
  ) as ValueInput,
});

/** One call of `transcode` or the like, from its start until all its resources are freed. */
export class Job {
  /** Runs `work`, and then frees the job's resources. Of several failures, the first is thrown. */
  static async run<T>(signal: AbortSignal | undefined, work: (job: Job) => Promise<T>): Promise<T> {
    const job = new Job(signal);
    try {
      return await work(job);
    } catch (error) {
      throw job.fail(error);
    } finally {
      await job.close();
    }
  }

  readonly #failure = new AbortController();
  readonly #cleanups: (() => unknown)[] = [];
  /** The prefix of each element's error messages, by element name. */
  readonly #subjects = new Map<string, string>();
  #closing: Promise<void> | undefined;

  constructor(signal: AbortSignal | undefined) {
    // Every track may add an abort listener.
    setMaxListeners(0, this.signal);
    const abort = (): void => this.#failure.abort(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    this.defer(() => signal?.removeEventListener('abort', abort));
  }

  /** Aborted when the job has failed, has been aborted or is over. Its reason is what to throw. */
  get signal(): AbortSignal {
    return this.#failure.signal;
  }

  /** Aborts every wait of the job. Returns its first failure, since later ones are only consequences. */
  fail(error: unknown): unknown {
    this.#failure.abort(this.#explain(error));
    return this.signal.reason;
  }

  /** The outcome of `work`, unless the job ends first. */
  wait<T>(work: T | PromiseLike<T>): Promise<T> {
    return untilAborted(work, this.signal);
  }

  /** Runs a listener that a plugin thread blocks on. On failure, fails the job and returns `otherwise`. */
  answer<T>(work: () => T | PromiseLike<T>, otherwise: T): Promise<T> {
    return this.wait((async () => await work())()).catch((error: unknown) => {
      this.fail(error);
      return otherwise;
    });
  }

  /** Registers `cleanup` to run when the job closes. Cleanups run in reverse order. */
  defer(cleanup: () => unknown): void {
    if (this.#closing) void this.#closing.finally(cleanup).catch(() => {});
    else this.#cleanups.push(cleanup);
  }

  /** A pipeline that fails the job if it fails, and is closed with it. */
  own(pipeline = new Pipeline()): Pipeline {
    this.defer(() => pipeline.close());
    this.signal.throwIfAborted();
    pipeline.bus.on('error', ({ error }) => void this.fail(error));
    return pipeline;
  }

  /** Makes one of the plugin's elements. `subject` prefixes its errors, such as "Cannot read a.mp4". */
  make(factory: string, subject: string, settings: Settings): Element {
    const element: Element = make(factory, { settings: structureOf(settings) });
    this.#subjects.set(element.name, subject);
    return element;
  }

  /** Frees the job's resources. Safe to call more than once. */
  close(): Promise<void> {
    this.#failure.abort(new GstError('closed', 'The job has ended'));
    return (this.#closing ??= this.#cleanups.reduceRight<Promise<void>>(
      (before, cleanup) => before.finally(cleanup),
      Promise.resolve(),
    ));
  }

  #explain(error: unknown): unknown {
    const subject = error instanceof GstError && this.#subjects.get(error.element ?? '');
    if (!subject) return error;
    const { code, message, element } = error;
    const problem = message.slice(`${element}: `.length);
    // GStreamer has no error code for an exceeded limit, so the plugin uses `library/settings`.
    return new GstError(code === 'library/settings' ? 'limit' : code, `${subject}: ${problem}`);
  }
}
