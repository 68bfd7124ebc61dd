import { checkRecord } from '../../common/check';
import { native } from '../runtime/addon';
import { Handle } from '../runtime/handle';
import { bindWrapper, registerClass } from '../runtime/wrappers';
import type { Value } from '../values/value';
import { emitAction } from './actions';
import type { Listener } from './listeners';
import { getProperty, setProperties, setProperty } from './properties';
import { propertiesOf, type PropertyInfo } from './property-table';
import type {
  ActionName,
  ActionOf,
  Among,
  Having,
  InputOf,
  ListenerOf,
  PropertyValues,
  Readable,
  SignalName,
  ValueOf,
  Writable,
} from './schema';
import { Signals } from './signals';

/**
 * Anything with properties and signals. Each native object has one wrapper.
 *
 * @example
 * ```ts
 * import { make } from 'gst-node';
 *
 * const source = make('audiotestsrc');
 * source.on('notify::wave', (wave) => console.log(wave));
 * source.set({ wave: 'square', freq: 220 });
 * source.get('wave'); // => 'square'
 * ```
 */
export class GstObject implements Disposable {
  /** Only for the type checker: its properties and signals, where they are known. */
  declare readonly '~types': unknown;
  readonly #handle: Handle;
  #signals: Signals | undefined;

  /** @internal */
  constructor(handle: Handle) {
    if (!(handle instanceof Handle)) {
      throw new TypeError(`${new.target.name} objects come from make() or launch(), not from new`);
    }
    this.#handle = handle;
    bindWrapper(this, handle);
  }

  /** Unique among its siblings. */
  get name(): string {
    return this.#handle.name;
  }

  /** The value of a property. `child::property` reaches a child's, as in a description. */
  get<Types, Name extends string>(
    this: Having<Types>,
    property: Among<Name, Readable<Types>>,
  ): ValueOf<Types, Name>;
  get(property: string): Value {
    return getProperty(this.#handle, property);
  }

  /**
   * Sets a property. A value that does not fit throws and changes nothing.
   *
   * @throws `GstError` `no-such-property`; `could-not-set-property` if it is read-only;
   * `state` if it cannot change now.
   * @throws `TypeError` or `RangeError` for a value that does not fit.
   */
  set<Types, Name extends string>(
    this: Having<Types>,
    property: Among<Name, Writable<Types>>,
    value: InputOf<Types, Name>,
  ): this;
  /** Sets several properties, after checking them all. */
  set<Types>(this: Having<Types>, values: PropertyValues<Types>): this;
  set(property: unknown, value?: unknown): this {
    if (typeof property === 'string') setProperty(this.#handle, property, value);
    else setProperties(this.#handle, checkRecord('values', property));
    return this;
  }

  /** Describes each property. */
  properties(): PropertyInfo[] {
    if (this.#handle.isClosed) throw this.#handle.closedError();
    return Array.from(propertiesOf(this.#handle.type).values(), (property) => property.describe());
  }

  /**
   * Listens to a signal, or with `notify::property` to a property's new values. A streaming thread
   * that emits a signal waits for the listener, also an async one, and gets what it returns.
   */
  on<Name extends string>(
    signal: Among<Name, SignalName<this['~types']>>,
    listener: ListenerOf<this['~types'], Name>,
  ): this;
  on(signal: string, listener: Listener): this {
    (this.#signals ??= new Signals(this.#handle)).add(signal, listener, false);
    return this;
  }

  /** Listens to the next emission only. */
  once<Name extends string>(
    signal: Among<Name, SignalName<this['~types']>>,
    listener: ListenerOf<this['~types'], Name>,
  ): this;
  once(signal: string, listener: Listener): this {
    (this.#signals ??= new Signals(this.#handle)).add(signal, listener, true);
    return this;
  }

  /** Removes a listener. */
  off(signal: string, listener: (...args: never[]) => unknown): this {
    this.#signals?.remove(signal, listener);
    return this;
  }

  /** Emits an action signal, and gives its result or null, or a Promise if the action takes a GstPromise. */
  action<Name extends string>(
    name: Among<Name, ActionName<this['~types']>>,
    ...args: ActionOf<this['~types'], Name>[0]
  ): ActionOf<this['~types'], Name>[1];
  action(name: string, ...args: unknown[]): unknown {
    return emitAction(this.#handle, name, args);
  }

  /** Frees an object that nothing owns. One that is in a bin goes with the bin. */
  [Symbol.dispose](): void {
    const handle = this.#handle;
    if (!handle.isClosed && !handle.owner && !native().hasParent(handle.id)) handle.close();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `${this.constructor.name} <${this.name}${this.#handle.isClosed ? ', closed' : ''}>`;
  }
}

registerClass('GstObject', GstObject);
