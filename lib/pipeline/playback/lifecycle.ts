// Starts and stops a pipeline, any number of times, and settles the promises that wait on it.
import { Condition } from '../../common/condition';
import { GstError } from '../../common/errors';
import { abandonReplies } from '../../core/object/actions';
import { supervisors, type Supervisor } from '../../core/object/listeners';
import { guardOwnWait } from '../../core/object/pending-callbacks';
import { checkNoCallHasEnded } from '../../core/object/webrtc-negotiation';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { keepAlive } from '../../core/runtime/mailbox';
import { handleBehind } from '../../core/runtime/wrappers';
import { openEndpoints, endpointsWithin } from '../app/app-endpoint';
import type { Message, State } from '../bus/messages';
import { noStreamError } from '../linking/delayed-linker';
import { StallMonitor } from '../stalls/stall-monitor';
import { removalsWithin } from './removals';
import { StateDriver } from './state-driver';
import { Stop, STOP_MS } from './stop';

/** What an appsink or appsrc can expect: data `flowing`, none yet, or none any more. */
export type Phase = 'waiting' | 'flowing' | 'stopped';

type Poster = (type: 'error' | 'warning', source: Handle, error: GstError) => void;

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
  /** The stop that GStreamer is working on. */
  #stop: Stop | undefined;
  /** Why that stop was given up, for as long as it has not ended. */
  #abandoned: GstError | undefined;
  readonly stalls: StallMonitor;
  /** Puts a message of our own on the bus. */
  readonly post: Poster;
  /** False for a pipeline that runs only for a reader, which nobody may be reading any more. */
  keepsProcessAlive = true;

  constructor(pipeline: Handle, post: Poster) {
    this.#pipeline = pipeline;
    this.post = post;
    this.stalls = new StallMonitor(pipeline, {
      stalled: () => this.#current?.skipPreroll(),
      warn: (error) => post('warning', pipeline, error),
      fail: (error) => {
        // The run that has stood still may be one that could not yet begin.
        this.#current = this.#run;
        this.fail(error);
      },
    });
    supervisors.set(pipeline, this);
  }

  /** The newest run, if there has been one. */
  get run(): StateDriver | undefined {
    return this.#run;
  }

  /** The run that GStreamer's messages are about. */
  get current(): StateDriver | undefined {
    return this.#current;
  }

  get state(): State {
    return this.#current?.isStopped === false ? this.#current.state : 'null';
  }

  get phase(): Phase {
    const run = this.#run;
    if (run?.stopping) return 'stopped';
    return run && run === this.#current && !run.isSeeking ? 'flowing' : 'waiting';
  }

  /** Whether a run has been asked for, and waits for the one before, or an element, to stop. */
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
    if (last) checkNoCallHasEnded(this.#pipeline);
    const run = new StateDriver(this.#pipeline, {
      changed: () => this.#changed(),
      failed: (error) => this.fail(error),
    });
    this.#run = run;
    this.stalls.timeoutMs = Infinity;
    const begin = (): void => {
      if (run.stopping) return;
      const removals = removalsWithin(this.#pipeline);
      if (removals) return void removals.then(begin);
      this.#current = run;
      if (this.#abandoned) return void this.fail(this.#abandoned);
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
    await this.changes.until(() => run.stopping !== undefined || isDone(), signal);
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

  /** Stops at once. Rejects only if a plugin is stuck. */
  async stop(): Promise<void> {
    const run = this.#run;
    if (!run) return;
    await guardOwnWait(this.#pipeline, this.force(run));
    if (this.#abandoned) throw this.#abandoned;
  }

  /** Stops `run` at once, also if it is stopping at its leisure already. Never rejects. */
  force(run: StateDriver): Promise<void> {
    this.#stop?.force();
    return run.stopping ?? this.#beginStop(run, STOP_MS);
  }

  close(): Promise<void> {
    const run = this.#run;
    if (run && !run.stopping && !run.isEnded) run.failure = this.#pipeline.closedError();
    const release = (): void => {
      this.#pipeline.close();
      this.changes.notify();
    };
    if (run && !run.isStopped) return (this.#closing ??= this.stop().finally(release));
    this.#closing ??= Promise.resolve();
    release();
    return this.#closing;
  }

  fail(error: GstError): boolean {
    const run = this.#current;
    if (!run || run.isStopped) return false;
    // What goes wrong on the way down from a stop that was asked for is of no interest.
    const isTeardown = run.stopping && !run.isEnded && error.cause === undefined;
    if (!isTeardown) run.failure ??= run.missing.blame(error);
    if (run === this.#run) void this.force(run);
    return true;
  }

  /** The same for a failure that no element has posted, so that it is on the bus too. */
  failFrom(source: Handle, error: GstError): boolean {
    const run = this.#current;
    const isFirst = run !== undefined && !run.stopping;
    const isRunning = this.fail(error);
    if (isFirst) this.post('error', source, run.failure ?? error);
    return isRunning;
  }

  handle(message: Message): void {
    if (message.type === 'error') this.fail(message.error);
    // GStreamer only warns of this, and then waits for ever for the stream that will not come.
    if (message.type === 'warning' && message.error.code === 'delayed-link') {
      const { debug } = message.error;
      const target = /.* to .* named (.*)/s.exec(debug ?? '')?.[1] ?? 'one of its links';
      this.fail(noStreamError(handleBehind(message.source)!, target, debug));
    }
    if (message.type === 'buffering') this.stalls.moved();
    this.#current?.handle(message);
    this.changes.notify();
  }

  /** Stops `run` when its streams have ended, which may be now, and gives that stop `limitMs`. */
  stopAtEnd(run: StateDriver, limitMs: number): void {
    run.endStopMs = Math.max(run.endStopMs ?? 0, limitMs);
    this.#changed();
  }

  wakeEndpoints(): void {
    for (const endpoint of endpointsWithin(this.#pipeline)) endpoint.wake();
  }

  #beginStop(run: StateDriver, limitMs: number): Promise<void> {
    const pipeline = this.#pipeline;
    const endpoints = endpointsWithin(pipeline);
    run.abandon();
    abandonReplies(pipeline, run.failure?.code === 'closed' ? 'closed' : 'state');
    run.endpoints = endpoints;
    for (const endpoint of endpoints) endpoint.stopped(run.isEnded);
    // A run that never began has only the stop of the one before to wait for.
    const stop = (this.#stop ??= new Stop(pipeline, native().stop(pipeline.id), limitMs));
    void stop.ended.then(() => (this.#stop = this.#abandoned = undefined));
    run.stopping = stop.settled
      .then(
        () => stop.ended,
        (error: GstError) => {
          if (error.code === 'timeout') this.#abandoned = error;
          run.failure ??= error;
        },
      )
      .then(() => {
        run.isStopped = true;
        this.#changed();
      });
    this.#changed();
    return run.stopping;
  }

  #changed(): void {
    const run = this.#run!;
    const isEnded = run.isEnded && !run.isSeeking;
    if (isEnded && run.endStopMs !== undefined && !run.stopping) {
      for (const call of run.beforeEnd.splice(0)) call();
      return void this.#beginStop(run, run.endStopMs);
    }
    keepAlive(this, this.keepsProcessAlive && !run.stopping && !(isEnded && run.isSteady));
    const hasItsTurn = run === this.#current || this.#current?.isStopped !== false;
    this.stalls.watch(hasItsTurn && !run.stopping && !isEnded && !run.isAtRest);
    this.changes.notify();
  }
}
