import { untilAborted, type WaitOptions } from '../common/abort';
import {
  checkFunction,
  checkInteger,
  checkOptions,
  checkSignal,
  checkTimeout,
} from '../common/check';
import { GstError } from '../common/errors';
import { INT_MAX } from '../common/ranges';
import { checkOptionalTime, type Time } from '../common/time';
import { guardOwnWait, isDispensable } from '../core/object/pending-callbacks';
import { native } from '../core/runtime/addon';
import type { Handle } from '../core/runtime/handle';
import { adoptOptional, checkObject, registerClass } from '../core/runtime/wrappers';
import { Bin, handleFor } from './bin';
import { Bus } from './bus/bus';
import type { State } from './bus/messages';
import type { Clock } from './clock';
import { toDot } from './linking/dot';
import { finish } from './run/finish';
import { PipelineLifecycle } from './run/lifecycle';
import type { Progress } from './run/progress';
import type { Run } from './run/run';
import { runToEnd } from './run/run-to-end';
import { seek, seekInPlace } from './run/seek';
import { checkRate, checkSeek, type SeekOptions } from './run/seek-options';
import { step } from './run/step';
import { StreamSelection, type Stream } from './run/streams';
import { diagnose, type Diagnosis } from './stalls/diagnosis';

const FINISH_TIMEOUT_MS = 10_000;

/** For `Pipeline.run`. */
export interface RunOptions {
  /** Stops the pipeline, and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called ten times a second, and once more at the end. */
  onProgress?: (progress: Progress) => unknown;
  /** Stops the pipeline, and rejects with `stalled`, when no data has moved for this long. */
  stallTimeoutMs?: number;
}

const signalOf = (options: WaitOptions | undefined): AbortSignal | undefined =>
  checkSignal(checkOptions(options, ['signal']).signal);

/**
 * A top-level bin, with a clock and a bus, that can play.
 *
 * @example
 * ```ts
 * import { make, Pipeline } from 'gst-node';
 *
 * const source = make('audiotestsrc', { 'num-buffers': 50 });
 * const encoder = make('wavenc');
 * const sink = make('filesink', { location: 'tone.wav' });
 * await using pipeline = new Pipeline().add(source, encoder, sink);
 * source.link(encoder).link(sink);
 * await pipeline.run();
 * ```
 */
export class Pipeline extends Bin implements AsyncDisposable {
  readonly #handle: Handle;
  readonly #lifecycle: PipelineLifecycle;
  readonly #bus: Bus;
  /** The last answers, for when a stream holds a query up. */
  #position: bigint | null = null;
  #duration: bigint | null = null;

  /** An empty pipeline. */
  constructor(name?: string);
  /** @internal */
  constructor(handle: Handle);
  constructor(name?: string | Handle) {
    const handle = handleFor('pipeline', name);
    super(handle);
    this.#handle = handle;
    this.#lifecycle = new PipelineLifecycle(handle, (...message) =>
      Bus.post(this.#bus, ...message),
    );
    this.#bus = new Bus(handle, this.#lifecycle);
  }

  /** Its messages. */
  get bus(): Bus {
    return this.#bus;
  }

  /** The last state that it reached. */
  get state(): State {
    return this.#lifecycle.state;
  }

