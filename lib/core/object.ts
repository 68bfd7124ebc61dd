import { checkRecord } from '../common/check';
import { native } from './addon';
import { Handle } from './handle';
import { getProperty, setProperties, setProperty } from './properties';
import { propertiesOf, type PropertyInfo } from './property-table';
import { emitAction, Signals } from './signals';
import type { Value, ValueInput } from './value';
import { bindWrapper, registerClass } from './wrappers';

/** Values for several properties, by name. */
export type PropertyValues = { readonly [property: string]: ValueInput };

/** Anything with properties and signals. Each native object has one wrapper. */
export class GstObject implements Disposable {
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
  get(property: string): Value {
    return getProperty(this.#handle, property);
  }

  /** Sets a property. A value that does not fit throws and changes nothing. */
  set(property: string, value: ValueInput): this;
  /** Sets several properties, after checking them all. */
  set(values: PropertyValues): this;
  set(property: string | PropertyValues, value?: ValueInput): this {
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
  on<Args extends unknown[] = Value[]>(signal: string, listener: (...args: Args) => unknown): this {
    (this.#signals ??= new Signals(this.#handle)).add(signal, listener, false);
    return this;
  }

  /** Listens to the next emission only. */
  once<Args extends unknown[] = Value[]>(
    signal: string,
    listener: (...args: Args) => unknown,
  ): this {
    (this.#signals ??= new Signals(this.#handle)).add(signal, listener, true);
    return this;
  }

  /** Removes a listener. */
  off(signal: string, listener: (...args: never[]) => unknown): this {
    this.#signals?.remove(signal, listener);
    return this;
  }

  /** Emits an action signal, and gives its result or null. */
  action(name: string, ...args: ValueInput[]): Value {
    return emitAction(this.#handle, name, args);
  }

  /** Frees an object that nothing owns. One that is in a bin goes with the bin. */
  [Symbol.dispose](): void {
    const handle = this.#handle;
    if (!handle.isClosed && !handle.keeper && !native().hasParent(handle.id)) handle.close();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `${this.constructor.name} <${this.name}${this.#handle.isClosed ? ', closed' : ''}>`;
  }
}

registerClass('GstObject', GstObject);
