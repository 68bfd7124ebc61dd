// Notices that a pipeline stands still.
import { GstError, unlessBusy } from '../../common/errors';
import { native } from '../../core/runtime/addon';
import { every, shareOfTime, type Timer } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import { missingStreamError } from '../linking/missing-streams';
import { describeWait, findStall } from './diagnosis';
import { WaitGraph } from './wait-graph';

/** How long a pipeline must stand still, for a cause inside it, before that is reported. */
export const STALL_MS = 5000;
/** The same, before a stream is known never to come, or a sink never to preroll. */
const NEVER_MS = 500;
const LOOK_MS = 250;

/** What a monitor tells its owner. */
export interface StallEvents {
  /** At each look at a stall, from well before it is reported. */
  stalled(): void;
  warn(error: GstError): void;
  fail(error: GstError): void;
}

/** Looks at one pipeline a few times a second, and looks closely only if no sink has had data. */
export class StallMonitor {
  readonly #pipeline: Handle;
  readonly #events: StallEvents;
  #timeoutMs = Infinity;
  #timer: Timer | undefined;
  /** How long nothing has moved. */
  #stillMs = 0;
  /** How long the sinks have been held up by a cause inside the pipeline. */
  #stalledMs = 0;

  constructor(pipeline: Handle, events: StallEvents) {
    this.#pipeline = pipeline;
    this.#events = events;
  }

  /** After how long a standstill, whatever its cause, the pipeline fails. */
  get timeoutMs(): number {
    return this.#timeoutMs;
  }

  set timeoutMs(ms: number) {
    const wasWatching = this.#timer !== undefined;
    this.#timeoutMs = ms;
    this.watch(false);
    this.watch(wasWatching);
  }

  /** Starts or stops watching. */
  watch(isExpectedToMove: boolean): void {
    if (isExpectedToMove) {
      const interval = Math.max(1, Math.min(LOOK_MS, this.#timeoutMs / 8));
      this.#timer ??= every(interval, (elapsed) => this.#look(elapsed));
    } else {
      this.#timer?.();
      this.#timer = undefined;
      this.moved();
    }
  }

  /** For progress that no pad shows. */
  moved(): void {
    this.#stillMs = this.#stalledMs = 0;
  }

  #look(sinceMs: number): void {
    const pipeline = this.#pipeline;
    const elapsed = sinceMs * shareOfTime(Math.min(this.#timeoutMs, STALL_MS), pipeline);
    const [anywhere, intoSink] = native().pollFlow(pipeline.id);
    const stall = intoSink ? null : findStall(new WaitGraph(pipeline));
    const wasReported = this.#stalledMs >= STALL_MS;
    this.#stillMs = anywhere ? 0 : this.#stillMs + elapsed;
    this.#stalledMs = stall === null ? 0 : this.#stalledMs + elapsed;

    const isLasting = this.#stalledMs >= NEVER_MS;
    const missing = isLasting && unlessBusy(() => missingStreamError(pipeline));
    if (missing) return this.#events.fail(missing);
    if (Math.max(this.#stillMs, this.#stalledMs) >= this.#timeoutMs)
      return this.#events.fail(this.#error(this.#timeoutMs, stall ?? describeWait(pipeline)));
    if (this.#stalledMs >= STALL_MS && !wasReported)
      this.#events.warn(this.#error(STALL_MS, stall!));
    if (isLasting) this.#events.stalled();
  }

  #error(ms: number, reason: string): GstError {
    const element = this.#pipeline.name;
    const problem = `${element} has stood still for ${ms / 1000} s. ${reason}`;
    return new GstError('stalled', problem.trimEnd(), { element });
  }
}
