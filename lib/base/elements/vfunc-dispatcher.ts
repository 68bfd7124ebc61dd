// Runs the methods that GStreamer calls on one element, and lets the calling thread go afterwards.
import { GstError, messageOf } from '../../common/errors';
import { isThenable } from '../../core/object/listeners';
import { PendingCallback } from '../../core/object/pending-callbacks';
import { throwLater } from '../../core/runtime/building';
import type { Handle } from '../../core/runtime/handle';
import type { BatchWire, Id, WireIn } from '../../core/runtime/wire';
import type { Sample } from '../../core/values/sample';
import { SampleQueue } from '../../core/values/sample-batch';
import { expectMessageOf } from '../../pipeline/bus/failures';
import { native } from './addon';

/** How one method is called, and what GStreamer is told of its result. */
export interface Hook {
  /** It deals with data, so a flush or a stop cuts it short at once. Others get a while to finish. */
  readonly streams?: true;
  /** Turns what the addon sent into the method's arguments. */
  readonly args?: (call: Call, ...wires: never[]) => unknown[];
  /** Checks the result, which may be that of a promise. */
  readonly result: (value: unknown, ...args: never[]) => WireIn;
  /** What GStreamer is told if the method fails, where its default would hide that. */
  readonly refusal?: WireIn;
}

/** The methods of a base class, by name. */
export type Hooks = Readonly<Record<string, Hook>>;

/** Null stands for a call that a flush has overtaken. */
type CallWire = [call: [hook: string, ...wires: never[]] | null, emission: Id, isWaiting: boolean];

/** Memory that was lent to a method which was cut short, for as long as it may still be at work. */
const lingering = new WeakMap<object, unknown>();

/** One call of a method. */
export class Call {
  readonly #queues: Map<string, SampleQueue>;
  readonly #emission: Id;
  readonly #samples: Sample[] = [];
  #isOver = false;

  constructor(queues: Map<string, SampleQueue>, emission: Id) {
    this.#queues = queues;
    this.#emission = emission;
  }

  get isOver(): boolean {
    return this.#isOver;
  }

  /** A sample from the pad of this name, which lasts as long as the call. */
  borrow(pad: string, batch: BatchWire): Sample {
    let queue = this.#queues.get(pad);
    if (!queue) this.#queues.set(pad, (queue = new SampleQueue()));
    queue.add(batch);
    const sample = queue.shift(true);
    this.#samples.push(sample);
    return sample;
  }

  answer(wire: WireIn): void {
    if (this.#emission !== 0) native().setResult(this.#emission, wire);
  }

  /** Takes back what was lent, and then lets the thread go. `work` is what is still under way. */
  end(work?: object): void {
    if (this.#isOver) return;
    this.#isOver = true;
    const kept = this.#samples.map((sample) => sample.giveBack(work !== undefined));
    if (work) lingering.set(work, kept);
    native().release(this.#emission);
  }
}

/** The JS end of one element's bridge. */
export class VfuncDispatcher {
  readonly handle: Handle;
  readonly #hooks: Hooks;
  readonly #queues = new Map<string, SampleQueue>();
  /** The calls with data whose promises have yet to settle. */
  readonly #streaming = new Map<Call, object>();
  #controller = new AbortController();
  /** Stands between GStreamer and a method, where a base class has more to do than call it. */
  readonly invokers: Record<string, (...args: never[]) => unknown> = {};

  constructor(handle: Handle, address: Id, hooks: Hooks) {
    this.handle = handle;
    this.#hooks = hooks;
    handle.subscribe(address, {
      receive: (letter: CallWire | undefined) =>
        letter ? this.#receive(letter) : this.#interrupt(),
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
    for (const [call, work] of this.#streaming) call.end(work);
    this.#streaming.clear();
    this.#controller.abort(new GstError('state', `${this.handle.name} was flushed or stopped`));
  }

  #receive([request, emission, isWaiting]: CallWire): void {
    const call = new Call(this.#queues, emission);
    if (!request) return call.end();
    const [name, ...wires] = request;
    const hook = this.#hooks[name]!;
    const goesOn = hook.streams === true || name === 'start' || name === 'doSeek';
    if (goesOn && this.signal.aborted) this.#controller = new AbortController();
    let args: never[] = [];
    const fail = (cause: unknown): void => {
      if (call.isOver) return;
      this.report(name, cause, !isWaiting);
      if (hook.refusal !== undefined && !this.handle.isClosed) call.answer(hook.refusal);
      call.end();
    };
    const finish = (value: unknown): void => {
      if (call.isOver) return;
      if (!this.handle.isClosed) call.answer(hook.result(value, ...args));
      call.end();
    };
    try {
      args = (hook.args?.(call, ...wires) ?? wires) as never[];
      const element = this.handle.wrapper as Record<string, (...args: never[]) => unknown>;
      const value = (this.invokers[name] ?? element[name]!).apply(element, args);
      if (!isThenable(value)) return finish(value);
      const work = Promise.resolve(value).then(finish).catch(fail);
      // The JS thread cannot wait for itself, so GStreamer goes on as if there were no such method.
      if (!isWaiting) call.end();
      else if (hook.streams) this.#awaitData(call, work);
      else this.#awaitOther(name, call, work);
    } catch (cause) {
      fail(cause);
    }
  }

  #awaitData(call: Call, work: Promise<void>): void {
    this.#streaming.set(call, work);
    void work.then(() => this.#streaming.delete(call));
  }

  #awaitOther(name: string, call: Call, work: Promise<void>): void {
    const release = (isCutShort: boolean): void => {
      if (isCutShort && name !== 'event' && !this.handle.isClosed) {
        const problem = `Gave up waiting for ${name}(), which held up a change of state`;
        native().postError(this.handle.id, problem);
      }
      call.end();
    };
    new PendingCallback(this.handle, true, release).until(work);
  }
}
