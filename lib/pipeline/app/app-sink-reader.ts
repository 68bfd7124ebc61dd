// The reading end of an appsink.
import { Condition } from '../../common/condition';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import type { Source } from '../../core/runtime/iterate';
import type { Id } from '../../core/runtime/wire';
import type { Sample } from '../../core/values/sample';
import { onlySample, SampleQueue } from '../../core/values/sample-batch';
import type { PipelineLifecycle } from '../run/lifecycle';
import { lifecycleOf, type AppEndpoint } from './app-endpoint';
import { EosBarrier } from './eos-barrier';

/** How much an appsink holds before the pipeline has to wait, unless `max-buffers` says otherwise. */
const LIMIT_BYTES = 16 << 20;
const LIMIT_BUFFERS = 256;

/** Takes samples from an appsink in batches, and never waits on it. */
export class AppSinkReader implements AppEndpoint {
  readonly feeds = false;
  readonly #sink: Handle;
  readonly #changes = new Condition();
  readonly #queue = new SampleQueue();
  readonly #eos: EosBarrier;
  readonly #line: object[] = [];
  /** How many loops are reading. */
  loops = 0;
  reportsFailure = false;
  #reader: Id = 0;
  /** As of the last batch. */
  #lifecycle: PipelineLifecycle | undefined;
  /** It was taken out of its pipeline, so nothing more will come. */
  #isRemoved = false;

  constructor(sink: Handle) {
    this.#sink = sink;
    this.#eos = new EosBarrier(sink, () => this.wake());
  }

  get dropped(): number {
    return native().droppedBy(this.open());
  }

  samples(borrow: boolean): Source<Sample> {
    const queue = this.#queue;
    this.reportsFailure = true;
    const take = (): Sample | null | undefined => {
      if (queue.isEmpty) {
        const batch = this.#read((id) => native().readSink(id, LIMIT_BUFFERS));
        this.reportsFailure = batch !== null;
        if (!batch) return batch;
        queue.add(batch);
      }
      // Reading counts as progress: the stream may be idle for long while queued samples are read.
      this.#lifecycle?.stalls.moved();
      return queue.shift(borrow);
    };
    return { take, changes: this.#changes, line: this.#line };
  }

  /** The sample that a paused pipeline is holding. */
  preroll(): Source<Sample> {
    const take = (): Sample | null | undefined => {
      const wire = this.#read((id) => native().readPreroll(id));
      return wire && onlySample(wire[1], false);
    };
    return { take, changes: this.#changes, line: [] };
  }

  open(): Id {
    const sink = this.#sink.id;
    if (this.#reader === 0) {
      this.#reader = native().openSink(sink, LIMIT_BYTES, LIMIT_BUFFERS);
      this.#sink.subscribe(this.#reader, {
        receive: () => this.wake(),
        closed: () => this.flushed(),
      });
    }
    return this.#reader;
  }

  reset(): void {
    this.#eos.reset();
    // A loop that is behind still gets the rest of the last run.
    if (this.loops === 0) this.#queue.clear();
    if (this.#reader !== 0) native().restartSink(this.#reader);
  }

  stopped(isAtEnd: boolean): void {
    if (!isAtEnd) return this.flushed();
    // With wait-on-eos=false the appsink still holds samples, which the stop would throw away.
    for (
      let batch;
      this.#reader !== 0 && (batch = native().readSink(this.#reader, LIMIT_BUFFERS));
    ) {
      this.#queue.add(batch);
    }
    this.wake();
  }

  flushed(): void {
    this.#eos.reset();
    this.#queue.clear();
    this.wake();
  }

  wake(): void {
    this.#changes.notify();
  }

  moved(isRemoved: boolean): void {
    if (this.#isRemoved) this.reset();
    this.#isRemoved = isRemoved;
    this.#lifecycle = undefined;
    this.wake();
  }

  end(): void {}

  #read<T>(read: (reader: Id) => T): T | null | undefined {
    const reader = this.open();
    const lifecycle = (this.#lifecycle = lifecycleOf(this.#sink));
    if (lifecycle?.failure) throw lifecycle.failure;
    if (this.#isRemoved || lifecycle?.flow === 'stopped') return null;
    if (lifecycle?.flow !== 'flowing') return undefined;
    const result = read(reader);
    if (result === null) return this.#eos.isCertain() ? null : undefined;
    this.#eos.reset();
    return result;
  }
}
