// Gets a pipeline to the state that is wanted, by way of PAUSED as gst-launch does: it plays only
// once the sinks have prerolled and buffering is done.
import { GstError } from '../../common/errors';
import { whileFlushing } from '../../core/object/pending-callbacks';
import { native } from '../../core/runtime/addon';
import type { Job } from '../../core/runtime/binding';
import type { Handle } from '../../core/runtime/handle';
import { resultOf } from '../../core/runtime/mailbox';
import type { Message, State } from '../bus/messages';
import type { Operation } from './operation-queue';
import type { Segment } from './segment';

/** What a driver asks and tells its run. */
export interface DriverOwner {
  /** Whether anything may be asked of GStreamer. */
  isActive(): boolean;
  /** The queued operations. The first is under way. */
  operations(): Operation[];
  /** What the last seek has set playing. */
  segment(): Segment | undefined;
  changed(): void;
  fail(error: GstError): void;
}

/** Drives a pipeline between PAUSED and PLAYING, for one run. */
export class StateDriver {
  readonly #pipeline: Handle;
  readonly #owner: DriverOwner;
  #wanted: 'paused' | 'playing' = 'paused';
  /** What GStreamer was last asked for, and what it last reached. */
  #asked: State = 'null';
  #reached: State = 'null';
  #jobs = 0;
  /** A live source gives no data while paused, and an appsrc none until play() has resolved. */
  #source: 'ordinary' | 'appsrc' | 'live' = 'ordinary';
  /** Sinks whose preroll was `skipped` would ask for one again on the way to PLAYING. */
  #preroll: 'first' | 'done' | 'skipped' = 'first';
  #bufferedPercent = 100;
  #isSettled = false;
  #hasPlayed = false;

  constructor(pipeline: Handle, owner: DriverOwner) {
    this.#pipeline = pipeline;
    this.#owner = owner;
  }

  /** The last state that was reached. */
  get state(): State {
    return this.#reached;
  }

  /** Whether no state change is under way, not even in sinks that have yet to get data. */
  get isSettled(): boolean {
    return this.#isSettled;
  }

  /** Whether data may be on its way to be recorded. An encoder can hold seconds of it during the preroll. */
  get mayHaveData(): boolean {
    return this.#hasPlayed || (this.wantsToPlay && this.#asked !== 'null' && !this.#mustSeek);
  }

  /** Whether a sink may have rendered something. */
  get hasPlayed(): boolean {
    return this.#hasPlayed;
  }

  /** Whether GStreamer has yet to come back from a state change, a seek or a step. */
  get isChanging(): boolean {
    return this.#jobs > 0;
  }

  /** Whether its elements have left the stopped state. */
  get isStarted(): boolean {
    return this.#reached !== 'null' || (this.#asked !== 'null' && !this.isChanging);
  }

