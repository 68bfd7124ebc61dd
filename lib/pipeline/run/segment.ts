import { native } from '../../core/runtime/addon';
import type { Id } from '../../core/runtime/wire';

/** A stretch of a stream, in nanoseconds. With no stop it reaches to the end. */
export type Span = readonly [start: bigint, stop: bigint | null];

/** Where and how to seek. */
export interface SeekRequest {
  rate: number;
  /** GstSeekFlags, without those for flushing and looping. */
  flags: number;
  /** What is played now. */
  span: Span;
  /** What a change of rate stays within, and a loop repeats. */
  bounds: Span;
  loops: boolean;
}

/** What a seek has set playing. The addon loops and clips it until it is released. */
export class Segment {
  readonly id: Id;
  readonly request: SeekRequest;
  #foundNothing: boolean | undefined;

  constructor(id: Id, request: SeekRequest) {
    this.id = id;
    this.request = request;
  }

  /** Whether all streams have ended with no data. For when the sinks have prerolled. */
  foundNothing(): boolean {
    return (this.#foundNothing ??= native().seekFoundNothing(this.id));
  }

  /** Call while the sinks preroll. In a loop, a sink that has finished its round has no data to preroll on. */
  skipLoopPreroll(): void {
    if (this.request.loops) native().skipLoopPreroll(this.id);
  }

  /** Ends any loop, and gives whether there was one. */
  endLoop(): boolean {
    native().endLoop(this.id);
    return this.request.loops;
  }

  release(): void {
    this.foundNothing();
    native().release(this.id);
  }
}