  /** Where playback is, in nanoseconds. */
  get position(): bigint | null {
    const position = native().positionOf(this.#handle.id);
    return position === undefined ? this.#position : (this.#position = position);
  }

  /** How long the stream is, in nanoseconds. */
  get duration(): bigint | null {
    const duration = native().durationOf(this.#handle.id);
    return duration === undefined ? this.#duration : (this.#duration = duration);
  }

  /** The tracks that playbin3, decodebin3 and the like have found. None while it is stopped. */
  get streams(): Stream[] {
    if (this.#handle.isClosed) throw this.#handle.closedError();
    return this.#run?.streams.streams ?? [];
  }

  /** The clock that it was given, or has chosen to play by. */
  get clock(): Clock | null {
    const [clock] = native().timingOf(this.#handle.id);
    return (adoptOptional(clock, this.#handle)?.wrapper as Clock | undefined) ?? null;
  }

  /** The time on its clock at which running time was zero. Null until it plays, unless it was given. */
  get baseTime(): bigint | null {
    const [clock, baseTime, startTime] = native().timingOf(this.#handle.id);
    return startTime === null || (clock !== 0 && this.#run?.driver.hasPlayed) ? baseTime : null;
  }

  /** How long it has played since its start or the last seek, in nanoseconds. Null while stopped. */
  get runningTime(): bigint | null {
    const [id, baseTime, startTime] = native().timingOf(this.#handle.id);
    const clock = adoptOptional(id, this.#handle);
    if (!this.#run) return null;
    const isTicking = startTime === null || native().stateOf(this.#handle.id)[0] === 'playing';
    return isTicking && clock ? native().timeOf(clock.id) - baseTime : startTime;
  }

  /**
   * Has it play by `clock`, or with null by one of its own choice. Pipelines that are also given the
   * same `baseTime` have the same running time, whenever they start. For before it plays.
   */
  useClock(clock: Clock | null, options?: { baseTime?: Time | null }): this {
    const id = clock === null ? null : checkObject('clock', clock, 'GstClock').id;
    const baseTime = checkOptionalTime('baseTime', checkOptions(options, ['baseTime']).baseTime);
    if (id === null && baseTime !== null)
      throw new TypeError('Expected a clock for baseTime to be a time on, got null');
    if (this.#run?.driver.hasPlayed)
      throw new GstError('state', `${this.name} has begun to play. Stop it to change its clock`);
    native().useClock(this.#handle.id, id, baseTime);
    return this;
  }

  /**
   * Starts or resumes. Waits for the sinks to get data, unless it comes live or from an appsrc.
   *
   * @throws `GstError` with the code of an error on the bus, such as `resource/not-found`.
   * @throws `GstError` `state` if it is stopped first.
   */
  play(options?: WaitOptions): Promise<void> {
    return this.#goTo('playing', options);
  }

  /** Pauses, or from a stop gets ready to play, after which the duration is known. */
  pause(options?: WaitOptions): Promise<void> {
    return this.#goTo('paused', options);
  }

  /**
   * Moves to `time`, and resolves when data from there has arrived. A stopped pipeline is paused.
   *
   * @throws `GstError` `core/seek` if the stream refuses, or has nothing there.
   *
   * @example
   * ```ts
   * import { launch, toSeconds } from 'gst-node';
   *
   * await using pipeline = launch('filesrc location=in.webm ! decodebin ! videoconvert ! fakesink');
   * await pipeline.seek(1, { accurate: true });
   * toSeconds(pipeline.position); // => 1
   * ```
   */
  async seek(time: Time, options?: SeekOptions): Promise<void> {
    const given = checkOptions(options, ['accurate', 'snap', 'rate', 'stop', 'loop', 'signal']);
    const [request, signal] = [checkSeek(time, given), checkSignal(given.signal)];
    await this.#awaitFlush(seek(this.#handle, this.#start(signal), request, signal), signal);
  }

  /** Plays on from where it is at another speed, or backwards. A `stop` or a loop still holds. */
  async setRate(rate: number, options?: WaitOptions): Promise<void> {
    const [checked, signal] = [checkRate(rate), signalOf(options)];
    await this.#awaitFlush(seekInPlace(this.#handle, this.#start(signal), checked, signal), signal);
  }

  /** Pauses, and moves on by video frames, or with no video by buffers. It stops short at the end. */
  async step(frames = 1, options?: WaitOptions): Promise<void> {
    const [count, signal] = [checkInteger('frames', frames, 1, INT_MAX), signalOf(options)];
    await this.#awaitFlush(step(this.#handle, this.#start(signal), count, signal), signal);
  }

  /** Plays these of `streams` from now on, and no others. */
  async selectStreams(ids: readonly string[]): Promise<void> {
    if (this.#handle.isClosed) throw this.#handle.closedError();
    const run = this.#run;
    const types = (): string =>
      String(this.streams.flatMap(({ type, selected }) => (selected ? type : [])).sort());
    const before = types();
    await guardOwnWait(this.#handle, (run?.streams ?? new StreamSelection()).select(ids));
    // A flush must not happen while a sink is being removed or set up.
    if (!run?.driver.isAtRest || run.isOver || run.driver.isLive || types() !== before) return;
    // The prerolled data is from the old streams. If no seek can replace it, it is played first.
    const seeking = seekInPlace(this.#handle, run, undefined, undefined);
    await this.#awaitFlush(seeking, undefined).catch((error: GstError) => {
      if (error.code !== 'core/seek' || run.failure) throw error;
    });
  }

  /**
   * Plays to the end, and stops. Also resolves if `stop()` or `finish()` ends it sooner.
   *
   * @throws `GstError` with the code of an error on the bus, such as `resource/not-found`.
   * @throws `GstError` `stalled`, if `stallTimeoutMs` is given.
   *
   * @example
   * ```ts
   * import { launch } from 'gst-node';
   *
   * await using pipeline = launch('filesrc location=in.webm ! decodebin ! videoconvert ! fakesink');
   * await pipeline.run({
   *   signal: AbortSignal.timeout(60_000),
   *   onProgress: ({ fraction }) => console.log(fraction),
   * });
   * ```
   */
  run(options?: RunOptions): Promise<void> {
    // Not an async function, since runToEnd has to know the promise that the caller gets.
    try {
      const given = checkOptions(options, ['signal', 'onProgress', 'stallTimeoutMs']);
      const { onProgress, stallTimeoutMs: ms } = given;
      if (onProgress !== undefined) checkFunction('onProgress', onProgress);
      const stallTimeoutMs = ms === undefined ? Infinity : checkTimeout('stallTimeoutMs', ms, 1);
      const signal = checkSignal(given.signal);
      return runToEnd(this.#handle, this.#lifecycle, { signal, onProgress, stallTimeoutMs });
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  /**
   * Ends the streams, lets them drain so that files are complete, and stops. After `timeoutMs`, ten
   * seconds by default, it stops anyway and rejects with `timeout`.
   *
   * @example
   * ```ts
   * import { launch } from 'gst-node';
   * import { setTimeout } from 'node:timers/promises';
   *
   * await using pipeline = launch('audiotestsrc is-live=true ! wavenc ! filesink location=take.wav');
   * await pipeline.play();
   * await setTimeout(200);
   * await pipeline.finish();
   * ```
   */
  async finish(options?: { timeoutMs?: number }): Promise<void> {
    const { timeoutMs = FINISH_TIMEOUT_MS } = checkOptions(options, ['timeoutMs']);
    if (this.#handle.isClosed) throw this.#handle.closedError();
    const ms = checkTimeout('timeoutMs', timeoutMs);
    const { run } = this.#lifecycle;
    if (this.#run) this.#lifecycle.warnOfUnlinkedSinks();
    if (run) await guardOwnWait(this.#handle, finish(this.#handle, run, ms));
  }

  /**
   * Stops at once, dropping what is on its way. It can play again, from the start. Rejects with
   * `timeout` if a plugin is stuck.
   */
  async stop(): Promise<void> {
    await this.#lifecycle.stop();
  }

  /** Stops, and frees the pipeline and all that is in it. May be called again. */
  async close(): Promise<void> {
    await this.#lifecycle.close();
  }

  /** What each element is waiting for and what each queue holds, now. */
  diagnose(): Diagnosis {
    return diagnose(this.#handle);
  }

  /** The pipeline as it is now, in Graphviz's language. */
  toDot(): string {
    return toDot(this.#handle);
  }

  /** The same as `close()`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Closes without waiting. */
  override [Symbol.dispose](): void {
    this.#lifecycle.close().catch(() => {});
  }

  /** The run that is under way. */
  get #run(): Run | undefined {
    const { run } = this.#lifecycle;
    return run?.isOver ? undefined : run;
  }

  #start(signal: AbortSignal | undefined): Run {
    signal?.throwIfAborted();
    return this.#lifecycle.start();
  }

  #awaitFlush(work: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
    return guardOwnWait(this.#handle, untilAborted(work, signal), { isCutAtOnce: isDispensable });
  }

  async #goTo(state: 'paused' | 'playing', options: WaitOptions | undefined): Promise<void> {
    const signal = signalOf(options);
    const run = this.#start(signal);
    run.driver.want(state);
    const arrival = run.until(() => run.driver.isSteady, signal);
    await guardOwnWait(
      this.#handle,
      arrival,
      state === 'playing' ? {} : { isCutAtOnce: isDispensable },
    );
  }
}

registerClass('Pipeline', Pipeline);
