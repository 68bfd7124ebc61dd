// The addon's functions for state changes, seeks, steps and EOS.
import type { Job } from './binding';
import type { Id, MessageWire, WireIn } from './wire';

type Nanoseconds = bigint | null;
type Span = readonly [start: bigint, stop: Nanoseconds];

/** A `left-out` element was unlinked and could not start. Its state is locked, and its error is not posted. */
export type SyncResult = [outcome: 'synced' | 'failed' | 'left-out', error: MessageWire | null];

/** `writing`: refused because a file is half written. `broken`: refused, and the stream cannot go on. */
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
  /** Locks the element's state against its bin's changes, until this or `syncState` unlocks it. */
  lockState(element: Id, isLocked: boolean): void;
  stop(element: Id): Job<boolean>;
  /** Gives a handle that lasts while the segment plays. If the seek succeeds, the loop of `previous` ends. */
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
  /** Stops the loop from starting another round. */
  endLoop(seek: Id): void;
  /**
   * Sends an EOS behind the data in flight, and past each input that has not started. False if a demuxer
   * has yet to expose its streams.
   */
  finish(pipeline: Id, isLooping: boolean): Job<boolean>;
  mayRecord(pipeline: Id): boolean;
  /** Gives a handle, which is notified when the files are complete. */
  watchRecordings(pipeline: Id, failed: Id[]): Job<undefined>;
  /** Sends an EOS towards the muxers, from `entry`. `recordings` is the handle from `watchRecordings`. */
  endRecordings(recordings: Id, entry: 'queues' | 'encoders' | 'muxers'): void;
  /** Keeps their sinks playing, and gives whether they have written anything since the last call. */
  pollRecordings(recordings: Id): boolean;
  /** Lets the pipeline change state without the sinks that no source is linked to. */
  skipUnlinkedSinks(pipeline: Id): Job<boolean>;
  /** Lets the pipeline change state without the sinks that have yet to preroll. */
  skipPreroll(pipeline: Id): Job<boolean>;
  /** The same, but only for sinks that have finished their round of a loop while others have not. */
  skipLoopPreroll(seek: Id): void;
  /** Whether any sink had a frame to step to. */
  stepFrame(pipeline: Id): Job<boolean>;
  /** Steps the other sinks to where the video is. */
  catchUp(pipeline: Id, rate: number): Job<boolean>;
  recalculateLatency(bin: Id): void;
  sendEvent(element: Id, type: string, body: WireIn): Job<boolean>;
  stateOf(element: Id): [current: string, pending: string];
  /** A number that falls whenever an element within this one goes down a state. */
  sumOfStates(element: Id): number;
  /** These two give undefined if a stream holds them up. */
  positionOf(element: Id): Nanoseconds | undefined;
  durationOf(element: Id): Nanoseconds | undefined;
  /** With `isLast`, the query is answered before any stop that is requested after it. */
  queryProgress(element: Id, isLast: boolean): Job<[position: Nanoseconds, duration: Nanoseconds]>;
}
