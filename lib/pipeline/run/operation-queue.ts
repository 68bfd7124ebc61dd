// Seeks, steps and finish() take turns, and a stop aborts them all here.
import type { Condition } from '../../common/condition';
import type { Run } from './run';

/** What can be queued. */
export type Operation = 'seek' | 'step' | 'finish';

/** An operation's place in the queue. */
export interface Turn {
  /** Whether the operations before it are done, and the run lets it begin. */
  isDue(): boolean;
  /**
   * Calls `action` as soon as `isReady`, with no await in between, and rejects if the run is over first.
   * Every job must be started this way, since a job that is queued behind a stop would make the stop wait
   * for ever.
   */
  when<T>(isReady: () => boolean, action: () => T | Promise<T>): Promise<T>;
}

/** The operations of one run, in the order in which they were asked for. */
export class OperationQueue {
  readonly #run: Run;
  readonly #changes: Condition;
  readonly #turns = new Map<Turn, Operation>();

  constructor(run: Run, changes: Condition) {
    this.#run = run;
    this.#changes = changes;
  }

  /** The operations that are still to be done. None will begin once an EOS has been sent. */
  get operations(): Operation[] {
    return this.#run.phase === 'draining' ? ['finish'] : [...this.#turns.values()];
  }

  /** Holds a place in the queue until `work` is done. */
  async add<T>(
    operation: Operation,
    signal: AbortSignal | undefined,
    work: (turn: Turn) => Promise<T>,
  ): Promise<T> {
    const run = this.#run;
    const turn: Turn = {
      isDue: () => this.#turns.keys().next().value === turn && run.phase === 'running',
      when: async (isReady, action) => {
        const mayGoOn = (): boolean => run.isOver || isReady();
        // Check again after the await.
        do await this.#changes.until(mayGoOn, signal);
        while (!mayGoOn());
        return run.isOver ? run.rejectAsStopped() : action();
      },
    };
    this.#turns.set(turn, operation);
    try {
      return await work(turn);
    } finally {
      this.#turns.delete(turn);
      run.driver.refresh();
    }
  }
}
