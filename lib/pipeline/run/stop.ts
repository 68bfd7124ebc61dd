// Waits for a job that takes an element or a pipeline to the NULL state. The wait always settles.
import { GstError } from '../../common/errors';
import { cutForStop, pendingWithin, stepsWithin } from '../../core/object/pending-callbacks';
import { native } from '../../core/runtime/addon';
import type { Job } from '../../core/runtime/binding';
import { deadline, type Timer } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import { abandonJobs, resultOf, whenDone } from '../../core/runtime/mailbox';

/** How long a stop waits for each callback that owes a result, and for GStreamer itself. */
export const STOP_MS = 4000;

/** Extra details for the stop of an element that is being removed. */
export interface Removal {
  /** Whether its streaming thread is blocked downstream, waiting for the user, and so is not stuck. */
  isParked: () => boolean;
  /** The job's result arrives among the notifications of this bin's pipeline. */
  formerBin: Handle;
}

/** One stop that is under way. */
export class Stop {
  /** Rejects with `timeout` if a plugin is stuck. */
  readonly settled: Promise<unknown>;
  readonly #scope: Handle;
  readonly #job: Job<boolean>;
  readonly #removal: Removal | undefined;
  #limitMs = Infinity;
  #timers: Timer[] = [];
  #stuck: GstError | undefined;
  #steps: number;
  #states = Infinity;

  constructor(scope: Handle, job: Job<boolean>, limitMs: number, removal?: Removal) {
    this.#removal = removal;
    this.#scope = scope;
    this.#job = job;
    this.#steps = stepsWithin(scope);
    this.settled = resultOf(job, { owner: scope }).finally(() => this.#stuck ?? this.end());
    this.#limit(limitMs);
  }

  /** The timeout error if the stop was abandoned, until its job does complete. */
  get stuck(): GstError | undefined {
    return this.#stuck;
  }

  /** Lowers the timeout to `STOP_MS`, as for a stop that the user asks for. */
  hurry(): void {
    if (this.#limitMs > STOP_MS && this.#timers.length > 0 && !this.#stuck) this.#limit(STOP_MS);
  }

  /** The job is known to have ended, so callbacks are no longer cut short. */
  end(): void {
    this.#stuck = undefined;
    for (const cancel of this.#timers.splice(0)) cancel();
  }

  #limit(ms: number): void {
    this.end();
    this.#limitMs = ms;
    this.#timers = [
      cutForStop(this.#scope, ms),
      deadline(ms, () => this.#abandon(), {
        scope: this.#removal?.formerBin ?? this.#scope,
        isCounting: () => this.#isStill() && !this.#removal?.isParked(),
      }),
    ];
  }

  /**
   * Whether nothing has got further since the last call. While listeners are behind, each element can
   * take a while, and that is no stuck plugin. A method that answers at once is never seen pending.
   */
  #isStill(): boolean {
    const scope = this.#scope;
    const [steps, states] = [this.#steps, this.#states];
    this.#steps = stepsWithin(scope);
    if (!scope.isClosed) this.#states = Math.min(states, native().sumOfStates(scope.id));
    return this.#steps === steps && this.#states === states && pendingWithin(scope).length === 0;
  }

  #abandon(): void {
    const element = this.#scope.name;
    const problem = `${element} did not stop within ${this.#limitMs / 1000} s. A plugin in it is stuck, and is abandoned`;
    this.#stuck = new GstError('timeout', problem, { element });
    abandonJobs(this.#scope, this.#stuck);
    whenDone(this.#job, () => this.end());
  }
}