  /** Whether the sinks have data, as far as that can be waited for. */
  get isPrerolled(): boolean {
    return this.isStarted && !this.isChanging && (this.#isSettled || this.#source !== 'ordinary');
  }

  /** Whether the pipeline is as near as it can get to what was asked. */
  get isSteady(): boolean {
    return this.isPrerolled && (this.#asked === this.#wanted || this.#source !== 'ordinary');
  }

  /** Whether it is paused because that was asked for. */
  get isAtRest(): boolean {
    return !this.wantsToPlay && this.isSteady;
  }

  get isLive(): boolean {
    return this.#source === 'live';
  }

  get wantsToPlay(): boolean {
    return this.#wanted === 'playing';
  }

  begin(isFedByApp: boolean): void {
    if (isFedByApp) this.#source = 'appsrc';
    this.holdThisTurn();
  }

  /** Defers state changes until the caller's synchronous code is done, since it may have links yet to make. */
  holdThisTurn(): void {
    this.#jobs++;
    queueMicrotask(() => this.#endJob());
  }

  want(state: 'paused' | 'playing'): void {
    this.#wanted = state;
    this.#steer();
  }

  /**
   * Called at a stall. Once data has flowed, a sink may be unable to preroll until the others play: a sink
   * with sync=false is a whole queue ahead of them, and a new branch has had no data. In the first preroll
   * only the unlinked sinks are skipped, and any other stall is left for the user to fix.
   */
  skipPreroll(): void {
    if (!this.#owner.isActive()) return;
    native().skipUnlinkedSinks(this.#pipeline.id);
    if (this.#preroll === 'first' || this.#isSettled) return;
    this.#preroll = 'skipped';
    native().skipPreroll(this.#pipeline.id);
  }

  /** Waits for the job of a seek or a step, after which the sinks preroll again. */
  async flush<Result>(job: Job<Result>, onResult: (result: Result) => void): Promise<Result> {
    this.#beginJob();
    try {
      const result = await whileFlushing(this.#pipeline, resultOf(job, { owner: this.#pipeline }));
      onResult(result);
      return result;
    } finally {
      this.#endJob();
    }
  }

  /** A seek succeeded, so every sink gets data again. */
  sought(): void {
    if (this.#preroll === 'skipped') this.#preroll = 'done';
  }

  /** A step has had the sinks render a frame. */
  stepped(): void {
    this.#hasPlayed = true;
  }

  handle(message: Message): void {
    switch (message.type) {
      case 'buffering':
        this.#bufferedPercent = message.percent;
        break;
      case 'latency':
        native().recalculateLatency(this.#pipeline.id);
        break;
      // A new clock is chosen on the way from PAUSED to PLAYING.
      case 'clock-lost':
        if (this.#asked === 'playing') this.#ask('paused');
        break;
      case 'request-state': {
        const state = message.fields['new-state'];
        if (state === 'playing' || state === 'paused') this.#wanted = state;
        break;
      }
      case 'eos':
      case 'reset-time':
      case 'state-changed':
      case 'async-done':
        break;
      default:
        return;
    }
    this.refresh();
  }

  /** Looks at where GStreamer has got to, and asks for what comes next. */
  refresh(): void {
    if (this.#owner.isActive() && !this.isChanging) {
      const [current, pending] = native().stateOf(this.#pipeline.id);
      this.#isSettled = current === this.#asked && current !== 'null' && pending === 'void-pending';
      if (!this.#isSettled) this.#owner.segment()?.skipLoopPreroll();
      const skipsAgain = this.#preroll === 'skipped' && this.#asked === 'playing';
      if (this.#isSettled && (skipsAgain || this.#preroll === 'first')) this.#preroll = 'done';
      else if (skipsAgain) native().skipPreroll(this.#pipeline.id);
      if (this.isPrerolled) this.#reached = this.#asked;
      this.#steer();
    }
    this.#owner.changed();
  }

  /** A seek that was asked for before anything has played goes first, since it may be a trim. */
  get #mustSeek(): boolean {
    const [first] = this.#owner.operations();
    return !this.#hasPlayed && first !== undefined && first !== 'finish';
  }

  #beginJob(): void {
    this.#isSettled = false;
    this.#jobs++;
  }

  #endJob(): void {
    this.#jobs--;
    this.refresh();
  }

  #steer(): void {
    if (!this.#owner.isActive() || this.isChanging) return;
    const operations = this.#owner.operations();
    // A live stream does not wait while we pause, and finish() plays what there is.
    const mustBuffer =
      this.#bufferedPercent < 100 && !this.isLive && !operations.includes('finish');
    const next = this.#reached === 'null' || mustBuffer || this.#mustSeek ? 'paused' : this.#wanted;
    if (next !== this.#asked) this.#ask(next);
  }

  #ask(state: 'paused' | 'playing'): void {
    const pipeline = this.#pipeline;
    this.#asked = state;
    this.#hasPlayed ||= state === 'playing';
    this.#beginJob();
    resultOf(native().setState(pipeline.id, state === 'playing'), { owner: pipeline })
      .then((result) => {
        if (result === 'failure') {
          throw new GstError('core/state-change', `${pipeline.name} could not be set ${state}`);
        }
        if (result === 'no-preroll') this.#source = 'live';
        this.#endJob();
      })
      .catch((error: GstError) => this.#owner.isActive() && this.#owner.fail(error));
  }
}
