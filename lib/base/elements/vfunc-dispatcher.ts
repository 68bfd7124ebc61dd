// Runs the methods that GStreamer calls on one element, and then releases the calling thread.
import { GstError, messageOf } from '../../common/errors';
import { isThenable } from '../../core/object/listeners';
import {
  explainCut,
  PendingCallback,
  pendingWithin,
  type Cause,
  type Owes,
} from '../../core/object/pending-callbacks';
import { throwLater } from '../../core/runtime/building';
import type { Handle } from '../../core/runtime/handle';
import type { BatchWire, Id, Metas, WireIn } from '../../core/runtime/wire';
import type { Sample } from '../../core/values/sample';
import { SampleQueue } from '../../core/values/sample-batch';
import { expectMessageOf } from '../../pipeline/bus/failures';
import { native } from './addon';

/** How one method is called, and what GStreamer is told of its result. */
export interface Hook {
  /** What GStreamer needs from the method, which decides what may cut it short. By default, a result. */
  readonly owes?: Owes;
  /** Turns what the addon sent into the method's arguments. */
  readonly args?: (call: Call, ...wires: never[]) => unknown[];
  /** Checks the result, which may be that of a promise. */
  readonly result: (this: Call, value: unknown, ...args: never[]) => WireIn;
  /** What GStreamer is told if the method fails, where its default would hide that. */
  readonly refusal?: WireIn;
}

/** The methods of a base class, by name. */
export type Hooks = Readonly<Record<string, Hook>>;

/** `call` is null if a flush has cancelled it. */
type CallWire = [call: [hook: string, ...wires: never[]] | null, emission: Id, isWaiting: boolean];

/** One call of a method. */
export class Call {
  readonly #queues: Map<string, SampleQueue>;
  readonly #callback: PendingCallback;
  readonly #samples: Sample[] = [];

  constructor(queues: Map<string, SampleQueue>, callback: PendingCallback) {
    this.#queues = queues;
    this.#callback = callback;
  }

  /** The element whose method it is. */
  get element(): Handle {
    return this.#callback.emitter;
  }

  /** Whether GStreamer has stopped waiting for this call. */
  get isOver(): boolean {
    return !this.#callback.isPending;
  }

  /** A sample from the pad of this name, which lasts until the method has settled. */
  borrow(pad: string, batch: BatchWire): Sample {
    let queue = this.#queues.get(pad);
    if (!queue) this.#queues.set(pad, (queue = new SampleQueue()));
    queue.add(batch);
    const sample = queue.shift(true, pad === 'src');
    this.#samples.push(sample);
    return sample;
  }

  /** Adds metas to the buffer that this call outputs. */
  addMetas(metas: Metas | undefined): void {
    if (metas) native().setOutputMetas(this.element.id, metas);
  }

  answer(wire: WireIn): void {
    const { emission, emitter } = this.#callback;
    if (emission !== 0 && !emitter.isClosed) native().setResult(emission, wire);
  }

  /** For a method that was cut short, and may never settle. */
  abandon(): void {
    for (const sample of this.#samples) sample.endLoan();
  }

  /**
   * Releases the borrowed samples, and the streaming thread if it still waits. Only for a method that has
   * settled: until then, Node's worker threads may be using the samples' memory.
   */
  end(): void {
    for (const sample of this.#samples) sample.release();
    this.#callback.end();
  }
}

/** The JS end of one element's bridge. */
export class VfuncDispatcher {
  readonly handle: Handle;
  readonly #hooks: Hooks;
  readonly #queues = new Map<string, SampleQueue>();
  #controller = new AbortController();
  /** Wrappers by method name, for base classes that have more to do than call the method. */
  readonly invokers: Record<string, (...args: never[]) => unknown> = {};

  constructor(handle: Handle, address: Id, hooks: Hooks) {
    this.handle = handle;
    this.#hooks = hooks;
    handle.subscribe(address, {
      receive: (notification: CallWire | undefined) =>
        notification ? this.#receive(notification) : this.#interrupt(),
      closed: () => this.#interrupt(),
    });
  }

  /** Aborts at the next flush or stop, and is replaced when the stream goes on. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Fails the call from JS that led to the method, or else the pipeline. */
  report(method: string, cause: unknown, isDirect: boolean): void {
    const element = this.handle.name;
    const message = `${element}: ${method}() failed: ${messageOf(cause)}`.replaceAll('\0', ' ');
    const error = new GstError('core/failed', Buffer.from(message).toString(), { element, cause });
    if ((isDirect && throwLater(error)) || this.handle.isClosed) return;
    expectMessageOf(this.handle, error);
    native().postError(this.handle.id, error.message);
  }

  #interrupt(): void {
    for (const callback of pendingWithin(this.handle))
      if (callback.owes === 'data' || this.handle.isClosed) callback.end('flush');
    this.#abort();
  }

  #abort(): void {
    this.#controller.abort(new GstError('state', `${this.handle.name} was flushed or stopped`));
  }

  #cutShort(method: string, owes: Owes, cause: Cause): void {
    if (owes === 'data') this.#abort();
    const isHarmless = owes === 'nothing' || (owes === 'data' && cause !== 'own-wait');
    if (isHarmless || this.handle.isClosed) return;
    native().postError(this.handle.id, `Gave up waiting for ${method}(): ${explainCut(cause)}`);
  }

  #receive([request, emission, isWaiting]: CallWire): void {
    if (!request) return native().release(emission);
    const [name, ...wires] = request;
    const hook = this.#hooks[name]!;
    const owes = hook.owes ?? 'result';
    const callback = new PendingCallback(this.handle, name, emission, owes, (cause) => {
      if (cause) {
        call.abandon();
        this.#cutShort(name, owes, cause);
      }
      native().release(emission);
    });
    const call: Call = new Call(this.#queues, callback);
    const goesOn = owes === 'data' || name === 'start' || name === 'doSeek';
    if (goesOn && this.signal.aborted) this.#controller = new AbortController();
    let args: never[] = [];
    const fail = (cause: unknown): void => {
      if (!call.isOver) {
        this.report(name, cause, !isWaiting);
        if (hook.refusal !== undefined) call.answer(hook.refusal);
      }
      call.end();
    };
    const finish = (value: unknown): void => {
      if (!call.isOver && !this.handle.isClosed)
        call.answer(hook.result.call(call, value, ...args));
      call.end();
    };
    try {
      args = (hook.args?.(call, ...wires) ?? wires) as never[];
      const element = this.handle.wrapper as Record<string, (...args: never[]) => unknown>;
      const invoke = (): unknown => (this.invokers[name] ?? element[name]!).apply(element, args);
      // Tracking the async context for each buffer would slow down every stream in the process.
      const value = isWaiting ? callback.run(invoke, owes !== 'data') : invoke();
      if (!isThenable(value)) return finish(value);
      const work = Promise.resolve(value).then(finish).catch(fail);
      // The JS thread cannot wait for itself, so GStreamer goes on as if there were no such method.
      if (isWaiting) callback.until(work);
      else callback.end();
    } catch (cause) {
      fail(cause);
    }
  }
}
