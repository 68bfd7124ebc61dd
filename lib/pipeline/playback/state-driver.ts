// One run of a pipeline, from its first state change to its stop.
//
// Calls say what they want, and `#steer` gets there by way of PAUSED as gst-launch does: it plays
// only once the sinks have prerolled and buffering is done.
import { GstError } from '../../common/errors';
import { whileFlushing } from '../../core/object/pending-callbacks';
import { native } from '../../core/runtime/addon';
import type { Job, SeekResult } from '../../core/runtime/binding';
import type { Handle } from '../../core/runtime/handle';
import { resultOf } from '../../core/runtime/mailbox';
import type { Message, State } from '../bus/messages';
import { RunEnding } from './run-ending';
import type { Segment } from './segment';
import { StreamSelection } from './streams';

/** What a driver tells its owner. */
export interface StateDriverEvents {
  changed(): void;
  failed(error: GstError): void;
}

/** Drives a pipeline between PAUSED and PLAYING. */
export class StateDriver extends RunEnding {
  readonly #pipeline: Handle;
  readonly #events: StateDriverEvents;
  #isActive = false;
  #wantsToPlay = false;
  /** What GStreamer was last asked for. */
  #asked: State = 'null';
  #jobs = 0;
  #isLive = false;
  #isFedByApp = false;
  #isBuffering = false;
  #ignoresBuffering = false;
  #hasPrerolled = false;
  /** A preroll was skipped. Those sinks would ask for one again on the way to PLAYING. */
  #hasStarvedSinks = false;

  /** The last state that was reached. */
  state: State = 'null';
  /** Whether no state change is under way, not even in sinks that have yet to get data. */
  isSettled = false;
  isSeeking = false;
  /** Whether a sink may have rendered something. */
  hasPlayed = false;
  /** What the last seek has set playing. */
  segment: Segment | undefined;
  /** The seeks and steps that have been asked for, in order. The first is under way. */
  readonly turns: object[] = [];
  readonly streams = new StreamSelection();

  constructor(pipeline: Handle, events: StateDriverEvents) {
    super();
    this.#pipeline = pipeline;
    this.#events = events;
  }

