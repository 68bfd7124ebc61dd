import { untilAborted, type WaitOptions } from '../common/abort';
import {
  checkBoolean,
  checkFunction,
  checkOptions,
  checkSignal,
  checkTimeout,
  outOfRange,
  wrongType,
} from '../common/check';
import { checkOptionalTime, checkTime, type Time } from '../common/time';
import { guardOwnWait, isDispensable } from '../core/object/pending-callbacks';
import { native } from '../core/runtime/addon';
import type { Handle } from '../core/runtime/handle';
import { registerClass } from '../core/runtime/wrappers';
import { Bin, handleFor } from './bin';
import { Bus } from './bus/bus';
import type { State } from './bus/messages';
import { toDot } from './linking/dot';
import { finish } from './playback/finish';
import { PipelineLifecycle } from './playback/lifecycle';
import type { Progress } from './playback/progress';
import { runToEnd } from './playback/run';
import { seek } from './playback/seek';
import { diagnose, type Diagnosis } from './stalls/diagnosis';

const FINISH_TIMEOUT_MS = 10_000;
/** Beyond this, the times that GStreamer scales by the rate overflow. */
const MAX_RATE = 1e6;

/** For `Pipeline.run`. */
export interface RunOptions {
  /** Stops the pipeline, and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called ten times a second, and once more at the end. */
  onProgress?: (progress: Progress) => unknown;
  /** Stops the pipeline, and rejects with `stalled`, when no data has moved for this long. */
  stallTimeoutMs?: number;
}

/** For `Pipeline.seek`. */
export interface SeekOptions extends WaitOptions {
  /** Lands on the very time, even where the stream's index is rough. May be slower. */
  accurate?: boolean;
  /** 1 by default. A negative rate plays backwards, from the time given down to `stop`. */
  rate?: number;
  /** Where the stream is to end. */
  stop?: Time | null;
}

function checkRate(rate: unknown): number {
  if (typeof rate !== 'number') throw wrongType('rate', 'a number', rate);
  if (Math.abs(rate) >= 1 / MAX_RATE && Math.abs(rate) <= MAX_RATE) return rate;
  throw outOfRange('rate', `a number whose size is from ${1 / MAX_RATE} to ${MAX_RATE}`, rate);
}

/** A top-level bin, with a clock and a bus, that can play. */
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

  /** Starts or resumes. Waits for the sinks to get data, unless it comes live or from an appsrc. */
  play(options?: WaitOptions): Promise<void> {
    return this.#goTo(true, options);
  }

  /** Pauses, or from a stop gets ready to play, after which the duration is known. */
  pause(options?: WaitOptions): Promise<void> {
    return this.#goTo(false, options);
  }

  /** Moves to `time`, and resolves when data from there has arrived. A stopped pipeline is paused. */
  async seek(time: Time, options?: SeekOptions): Promise<void> {
    const given = checkOptions(options, ['accurate', 'rate', 'stop', 'signal']);
    const from = checkTime('time', time);
    const to = checkOptionalTime('stop', given.stop);
    const rate = checkRate(given.rate ?? 1);
    const accurate = checkBoolean('accurate', given.accurate ?? false);
    const [start, stop] = rate > 0 ? [from, to] : [to ?? 0n, from];
    if (stop !== null && stop < start) {
      throw outOfRange(
        'stop',
        `a time ${rate > 0 ? 'after' : 'before'} the seek's own`,
        given.stop,
      );
    }
    const signal = checkSignal(given.signal);
    const seeking = seek(this.#handle, this.#lifecycle, { start, stop, rate, accurate }, signal);
    await guardOwnWait(this.#handle, untilAborted(seeking, signal), { isCutAtOnce: isDispensable });
  }

  /** Plays to the end, and stops. Also resolves if `stop()` or `finish()` ends it sooner. */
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
   */
  async finish(options?: { timeoutMs?: number }): Promise<void> {
    const { timeoutMs = FINISH_TIMEOUT_MS } = checkOptions(options, ['timeoutMs']);
    if (this.#handle.isClosed) throw this.#handle.closedError();
    const ms = checkTimeout('timeoutMs', timeoutMs);
    await guardOwnWait(this.#handle, finish(this.#handle, this.#lifecycle, ms));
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

  async #goTo(playing: boolean, options: WaitOptions | undefined): Promise<void> {
    const signal = checkSignal(checkOptions(options, ['signal']).signal);
    signal?.throwIfAborted();
    const run = this.#lifecycle.start();
    run.want(playing);
    const arrival = this.#lifecycle.until(run, () => run.isSteady, signal);
    await guardOwnWait(this.#handle, arrival, playing ? {} : { isCutAtOnce: isDispensable });
  }
}

registerClass('Pipeline', Pipeline);
