// The functions of the addon that change a pipeline's state, move it and end it.
import type { Job } from './binding';
import type { Id, MessageWire, WireIn } from './wire';

type Nanoseconds = bigint | null;
type Span = readonly [start: bigint, stop: Nanoseconds];

/** One that is `left-out` was not linked and could not start. It is locked, and its error is not posted. */
export type SyncResult = [outcome: 'synced' | 'failed' | 'left-out', error: MessageWire | null];

/** How a seek went. `writing` is the refusal of a file that is half written; after `broken` nothing plays. */
export type SeekResult = 'taken' | 'refused' | 'writing' | 'broken';

/** A part of `Binding`. */
export interface StateBinding {
  setState(element: Id, playing: boolean): Job<'success' | 'async' | 'no-preroll' | 'failure'>;
  /** The thread that waits for `emission` does the job, where that is safe. */
  syncState(
    element: Id,
    emission: Id,
    unlocks: boolean,
  ): [Job<SyncResult>, isOnThatThread: boolean];
  /** Has its bin leave its state alone, until this or a `syncState` undoes that. */
  lockState(element: Id, isLocked: boolean): void;
  stop(element: Id): Job<boolean>;
  /** Gives a handle that lasts while its segment is played. If it is taken, the loop of `previous` ends. */
  seek(
    pipeline: Id,
    previous: Id,
    rate: number,
    flags: number,
    span: Span,
    loop: Span | null,
    hasPlayed: boolean,
  ): [Id, Job<SeekResult>];
  /** Whether every stream has ended with no data since the seek. */
  seekFoundNothing(seek: Id): boolean;
  /** No other round is begun. */
  endLoop(seek: Id): void;
  /**
   * Sends an EOS after all that is flowing, and past each input that has not begun. False if a demuxer has
   * first to show its streams.
   */
  finish(pipeline: Id, isLooping: boolean): Job<boolean>;
  mayRecord(pipeline: Id): boolean;
  /** Gives a handle, which is notified when the files are complete. */
  watchRecordings(pipeline: Id, failed: Id[]): Job<undefined>;
  /** For that handle: sends an EOS towards the muxers, which enters at `entry`. */
  endRecordings(recordings: Id, entry: 'queues' | 'encoders' | 'muxers'): void;
  /** Keeps their sinks playing, and gives whether they have written anything since the last call. */
  pollRecordings(recordings: Id): boolean;
  /** Lets the pipeline change state without the sinks that no source is linked to. */
  skipUnlinkedSinks(pipeline: Id): Job<boolean>;
  /** Lets the pipeline change state without the sinks that have yet to preroll. */
  skipPreroll(pipeline: Id): Job<boolean>;
  /** The same for only those that are done with their round of a loop, while others are not. */
  skipLoopPreroll(seek: Id): void;
  /** Whether any sink had a frame to step to. */
  stepFrame(pipeline: Id): Job<boolean>;
  /** Steps the other sinks to where the video is. */
  catchUp(pipeline: Id, rate: number): Job<boolean>;
  recalculateLatency(bin: Id): void;
  sendEvent(element: Id, type: string, body: WireIn): Job<boolean>;
  stateOf(element: Id): [current: string, pending: string];
  /** These two give undefined if a stream holds them up. */
  positionOf(element: Id): Nanoseconds | undefined;
  durationOf(element: Id): Nanoseconds | undefined;
  /** One that `isLast` is answered before a stop that is asked for after it. */
  queryProgress(element: Id, isLast: boolean): Job<[position: Nanoseconds, duration: Nanoseconds]>;
}