  /**
   * Whether the pipeline is as near as it can get to what was asked. A live source gives no data
   * while paused, and an appsrc none until the caller of play() pushes, so there neither
   * preroll nor buffering is waited for.
   */
  get isSteady(): boolean {
    if (this.#jobs > 0 || this.#asked === 'null') return false;
    const isThere = this.#asked === (this.#wantsToPlay ? 'playing' : 'paused');
    return this.#skipsPreroll || (isThere && this.isSettled);
  }

  /** Whether it is paused because that was asked for. */
  get isAtRest(): boolean {
    return !this.#wantsToPlay && this.isSteady;
  }

  /** Whether GStreamer has yet to come back from a state change or a seek. */
  get isChanging(): boolean {
    return this.#jobs > 0;
  }

  /** Whether the sinks have data, as far as that can be waited for. */
  get canSeek(): boolean {
    return this.#isActive && this.#jobs === 0 && (this.isSettled || this.#skipsPreroll);
  }

  /** Whether its elements have left the stopped state. */
  get isStarted(): boolean {
    return this.state !== 'null' || (this.#asked !== 'null' && this.#jobs === 0);
  }

  get isLive(): boolean {
    return this.#isLive;
  }

  get wantsToPlay(): boolean {
    return this.#wantsToPlay;
  }

  get #skipsPreroll(): boolean {
    return this.#isLive || this.#isFedByApp;
  }

  get #isReady(): boolean {
    // A seek that was asked for before anything has played goes first, since it may be a trim.
    const isHeld = !this.hasPlayed && this.turns.length > 0;
    return (this.#hasPrerolled || this.#skipsPreroll) && !isHeld;
  }

  begin(isFedByApp: boolean): void {
    this.#isActive = true;
    this.#isFedByApp = isFedByApp;
    this.#steer();
  }

  /** From now on, nothing more is asked of GStreamer. */
  abandon(): void {
    this.#isActive = false;
    this.segment?.release();
  }

  want(toPlay: boolean): void {
    this.#wantsToPlay = toPlay;
    this.#steer();
  }

  /** Plays what there is, without waiting for more. */
  drain(): void {
    this.#ignoresBuffering = true;
    this.want(true);
  }

  /**
   * For a stall. Once data has flowed, a sink may be unable to get more until the others play: one
   * that is not synced is a whole queue ahead of them, and a new branch has had nothing. A stall in
   * the first preroll is left for the user to mend.
   */
  skipPreroll(): void {
    if (!this.#isActive || !this.#hasPrerolled || this.isSettled) return;
    this.#hasStarvedSinks = true;
    native().skipPreroll(this.#pipeline.id);
  }

  /** Waits for the job of a seek. If that is taken, `onTaken` hears of it before any data can. */
  async seek(job: Job<SeekResult>, segment: Segment, onTaken: () => void): Promise<SeekResult> {
    this.isSeeking = true;
    let unused: Segment | undefined = segment;
    try {
      const result = await this.#flush(job);
      if (result === 'taken' && this.#isActive) {
        [unused, this.segment] = [this.segment, segment];
        this.#hasStarvedSinks = false;
        onTaken();
      }
      return result;
    } finally {
      unused?.release();
      this.isSeeking = false;
      this.#endJob();
    }
  }

  /** Waits for the job of a step. */
  async step(job: Job<boolean>): Promise<boolean> {
    try {
      const hasMoved = await this.#flush(job);
      this.hasPlayed ||= hasMoved;
      return hasMoved;
    } finally {
      this.#endJob();
    }
  }

  handle(message: Message): void {
    if (!this.#isActive) return;
    switch (message.type) {
      case 'eos':
        this.isEnded = true;
        break;
      // A flush: the end that was reached before it no longer counts.
      case 'reset-time':
        this.isEnded = false;
        break;
      case 'buffering':
        this.#isBuffering = message.percent < 100;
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
        if (state === 'playing' || state === 'paused') this.#wantsToPlay = state === 'playing';
        break;
      }
      case 'state-changed':
      case 'async-done':
        break;
      default:
        return;
    }
    this.refresh();
  }

  /** Begins to wait for a job after which the sinks preroll again. */
  #flush<Result>(job: Job<Result>): Promise<Result> {
    this.isSettled = false;
    this.#jobs++;
    return whileFlushing(this.#pipeline, resultOf(job, { owner: this.#pipeline }));
  }

  #endJob(): void {
    this.#jobs--;
    this.refresh();
  }

  /** Looks at where GStreamer has got to, and asks for what comes next. */
  refresh(): void {
    if (this.#isActive && this.#jobs === 0) {
      const [current, pending] = native().stateOf(this.#pipeline.id);
      this.isSettled = current === this.#asked && pending === 'void-pending';
      this.#hasPrerolled ||= this.isSettled;
      if (!this.isSettled) this.segment?.skipLoopPreroll();
      if (this.#hasStarvedSinks && this.#asked === 'playing') {
        this.#hasStarvedSinks = !this.isSettled;
        this.skipPreroll();
      }
      if (this.isSettled || this.#skipsPreroll) this.state = this.#asked;
      this.#steer();
    }
    this.#events.changed();
  }

  #steer(): void {
    if (!this.#isActive || this.#jobs > 0) return;
    // A live stream does not wait while we pause.
    const mustBuffer = this.#isBuffering && !this.#isLive && !this.#ignoresBuffering;
    const canPlay = this.#asked !== 'null' && this.#isReady && !mustBuffer;
    const next = this.#wantsToPlay && canPlay ? 'playing' : 'paused';
    if (next !== this.#asked) this.#ask(next);
  }

  #ask(state: 'paused' | 'playing'): void {
    const pipeline = this.#pipeline;
    this.#asked = state;
    this.hasPlayed ||= state === 'playing';
    this.isSettled = false;
    this.#jobs++;
    resultOf(native().setState(pipeline.id, state === 'playing'), { owner: pipeline })
      .then((result) => {
        if (result === 'failure') {
          throw new GstError('core/state-change', `${pipeline.name} could not be set ${state}`);
        }
        this.#isLive ||= result === 'no-preroll';
        this.#endJob();
      })
      .catch((error: GstError) => this.#isActive && this.#events.failed(error));
  }
}
