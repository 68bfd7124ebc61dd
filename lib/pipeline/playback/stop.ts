// Waits for a job that takes an element or a pipeline to the NULL state. That always settles.
import { GstError } from '../../common/errors';
import { pendingWithin, whileStopping } from '../../core/object/pending-callbacks';
import type { Job } from '../../core/runtime/binding';
import { deadline, type Timer } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import { abandon, resultOf } from '../../core/runtime/mailbox';

/** How long a stop waits for each callback that owes a result, and for GStreamer itself. */
export const STOP_MS = 4000;

/** One stop that is under way. */
export class Stop {
  /** Resolves when the job has ended, which an abandoned one still may. */
  readonly ended: Promise<unknown>;
  /** The same, but rejects with `timeout` if the job is abandoned. */
  readonly settled: Promise<unknown>;
  readonly #scope: Handle;
  readonly #job: Job<boolean>;
  #limitMs = Infinity;
  #reject!: (error: GstError) => void;
  #cancel: Timer | undefined;

  constructor(scope: Handle, job: Job<boolean>, limitMs: number) {
    this.#scope = scope;
    this.#job = job;
    const result = resultOf(job);
    this.ended = result.catch(() => {}).then(() => this.#cancel?.());
    this.settled = new Promise((resolve, reject) => {
      this.#reject = reject;
      result.then(resolve, reject);
    });
    this.#limit(limitMs);
  }

  /** Lowers the limit to that of a stop that was asked for. */
  force(): void {
    if (this.#limitMs > STOP_MS) this.#limit(STOP_MS);
  }

  #limit(ms: number): void {
    const scope = this.#scope;
    this.#limitMs = ms;
    void whileStopping(scope, this.ended, ms);
    const giveUp = (): void => {
      abandon(this.#job);
      const problem = `${scope.name} did not stop within ${ms / 1000} s. A plugin in it is stuck, and is abandoned`;
      this.#reject(new GstError('timeout', problem, { element: scope.name }));
    };
    this.#cancel?.();
    this.#cancel = deadline(ms, giveUp, () => pendingWithin(scope).length === 0);
  }
}
