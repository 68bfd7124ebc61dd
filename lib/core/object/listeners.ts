// Calls users' listeners, and decides where their exceptions go.
import { GstError, messageOf } from '../../common/errors';
import type { Handle } from '../runtime/handle';
import type { Queued } from '../runtime/binding';
import { raiseUncaught, resultOf } from '../runtime/mailbox';

/** A user's function. */
export type Listener = (...args: never[]) => unknown;

/** Handles the failures within a tree of handles. */
export interface Supervisor {
  readonly hasFailed: boolean;
  /** Returns false if nothing is running that could fail. */
  failFrom(source: Handle, error: GstError): boolean;
  /** Puts an error on the bus, as `source` would. */
  post(type: 'error', source: Handle, error: GstError): void;
}

/** The errors of waits that a stop has cancelled. A listener that throws one does not count as failed. */
export const overtakenErrors = new WeakSet<object>();

/** The supervisor of each pipeline. */
export const supervisors = new WeakMap<Handle, Supervisor>();

/** Fails the pipeline that `handle` is in. Returns false if none is running. */
export function failPipeline(handle: Handle, error: GstError): boolean {
  return supervisors.get(handle.root)?.failFrom(handle, error) ?? false;
}

/** Resolves when a change has been made. If it stayed queued and then fails, that goes on the bus. */
export async function superviseQueued(handle: Handle, job: Queued, what: string): Promise<void> {
  if (job === 0) return;
  try {
    await resultOf(job, { owner: handle });
  } catch (error) {
    if (handle.isClosed) return;
    const { name } = handle;
    const code = error instanceof GstError ? error.code : 'core/failed';
    const problem = `${name}: ${what} was queued, and then failed: ${messageOf(error)}`;
    supervisors
      .get(handle.root)
      ?.post('error', handle, new GstError(code, problem, { element: name }));
  }
}

/** Reports what a listener to `event` threw. */
export function listenerFailed(handle: Handle, event: string, cause: unknown): void {
  const element = handle.name;
  const message = `A listener to ${event} of ${element} threw: ${messageOf(cause)}`;
  if (failPipeline(handle, new GstError('core/failed', message, { element, cause }))) return;
  // A listener that was still at work when its pipeline stopped has done nothing wrong.
  const isCutShort = cause instanceof GstError && /^(closed|state)$/.test(cause.code);
  if (!isCutShort) raiseUncaught(cause);
}

/** Whether a listener returned a promise. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** Calls a listener and gives its result. Neither this nor a promise that it gives ever throws. */
export function callListener(
  handle: Handle,
  event: string,
  listener: Listener,
  args: unknown[],
  self: unknown = handle.wrapper,
  isOvertaken = () => false,
): unknown {
  const fail = (cause: unknown): void => {
    // Ignore the error if the listener's run has ended: what it meant to link or start is gone.
    if (!(cause instanceof GstError && (isOvertaken() || overtakenErrors.has(cause))))
      listenerFailed(handle, event, cause);
  };
  try {
    const result: unknown = Reflect.apply(listener, self, args);
    return isThenable(result) ? Promise.resolve(result).catch(fail) : result;
  } catch (error) {
    fail(error);
    return undefined;
  }
}

/** The listeners of one object, by event, with EventEmitter's rules of order and repetition. */
export class ListenerTable {
  readonly #entries = new Map<string, { listener: Listener; once: boolean }[]>();
  readonly #onChange: (event: string, isWanted: boolean) => void;

  /** `onChange` is called when an event gets its first listener (it may throw to refuse) or loses its last. */
  constructor(onChange: (event: string, isWanted: boolean) => void) {
    this.#onChange = onChange;
  }

  add(event: string, listener: Listener, once: boolean): void {
    const entries = this.#entries.get(event);
    if (!entries) this.#onChange(event, true);
    this.#entries.set(event, [...(entries ?? []), { listener, once }]);
  }

  remove(event: string, listener: Listener): void {
    const entry = this.#entries.get(event)?.findLast((entry) => entry.listener === listener);
    if (entry) this.#keep(event, (other) => other !== entry);
  }

  /** The listeners to call for one emission. */
  take(event: string): Listener[] {
    const entries = this.#entries.get(event) ?? [];
    if (entries.some(({ once }) => once)) this.#keep(event, ({ once }) => !once);
    return entries.map(({ listener }) => listener);
  }

  #keep(event: string, isKept: (entry: { once: boolean }) => boolean): void {
    const entries = this.#entries.get(event)!.filter(isKept);
    if (entries.length > 0) {
      this.#entries.set(event, entries);
    } else {
      this.#entries.delete(event);
      this.#onChange(event, false);
    }
  }
}
