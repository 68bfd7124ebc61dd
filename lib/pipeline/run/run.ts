// One run of a pipeline, from the call that starts it to its stop.
import type { Condition } from '../../common/condition';
import { GstError } from '../../common/errors';
import { abandonReplies } from '../../core/object/actions';
import { native } from '../../core/runtime/addon';
import type { Job } from '../../core/runtime/binding';
import type { Handle } from '../../core/runtime/handle';
import { resultOf } from '../../core/runtime/mailbox';
import type { SeekResult } from '../../core/runtime/state-binding';
import type { Message } from '../bus/messages';
import { MissingPlugins } from '../bus/missing-plugins';
import { RunEndpoints } from './endpoints';
import { removalsWithin } from './membership';
import { OperationQueue } from './operation-queue';
import { Recordings } from './recordings';
import type { Segment } from './segment';
import { StateDriver } from './state-driver';
import { Stop, STOP_MS } from './stop';
import { StreamSelection } from './streams';

/**
 * - `waiting` for the run before it, or for a removed element, to stop;
 * - `running` while it prerolls, plays or is paused;
 * - `flushing` while a seek is on its way, after which it is running again;
 * - `draining` once `finish` has sent its EOS;
 * - `failing` after an error, while its muxers complete their files;
 * - `stopping`, and at last `stopped`.
 */
export type Phase =
  'waiting' | 'running' | 'flushing' | 'draining' | 'failing' | 'stopping' | 'stopped';

/** What a run needs of its pipeline. */
export interface RunOwner {
  readonly changes: Condition;
  changed(): void;
}

/** The one owner of a run's phase, of its operations and of its outcome. */
export class Run {
  readonly driver: StateDriver;
  readonly queue: OperationQueue;
  readonly endpoints: RunEndpoints;
  readonly streams = new StreamSelection();
  readonly missing = new MissingPlugins();
  readonly #pipeline: Handle;
  readonly #owner: RunOwner;
  #phase: Phase = 'waiting';
  /** The previous run, until this one begins. */
  #previous: Run | undefined;
  #segment: Segment | undefined;
  #hasEos = false;
  /** Set if the run is to stop at EOS: the timeout of that stop, and what to call before it. */
  #atEos: { limitMs: number; calls: (() => void)[] } | undefined;
  #failure: GstError | undefined;
  readonly #failed: Handle[] = [];
  #recordings: Recordings | undefined;
  #stop: Stop | undefined;

  constructor(pipeline: Handle, owner: RunOwner, previous: Run | undefined) {
    this.#pipeline = pipeline;
    this.#owner = owner;
    this.#previous = previous;
    // What is pushed from now on is for this run.
    if (previous?.phase === 'failing') previous.endpoints.stop(false, 'appsrcs');
    this.endpoints = new RunEndpoints(pipeline);
    this.driver = new StateDriver(pipeline, {
      isActive: () => this.#isActive,
      operations: () => this.queue.operations,
      segment: () => this.#segment,
      changed: () => this.#changed(),
      fail: (error) => this.fail(error),
    });
    this.queue = new OperationQueue(this, owner.changes);
  }

  get phase(): Phase {
    return this.#phase;
  }

  /** The run that GStreamer's messages are about: this one, once it has begun. */
  get current(): Run {
    return this.#previous ?? this;
  }

  /** Whether it takes no more operations. */
  get isOver(): boolean {
    return this.#phase === 'failing' || this.#phase === 'stopping' || this.#phase === 'stopped';
  }

  /** Whether all streams have ended, and no seek is about to undo that. */
  get isEnded(): boolean {
    return this.#hasEos && this.#phase !== 'flushing';
  }

  /** The first thing that went wrong. */
  get failure(): GstError | undefined {
    return this.#failure;
  }

  /** The timeout error of an abandoned stop, until that stop does complete. */
  get stuck(): GstError | undefined {
    return this.current.#stop?.stuck;
  }

  /** What the last seek has set playing. */
  get segment(): Segment | undefined {
    return this.#segment;
  }

