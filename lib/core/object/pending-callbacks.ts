// Streaming threads that wait for a listener or a method, and what can cut that wait short.
//
// Being slow is not enough. Only three things cut the wait short: a stop, a flush, and a deadlock in which
// the callback waits for the pipeline that is waiting for it.
import { AsyncLocalStorage } from 'node:async_hooks';

import { native } from '../runtime/addon';
import { deadline, type Timer } from '../runtime/deadline';
import type { Handle } from '../runtime/handle';
import type { Id } from '../runtime/wire';

/** A callback may have begun a wait without awaiting it, so it gets this long to end by itself. */
const OWN_WAIT_MS = 2000;
/** A flush that is not blocked ends within this time. */
const FLUSH_MS = 20;

/**
 * What GStreamer needs from a callback. With `nothing` it can go on without it. With `data` it drops the
 * buffer if there is no answer. A missing `result` may do harm: splitmuxsink overwrites its last file.
 */
export type Owes = 'nothing' | 'data' | 'result';

/** Why a thread was let go before its callback had ended. */
export type Cause = 'stop' | 'flush' | 'own-wait';

/** What is done to each callback within a scope, for as long as a stop or a seek lasts. */
interface Interruption {
  readonly scope: Handle;
  readonly apply: (callback: PendingCallback) => Timer | void;
  readonly timers: Set<Timer>;
}

const pending = new Set<PendingCallback>();
const interruptions = new Set<Interruption>();
const steps = new WeakMap<Handle, number>();

/** The callback whose code is running, before its first await. */
let running: PendingCallback | undefined;
/** The callback after its first await. This slows every promise, so it is enabled only while needed. */
const context = new AsyncLocalStorage<PendingCallback>();
let inContext = 0;

/** One thread's wait for a callback. */
export class PendingCallback {
  readonly emitter: Handle;
  readonly name: string;
  readonly emission: Id;
  readonly owes: Owes;
  readonly #release: (cause?: Cause) => void;
  #isPending = true;
  #isInContext = false;
  #cleanUps: (() => void)[] | undefined;

  constructor(
    emitter: Handle,
    name: string,
    emission: Id,
    owes: Owes,
    release: (cause?: Cause) => void,
  ) {
    this.emitter = emitter;
    this.name = name;
    this.emission = emission;
    this.owes = owes;
    this.#release = release;
  }

  get isPending(): boolean {
    return this.#isPending;
  }

  /** Runs the user's code so that `callerIn` finds this callback: after an await, only with `isFollowed`. */
  run<T>(code: () => T, isFollowed: boolean): T {
    const outer = running;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    running = this;
    try {
      if (!isFollowed) return code();
      this.#isInContext = true;
      inContext++;
      return context.run(this, code);
    } finally {
      running = outer;
    }
  }

