// Waits for a job that takes an element or a pipeline to the NULL state. That always settles.
import { GstError } from '../../common/errors';
import { pendingWithin, whileStopping } from '../../core/object/pending-callbacks';
import type { Job } from '../../core/runtime/binding';
import { deadline, type Timer } from '../../core/runtime/deadline';
import type { Handle } from '../../core/runtime/handle';
import { abandonJobs, resultOf, route, unroute } from '../../core/runtime/mailbox';

/** How long a stop waits for each callback that owes a result, and for GStreamer itself. */
export const STOP_MS = 4000;

/** One stop that is under way. */
export class Stop {
  /** Rejects with `timeout` if a plugin is stuck. */
  readonly settled: Promise<unknown>;
  /** Resolves when the job has ended, which it still may after that. */
  readonly ended: Promise<void>;
  readonly #scope: Handle;
  readonly #job: Job<boolean>;
  readonly #isParked: () => boolean;
  #limitMs = Infinity;
  /** Set once it is abandoned. */
  #lateEnd: Promise<void> | undefined;
  #cancel: Timer | undefined;
  readonly #unwatched: Promise<void>;
  #unwatch!: () => void;

  /** `isParked` says that its thread waits elsewhere, for the user, and so is not stuck. */
  constructor(scope: Handle, job: Job<boolean>, limitMs: number, isParked = () => false) {
    this.#isParked = isParked;
    this.#scope = scope;
    this.#job = job;
    this.settled = resultOf(job, { owner: scope }).finally(() => this.#cancel?.());
    this.ended = this.settled.then(
      () => {},
      () => this.#lateEnd,
    );
    this.#unwatched = new Promise((resolve) => (this.#unwatch = resolve));
    void this.ended.then(this.#unwatch);
    this.#limit(limitMs);
  }

  /** For a job that is known to have ended, though its letter has yet to be read. */
  conclude(): void {
    this.#cancel?.();
    this.#unwatch();
  }

  /** Lowers the limit to that of a stop that was asked for. */
  force(): void {
    if (this.#limitMs > STOP_MS && !this.#lateEnd) this.#limit(STOP_MS);
  }

  #limit(ms: number): void {
    const scope = this.#scope;
    this.#limitMs = ms;
    void whileStopping(scope, this.#unwatched, ms);
    this.#cancel?.();
    this.#cancel = deadline(ms, () => this.#abandon(), {
      scope,
      isCounting: () => pendingWithin(scope).length === 0 && !this.#isParked(),
    });
  }

  #abandon(): void {
    const element = this.#scope.name;
    const problem = `${element} did not stop within ${this.#limitMs / 1000} s. A plugin in it is stuck, and is abandoned`;
    abandonJobs(this.#scope, new GstError('timeout', problem, { element }));
    // Unlike resultOf, this does not keep the process alive.
    this.#lateEnd = new Promise<void>((resolve) => {
      route(this.#job, () => ({ receive: () => resolve(), reject: () => resolve() }));
    }).then(() => unroute(this.#job));
  }
}
