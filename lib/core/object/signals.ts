// Listening to an object's signals.
import { checkFunction, checkString, show } from '../../common/check';
import { GstError, unlessBusy } from '../../common/errors';
import { suggestOrList } from '../../common/suggest';
import { native } from '../runtime/addon';
import { BUSY_RETRY_MS, deadline } from '../runtime/deadline';
import type { Handle } from '../runtime/handle';
import type { EmissionWire, Id, SignalWire } from '../runtime/wire';
import { decode } from '../values/decode';
import { encoderOfType } from '../values/encode';
import { byType } from '../values/types';
import type { Value } from '../values/value';
import {
  callListener,
  failPipeline,
  isThenable,
  listenerFailed,
  ListenerTable,
  supervisors,
  type Listener,
} from './listeners';
import { explainCut, PendingCallback, type Cause } from './pending-callbacks';
import { getProperty } from './properties';
import { findProperty, type Property } from './property-table';
import { ALIASES, ARGUMENTS, STICKY, WAITS_FOR } from './signal-quirks';

const NOTIFY = 'notify::';

const signalsOf = byType((type) => native().describeSignals(type));

/** The signal or the action of this name. Throws if there is none. */
export function findSignal(handle: Handle, name: string, action: boolean): SignalWire {
  const signals = signalsOf(handle.type).filter((signal) => signal.action === action);
  const signal = signals.find((signal) => signal.name === name.replaceAll('_', '-'));
  if (signal) return signal;
  const hint = suggestOrList(
    name,
    signals.map(({ name }) => name),
  );
  throw new RangeError(
    `${handle.name} has no ${action ? 'action' : 'signal'} ${show(name)}${hint}`,
  );
}

/** The listeners of one object. Each signal that has any is connected once. */
export class Signals {
  readonly #handle: Handle;
  readonly #mayAwait: boolean;
  readonly #connections = new Map<string, Id>();
  readonly #listeners = new ListenerTable((event, isWanted) =>
    isWanted ? this.#connect(event) : this.#disconnect(event),
  );

  /** `mayAwait` is false for our own listeners, which saves tracking their async context. */
  constructor(handle: Handle, mayAwait = true) {
    this.#handle = handle;
    this.#mayAwait = mayAwait;
  }

  add(signal: string, listener: Listener, once: boolean): void {
    checkFunction('listener', listener);
    if (this.#handle.isClosed) throw this.#handle.closedError();
    this.#listeners.add(checkString('signal', signal), listener, once);
  }

  remove(signal: string, listener: Listener): void {
    checkFunction('listener', listener);
    this.#listeners.remove(checkString('signal', signal), listener);
  }

  #connect(event: string): void {
    const handle = this.#handle;
    let name: string;
    let waits = true;
    let receive: (payload: EmissionWire) => void;
    if (event.startsWith(NOTIFY)) {
      const property = findProperty(handle.type, event.slice(NOTIFY.length), handle.name);
      name = NOTIFY + property.name;
      receive = () => this.#notify(event, property, connection);
    } else {
      name = ALIASES[`${handle.type}.${event}`] ?? event;
      const [base = '', detail] = name.split(/::(.*)/s);
      const signal = findSignal(handle, base, false);
      if (signal.name === 'notify' || (detail !== undefined && !(signal.detailed && detail))) {
        const expected = signal.name === 'notify' ? '"notify::" and a property' : show(signal.name);
        throw new RangeError(`Expected ${expected} for signal, got ${show(event)}`);
      }
      waits = WAITS_FOR[`${signal.owner}.${signal.name}`] !== 'nothing';
      receive = this.#receiverOf(event, signal);
    }
    const connection = native().connect(handle.id, handle.root.id, name, waits);
    this.#connections.set(event, connection);
    handle.subscribe(connection, { receive });
  }

  #receiverOf(event: string, signal: SignalWire): (emission: EmissionWire) => void {
    const [property, value] = STICKY[`${signal.owner}.${signal.name}`] ?? [];
    if (!property) return (emission) => this.#emit(event, signal, emission);
    let hasCome = false;
    const receive = (): void => {
      if (!hasCome) this.#emit(event, signal, [[], 0, false]);
      hasCome = true;
    };
    queueMicrotask(() => {
      if (!this.#handle.isClosed && getProperty(this.#handle, property) === value) receive();
    });
    return receive;
  }

  #disconnect(event: string): void {
    this.#handle.unsubscribe(this.#connections.get(event)!);
    this.#connections.delete(event);
  }

  #call(event: string, args: Value[], isOvertaken?: () => boolean): unknown[] {
    return this.#listeners
      .take(event)
      .map((listener) => callListener(this.#handle, event, listener, args, undefined, isOvertaken));
  }

  #notify(event: string, property: Property, connection: Id): void {
    const handle = this.#handle;
    if (handle.isClosed || this.#connections.get(event) !== connection) return;
    const args = property.isReadable ? unlessBusy(() => [getProperty(handle, property.name)]) : [];
    if (args) this.#call(event, args);
    else deadline(BUSY_RETRY_MS, () => this.#notify(event, property, connection));
  }

  #emit(event: string, signal: SignalWire, [wires, emission, isWaiting]: EmissionWire): void {
    const handle = this.#handle;
    const owes = signal.returns === 'void' ? 'nothing' : 'result';
    const waitsFor = WAITS_FOR[`${signal.owner}.${signal.name}`];
    let isStopped = false;
    const callback = new PendingCallback(handle, signal.name, emission, owes, (cause) => {
      isStopped = cause === 'stop';
      if (cause && owes === 'result') this.#giveUp(signal, cause);
      // With no result the signal would return its default, but a failed listener must count as false.
      if (
        signal.returns === 'gboolean' &&
        !handle.isClosed &&
        supervisors.get(handle.root)?.hasFailed
      )
        this.#return(signal, emission, false);
      native().release(emission);
    });
    const answer = (values: unknown[]): void => {
      const result = values.findLast((value) => value !== undefined && !isThenable(value));
      if (callback.isPending && owes === 'result' && result !== undefined && !handle.isClosed)
        this.#return(signal, emission, result);
    };
    let results: unknown[] = [];
    try {
      const given = wires.map((wire) => decode(wire, handle));
      const args = ARGUMENTS[`${signal.owner}.${event}`]?.(given) ?? given;
      if (waitsFor === 'arguments') callback.end();
      const call = (): unknown[] => this.#call(event, args, () => isStopped);
      results = isWaiting ? callback.run(call, this.#mayAwait && !waitsFor) : call();
    } catch (error) {
      listenerFailed(handle, event, error);
    }
    if (isWaiting && !waitsFor && results.some(isThenable))
      return callback.until(Promise.all(results).then(answer));
    answer(results);
    callback.end();
  }

  #return(signal: SignalWire, emission: Id, result: unknown): void {
    try {
      native().setResult(emission, encoderOfType(signal.returns)('the result', result));
    } catch (error) {
      listenerFailed(this.#handle, signal.name, error);
    }
  }

  #giveUp(signal: SignalWire, cause: Cause): void {
    const element = this.#handle.name;
    const problem = `${element} gave up waiting for its listener to ${signal.name}: ${explainCut(cause)}`;
    failPipeline(this.#handle, new GstError('timeout', problem, { element }));
  }
}
