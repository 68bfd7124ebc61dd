// A series of linked elements, starting at a track's source.
import { make, type Element, type Pipeline } from '../../index';
import type { Job, Settings } from '../job';

/** Each element goes into the pipeline at once, so that it is freed if making the next one throws. */
export class Chain {
  #last: Element;

  /** `subject` prefixes the error messages of its elements. `first` is in the pipeline already. */
  private constructor(
    readonly job: Job,
    readonly pipeline: Pipeline,
    readonly subject: string,
    first: Element,
  ) {
    this.#last = first;
  }

  /** A chain that begins with a source. */
  static from(source: Element, job: Job, pipeline: Pipeline, subject: string): Chain {
    pipeline.add(source);
    return new Chain(job, pipeline, subject, source);
  }

  get last(): Element {
    return this.#last;
  }

  /** Adds an element, and gives it. */
  add<T extends Element>(element: T): T {
    this.pipeline.add(element);
    this.#last.link(element);
    return (this.#last = element);
  }

  /** The same for one of the plugin's elements. */
  addOwn(factory: string, settings: Settings): Element {
    return this.add(this.job.make(factory, this.subject, settings));
  }

  /** Gives what follows a thread of its own, so that both sides work at once. */
  addQueue(buffers = 2): void {
    this.add(
      make('queue', { 'max-size-buffers': buffers, 'max-size-bytes': 0, 'max-size-time': 0 }),
    );
  }

  /** Ends the chain in a tee. Each call of the result begins a branch of it, on a thread of its own. */
  split(): () => Chain {
    const tee = this.add(make('tee'));
    return () => {
      const branch = new Chain(this.job, this.pipeline, this.subject, tee);
      branch.addQueue();
      return branch;
    };
  }
}
