// Starts and stops a pipeline, any number of times, and settles the promises that wait on it.
import { Condition } from '../../common/condition';
import { GstError } from '../../common/errors';
import { supervisors, type Supervisor } from '../../core/object/listeners';
import { guardAgainstListeners, cancelWaits } from '../../core/object/pending-callbacks';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { keepAlive, resultOf } from '../../core/runtime/mailbox';
import { handleBehind } from '../../core/runtime/wrappers';
import { openEndpoints, endpointsWithin } from '../app/app-endpoint';
import { blameMissingPlugins } from '../bus/failures';
import type { Message, State } from '../bus/messages';
import { noStreamError } from '../linking/delayed-linker';
import { StateDriver } from './state-driver';

/** What an appsink or appsrc can expect: data `flowing`, none yet, or none any more. */
export type Phase = 'waiting' | 'flowing' | 'stopped';

/** The life of one pipeline. */
export class PipelineLifecycle implements Supervisor {
  /** Notified at every change, and every message. */
  readonly changes = new Condition();
  readonly #pipeline: Handle;
  /** The newest run. */
  #run: StateDriver | undefined;
  /** The run that GStreamer is in, which is an older one until that has stopped. */
  #current: StateDriver | undefined;
  #closing: Promise<void> | undefined;

  constructor(pipeline: Handle) {
    this.#pipeline = pipeline;
    supervisors.set(pipeline, this);
  }

  /** The newest run, if there has been one. */
  get run(): StateDriver | undefined {
    return this.#run;
  }

  get state(): State {
    return this.#current?.isStopped === false ? this.#current.state : 'null';
  }

  get phase(): Phase {
    const run = this.#run;
    if (run?.stopping) return 'stopped';
    return run && run === this.#current && !run.isSeeking ? 'flowing' : 'waiting';
  }

  /** Whether a run has been asked for, and waits for the one before to stop. */
  get isRestarting(): boolean {
    return this.#run !== this.#current;
  }

  /** What ended the newest run. It stands until the next start. */
  get failure(): GstError | undefined {
    return this.#run?.failure;
  }

  /** Whether no more messages are to be expected. */
  get isFinished(): boolean {
    const run = this.#run;
    if (!run) return this.#closing !== undefined;
    return run.stopping ? run.isStopped : run.isEnded && !run.isSeeking;
  }

  /** The run that is under way, begun now if there is none. */
  start(): StateDriver {
    if (this.#closing) throw this.#pipeline.closedError();
    const last = this.#run;
    if (last && !last.stopping) return last;
    const run = new StateDriver(this.#pipeline, {
      changed: () => this.#changed(),
      failed: (error) => this.fail(error),
    });
    this.#run = run;
    const begin = (): void => {
      if (run.stopping) return;
      this.#current = run;
      const isFedByApp = openEndpoints(this.#pipeline).some((endpoint) => endpoint.feeds);
      for (const endpoint of endpointsWithin(this.#pipeline)) endpoint.reset();
      run.begin(isFedByApp);
      this.wakeEndpoints();
    };
    if (last && !last.isStopped) void last.stopping!.then(begin);
    else begin();
    this.#changed();
    return run;
  }

  /** Resolves once `isDone`. Rejects if `run` fails or is stopped first. */
  async until(run: StateDriver, isDone: () => boolean, signal?: AbortSignal): Promise<void> {
    const arrival = this.changes.until(() => run.stopping !== undefined || isDone(), signal);
    await guardAgainstListeners(this.#pipeline, arrival);
    if (!run.stopping) return;
    await this.outcome(run);
    // A short stream can end, and be stopped by run(), before play() has heard that it began.
    if (run.isEnded) return;
    throw new GstError('state', `${this.#pipeline.name} was stopped before it got there`);
  }

  /** Resolves when `run` has stopped. Rejects if it failed, or was cut short by closing. */
  async outcome(run: StateDriver): Promise<void> {
    await this.changes.until(() => run.isStopped);
    if (run.failure) throw run.failure;
  }

  stop(): Promise<void> {
    const run = this.#run;
    if (!run) return Promise.resolve();
    if (run.stopping) return run.stopping;
    const pipeline = this.#pipeline;
    run.abandon();
    for (const endpoint of endpointsWithin(pipeline)) endpoint.stopped(run.isEnded);
    run.stopping = cancelWaits(pipeline, resultOf(native().stop(pipeline.id)))
      .then(undefined, (error: GstError) => (run.failure ??= error))
      .then(() => {
        run.isStopped = true;
        this.#changed();
      });
    this.#changed();
    return run.stopping;
  }

  close(): Promise<void> {
    const run = this.#run;
    if (run && !run.stopping && !run.isEnded) run.failure = this.#pipeline.closedError();
    const release = (): void => {
      this.#pipeline.close();
      this.changes.notify();
    };
    if (run && !run.isStopped) return (this.#closing ??= this.stop().then(release));
    this.#closing ??= Promise.resolve();
    release();
    return this.#closing;
  }

  fail(error: GstError): boolean {
    const run = this.#current;
    if (!run || run.isStopped) return false;
    // What goes wrong on the way down from a stop that was asked for is of no interest.
    const isTeardown = run.stopping && !run.isEnded && error.cause === undefined;
    if (!isTeardown) run.failure ??= blameMissingPlugins(error, run.missing);
    if (run === this.#run) void this.stop();
    return true;
  }

  /** Completes a message with what came before it. */
  review(message: Message): Message {
    const missing = this.#current?.missing;
    if (message.type === 'element' && message.name === 'missing-plugin') {
      missing?.add(message.fields.name as string);
    }
    if (message.type !== 'error' || !missing) return message;
    const error = blameMissingPlugins(message.error, missing);
    if (error !== message.error) missing.clear();
    return { ...message, error };
  }

  handle(message: Message): void {
    if (message.type === 'error') this.fail(message.error);
    // GStreamer only warns of this, and then waits for ever for the stream that will not come.
    if (message.type === 'warning' && message.error.code === 'delayed-link') {
      const { debug } = message.error;
      const target = /.* to .* named (.*)/s.exec(debug ?? '')?.[1] ?? 'one of its links';
      this.fail(noStreamError(handleBehind(message.source)!, target, debug));
    }
    this.#current?.handle(message);
    this.changes.notify();
  }

  /** Stops `run` when its streams have ended, which may be now. */
  stopAtEnd(run: StateDriver): void {
    run.stopsAtEnd = true;
    this.#changed();
  }

  wakeEndpoints(): void {
    for (const endpoint of endpointsWithin(this.#pipeline)) endpoint.wake();
  }

  #changed(): void {
    const run = this.#run!;
    const isEnded = run.isEnded && !run.isSeeking;
    if (isEnded && run.stopsAtEnd && !run.stopping) {
      for (const call of run.beforeEnd.splice(0)) call();
      if (run === this.#run) void this.stop();
      return;
    }
    keepAlive(this, !run.stopping && !(isEnded && run.isSteady));
    this.changes.notify();
  }
}