  /** Begins now, or as soon as nothing in the pipeline is stopping any more. */
  begin(): void {
    if (this.#phase !== 'waiting') return;
    const pipeline = this.#pipeline;
    const isBehind = this.#previous && this.#previous.phase !== 'stopped';
    const obstacle = isBehind ? this.#previous!.stopped() : removalsWithin(pipeline);
    if (obstacle) return void obstacle.then(() => this.begin());
    if (this.stuck) return this.fail(this.stuck);
    this.#previous = undefined;
    this.#phase = 'running';
    this.driver.begin(this.endpoints.begin());
    this.#changed();
  }

  /** Resolves once `isDone`. Rejects if the run fails or is stopped first. */
  async until(isDone: () => boolean, signal?: AbortSignal): Promise<void> {
    await this.#owner.changes.until(() => this.isOver || isDone(), signal);
    // A short stream can end, and be stopped by run(), before play() has heard that it began.
    if (this.isOver) await (this.#hasEos ? this.outcome() : this.rejectAsStopped());
  }

  /** Resolves when it has stopped, whatever the outcome. */
  stopped(signal?: AbortSignal): Promise<void> {
    return this.#owner.changes.until(() => this.#phase === 'stopped', signal);
  }

  /** Resolves when it has stopped. Rejects if it failed, or was cut short by closing. */
  async outcome(): Promise<void> {
    await this.stopped();
    if (this.#failure) throw this.#failure;
  }

  /** Rejects a call that the stop has cancelled, with the run's failure if there is one. */
  async rejectAsStopped(): Promise<never> {
    await this.outcome();
    throw new GstError('state', `${this.#pipeline.name} was stopped before it got there`);
  }

  /** Waits for a seek's job. If the seek succeeds, the endpoints are flushed before new data reaches them. */
  async seek(job: Job<SeekResult>, segment: Segment): Promise<SeekResult> {
    let unused: Segment | undefined = segment;
    const resume = (result?: SeekResult): void => {
      if (this.#phase !== 'flushing') return;
      this.#phase = 'running';
      if (result === 'taken') {
        [unused, this.#segment] = [this.#segment, segment];
        this.driver.sought();
      }
      this.endpoints.resume(result === 'taken');
    };
    this.#phase = 'flushing';
    return await this.driver.flush(job, resume).finally(() => (resume(), unused?.release()));
  }

  /** Sends an EOS behind the data in flight. Gives false if it has to be sent again. */
  drain(): Promise<boolean> {
    this.#phase = 'draining';
    const job = native().finish(this.#pipeline.id, this.#segment?.endLoop() ?? false);
    this.driver.refresh();
    return resultOf(job, { owner: this.#pipeline });
  }

  /** Stops at EOS, or at once if that has been reached. Calls `call` first. `limitMs` is the stop's timeout. */
  stopAtEos(limitMs: number, call?: () => void): void {
    const { limitMs: before = 0, calls = [] } = this.#atEos ?? {};
    this.#atEos = { limitMs: Math.max(before, limitMs), calls: call ? [...calls, call] : calls };
    this.#changed();
  }

  handle(message: Message): void {
    if (message.type === 'error') return this.fail(message.error);
    if (!this.#isActive) return;
    // After a flush, the EOS that was reached before it no longer counts.
    if (message.type === 'eos' || message.type === 'reset-time')
      this.#hasEos = message.type === 'eos';
    this.driver.handle(message);
  }

  /** Records `error` as the outcome, unless the run has already failed. `source` is the failed element. */
  noteFailure(error: GstError, source?: Handle): void {
    if (this.#phase === 'stopped') return;
    if (source) this.#failed.push(source);
    // Errors during the teardown after a requested stop are of no interest.
    const isTeardown = this.isOver && !this.#hasEos && error.cause === undefined;
    if (!isTeardown) this.#failure ??= this.missing.blame(error);
  }

  /** The same, and ends the run. */
  fail(error: GstError): void {
    this.noteFailure(error);
    this.#end();
  }

  /** Stops at once. If the run is already stopping or completing its files, shortens the timeouts. */
  stop(): void {
    this.#end();
    this.current.#recordings?.hurry();
  }

  /** Stops because the pipeline is being closed. Unless EOS was reached, the run fails with `closed`. */
  close(): void {
    this.#end(this.#hasEos ? undefined : this.#pipeline.closedError());
  }

  get #isActive(): boolean {
    return this.#phase !== 'waiting' && !this.isOver;
  }

  #end(reason?: GstError): void {
    this.current.#stop?.hurry();
    if (this.isOver) return;
    const mayHaveRecorded = this.#failure && this.driver.mayHaveData && !this.#hasEos;
    this.#failure ??= reason;
    if (!mayHaveRecorded || !native().mayRecord(this.#pipeline.id))
      return void this.#beginStop(STOP_MS);
    this.#phase = 'failing';
    this.#segment?.endLoop();
    this.#recordings = new Recordings(this.#pipeline, this.#failed);
    void this.#recordings.saved.then(() => this.#beginStop(STOP_MS));
    this.#owner.changed();
  }

  async #beginStop(limitMs: number): Promise<void> {
    const pipeline = this.#pipeline;
    const hasBegun = this.#phase !== 'waiting';
    const hasDrained = this.#hasEos || this.#phase === 'failing';
    this.#phase = 'stopping';
    this.#segment?.release();
    abandonReplies(pipeline, this.#failure?.code === 'closed' ? 'closed' : 'state');
    this.endpoints.stop(hasDrained);
    if (hasBegun) this.#stop = new Stop(pipeline, native().stop(pipeline.id), limitMs);
    this.#owner.changed();
    // A run that never began has only the stop of the one before to wait for.
    await (this.#stop?.settled ?? this.#previous?.stopped())?.catch(
      (error: GstError) => (this.#failure ??= error),
    );
    this.#failure ??= this.stuck;
    this.#phase = 'stopped';
    this.#owner.changed();
  }

  #changed(): void {
    if (!this.#atEos || !this.isEnded || this.isOver) return this.#owner.changed();
    for (const call of this.#atEos.calls) call();
    void this.#beginStop(this.#atEos.limitMs);
  }
}