  /** Keeps the streaming thread waiting until `work`, which must not reject, is done or is cut short. */
  until(work: Promise<unknown>): void {
    if (!this.#isPending) return;
    pending.add(this);
    void work.then(() => this.end());
    for (const interruption of interruptions) this.interruptFor(interruption);
  }

  interruptFor({ scope, apply, timers }: Interruption): void {
    const timer = this.emitter.isWithin(scope) && apply(this);
    if (!timer) return;
    timers.add(timer);
    this.atEnd(() => timers.delete(timer) && timer());
  }

  atEnd(cleanUp: () => void): void {
    (this.#cleanUps ??= []).push(cleanUp);
  }

  /** Ends the wait, but only once the callback has reached an await: it may be about to return a result. */
  cut(cause: Cause): void {
    queueMicrotask(() => this.end(cause));
  }

  /** Releases the streaming thread. */
  end(cause?: Cause): void {
    if (!this.#isPending) return;
    this.#isPending = false;
    pending.delete(this);
    if (this.#isInContext && --inContext === 0) context.disable();
    if (this.name === 'start' || this.name === 'stop') noteStep(this.emitter);
    this.#cleanUps?.forEach((cleanUp) => cleanUp());
    this.#release(cause);
  }
}

/** The callback that has made the present call, if it is of the same pipeline and its thread still waits. */
export function callerIn({ root }: Handle): PendingCallback | undefined {
  const callback = running ?? (inContext > 0 ? context.getStore() : undefined);
  return callback?.isPending && callback.emitter.root === root ? callback : undefined;
}

/** The callbacks within `scope` whose promises a thread is waiting for. */
export function pendingWithin(scope: Handle): PendingCallback[] {
  return [...pending].filter(({ emitter }) => emitter.isWithin(scope));
}

/** Records that a state change has made progress in `element`, so that it is not taken to be stuck. */
export function noteStep(element: Handle): void {
  for (let scope: Handle | undefined = element; scope; scope = scope.owner)
    steps.set(scope, stepsWithin(scope) + 1);
}

/** How many such steps there have been within `scope`. */
export function stepsWithin(scope: Handle): number {
  return steps.get(scope) ?? 0;
}

/** Whether the callback listens to a signal at which programs build the branch for a new stream. */
export function makesLinks({ name }: PendingCallback): boolean {
  return name === 'pad-added' || name === 'no-more-pads' || name === 'have-type';
}

/** Whether the stream can safely go on without waiting for the callback. */
export function isDispensable(callback: PendingCallback): boolean {
  return callback.owes === 'nothing' && !makesLinks(callback);
}

/** Calls `apply` for each pending callback within `scope`, until the returned function is called. */
export function interrupt(scope: Handle, apply: Interruption['apply']): () => void {
  const interruption = { scope, apply, timers: new Set<Timer>() };
  interruptions.add(interruption);
  for (const callback of [...pending]) callback.interruptFor(interruption);
  return () => {
    interruptions.delete(interruption);
    for (const cancel of interruption.timers) cancel();
  };
}

/** Cuts callbacks short for a stop of `scope`: after `graceMs` if they owe a result, otherwise at once. */
export function cutForStop(scope: Handle, graceMs: number): () => void {
  return interrupt(scope, (callback) =>
    callback.owes === 'result'
      ? deadline(graceMs, () => callback.end('stop'))
      : callback.cut('stop'),
  );
}

/**
 * For a job that flushes `scope`. A listener that owes nothing is cut short if the flush reaches its
 * element and blocks there. A method that handles data is told of the flush by its element.
 */
export function whileFlushing<T>(scope: Handle, job: Promise<T>): Promise<T> {
  const end = interrupt(scope, (callback) => {
    if (!isDispensable(callback)) return;
    const { emitter } = callback;
    const isReached = (): boolean => !emitter.isClosed && native().isFlushing(emitter.id);
    return deadline(FLUSH_MS, () => callback.end('flush'), { isCounting: isReached });
  });
  return job.finally(end);
}

/** How `guardOwnWait` treats the callback that began a wait. */
export interface OwnWait {
  /** Whether the callback is cut short at once, with no time to end by itself. */
  isCutAtOnce?: (callback: PendingCallback) => boolean;
  /** Whether the stream is waiting for the callback at this moment. By default that is assumed. */
  isAwaited?: (callback: PendingCallback) => boolean;
}

/**
 * Wraps a wait on the stream of `object`. If a callback of the same pipeline began the wait, the two may
 * deadlock, and then the callback's streaming thread is released.
 */
export function guardOwnWait<T>(object: Handle, wait: Promise<T>, own: OwnWait = {}): Promise<T> {
  const callback = callerIn(object);
  if (!callback) return wait;
  if (own.isCutAtOnce?.(callback)) {
    callback.cut('own-wait');
    return wait;
  }
  const cancel = deadline(OWN_WAIT_MS, () => callback.end('own-wait'), {
    scope: object,
    isCounting: () => own.isAwaited?.(callback) ?? true,
  });
  callback.atEnd(cancel);
  return wait.finally(cancel);
}

/** Why the result of a callback never came, for an error. */
export function explainCut(cause: Cause): string {
  return cause === 'own-wait'
    ? 'it waits for its own pipeline, which waits for it'
    : 'it held up a stop';
}
