// Observable values, for wiring controls to properties. Nothing here knows of GStreamer or Node.
import {
  checkFunction,
  checkInteger,
  checkNumber,
  checkOptions,
  wrongType,
} from '../../common/check';

/** Call it, or dispose of it, to stop listening. */
export interface Subscription extends Disposable {
  (): void;
}

/** A value that tells its listeners when it changes. */
export interface Model<T> {
  readonly value: T;
  /** The listener gets each new value, but not the present one. */
  subscribe(listener: (value: T) => void): Subscription;
}

/** One that can be changed. */
export interface WritableModel<T> extends Model<T> {
  set(value: T): void;
}

/** Starts to call `changed` whenever the value may have, and returns how to stop. */
type Connect = (changed: () => void) => () => void;

/** A model whose value is `read()`. It is connected only while it has listeners. */
export function observe<T>(read: () => T, connect: Connect): Model<T> {
  const entries = new Set<{ listener: (value: T) => void; last: T }>();
  let disconnect: (() => void) | undefined;
  const changed = (): void => {
    for (const entry of [...entries]) {
      // Read anew for each, since a listener may change it.
      const value = read();
      if (entries.has(entry) && !Object.is(value, entry.last)) entry.listener((entry.last = value));
    }
  };
  return {
    get value() {
      return read();
    },
    subscribe(listener) {
      checkFunction('listener', listener);
      const entry = { listener, last: read() };
      if (entries.size === 0) disconnect = connect(changed);
      entries.add(entry);
      const stop = (): void => void (entries.delete(entry) && entries.size === 0 && disconnect!());
      return Object.assign(stop, { [Symbol.dispose]: stop });
    },
  };
}

/** `base` with further members. Getters stay getters. */
export function extend<Base extends object, More extends object>(
  base: Base,
  more: More,
): Omit<Base, keyof More> & More {
  const members = [base, more].map((part) => Object.getOwnPropertyDescriptors(part));
  return Object.defineProperties(
    {},
    Object.assign({}, ...members) as PropertyDescriptorMap,
  ) as Base & More;
}

function checkModel(name: string, value: unknown, method: 'subscribe' | 'set' = 'subscribe'): void {
  if (typeof (value as Partial<WritableModel<unknown>> | null)?.[method] !== 'function')
    throw wrongType(name, method === 'set' ? 'a writable model' : 'a model', value);
}

/**
 * A model that holds its value itself.
 *
 * @example
 * ```ts
 * import { map, model } from 'gst-node/controller';
 *
 * const percent = model(50);
 * const label = map(percent, (value) => `${value}%`);
 * label.subscribe((text) => console.log(text));
 * percent.set(75);
 * label.value; // => '75%'
 * ```
 */
export function model<T>(initial: T): WritableModel<T> {
  let [value, changed] = [initial, (): void => {}];
  const connect: Connect = (tell) => ((changed = tell), () => {});
  return extend(
    observe(() => value, connect),
    { set: (next: T) => ((value = next), changed()) },
  );
}

/** A function of several models. It runs again only when one of them has changed. */
export function combine<const Values extends readonly unknown[], T>(
  models: { readonly [At in keyof Values]: Model<Values[At]> },
  compute: (...values: Values) => T,
): Model<T> {
  if (!Array.isArray(models)) throw wrongType('models', 'an array of models', models);
  const sources = [...(models as Model<unknown>[])];
  for (const source of sources) checkModel('a source', source);
  checkFunction('compute', compute);
  let last: { inputs: unknown[]; value: T } | undefined;
  const read = (): T => {
    const inputs = sources.map(({ value }) => value);
    if (!last?.inputs.every((input, at) => Object.is(input, inputs[at])))
      last = { inputs, value: compute(...(inputs as unknown as Values)) };
    return last.value;
  };
  return observe(read, (changed) => {
    const stops = sources.map((source) => source.subscribe(changed));
    return () => stops.forEach((stop) => stop());
  });
}

/** A function of one model. */
export function map<From, To>(source: Model<From>, compute: (value: From) => To): Model<To> {
  return combine([source], compute);
}

/** Follows a model once that has rested for `delayMs`. With no listener, it follows at once. */
export function debounced<T>(source: Model<T>, delayMs: number): Model<T> {
  checkModel('source', source);
  checkNumber('delayMs', delayMs, 0, 2 ** 31 - 1);
  let settled: { value: T } | undefined;
  return observe(
    () => (settled ?? source).value,
    (changed) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      settled = { value: source.value };
      const stop = source.subscribe((value) => {
        clearTimeout(timer);
        timer = setTimeout(() => ((settled = { value }), changed()), delayMs);
      });
      return () => (stop(), clearTimeout(timer), void (settled = undefined));
    },
  );
}

/** A model that can undo and redo what was set through it. */
export interface HistoryModel<T> extends WritableModel<T> {
  readonly canGoBack: boolean;
  readonly canGoForward: boolean;
  /** Returns whether there was a value to go to. */
  back(): boolean;
  /** The same. */
  forward(): boolean;
}

/** Adds a history to a model. It remembers `limit` values, 100 by default. */
export function history<T>(
  source: WritableModel<T>,
  options?: { limit?: number },
): HistoryModel<T> {
  checkModel('source', source, 'set');
  const limit = checkInteger('limit', checkOptions(options, ['limit']).limit ?? 100, 1, 2 ** 31);
  let [past, future]: [T[], T[]] = [[], []];
  // The lists change first, so that listeners see them as they will be.
  const go = (value: T, lists: [past: T[], future: T[]]): true => {
    const before: typeof lists = [past, future];
    [past, future] = lists;
    try {
      source.set(value);
    } catch (error) {
      [past, future] = before;
      throw error;
    }
    return true;
  };
  return extend(
    map(source, (value) => value),
    {
      get canGoBack() {
        return past.length > 0;
      },
      get canGoForward() {
        return future.length > 0;
      },
      set(value: T) {
        if (!Object.is(value, source.value)) go(value, [[...past, source.value].slice(-limit), []]);
      },
      back: () =>
        past.length > 0 && go(past.at(-1)!, [past.slice(0, -1), [source.value, ...future]]),
      forward: () =>
        future.length > 0 && go(future[0]!, [[...past, source.value], future.slice(1)]),
    },
  );
}
