// Pairs each native element with its JS object, whichever of the two is asked for first.
import { GstError, messageOf } from '../../common/errors';
import { adoptNew, noteUnparented, throwLater } from '../../core/runtime/building';
import { route } from '../../core/runtime/mailbox';
import type { Id } from '../../core/runtime/wire';
import { newHandle } from '../../core/runtime/wrappers';
import { native } from './addon';
import { VfuncDispatcher, type Hooks } from './vfunc-dispatcher';

/** A class as it was registered. */
export interface Registration {
  readonly name: string;
  readonly Class: new () => object;
  readonly hooks: Hooks;
  /** Those of `hooks` that the class has. */
  readonly methods: readonly string[];
}

const byName = new Map<string, Registration>();
/** Passes a native element that was made by name to the JS constructor that is called for it. */
let handOver: [Registration, VfuncDispatcher] | undefined;
/** Set while a constructor that was called with `new` makes its native element, to receive that element. */
let claim: ((dispatcher: VfuncDispatcher) => void) | undefined;

const SETTINGS = ['live', 'format', 'passthrough', 'gapAware', 'clipping'];

function construct(registration: Registration, dispatcher: VfuncDispatcher): void {
  const { name, Class, hooks, methods } = registration;
  const outer = handOver;
  try {
    handOver = [registration, dispatcher];
    const element = new Class();
    const field = Object.keys(hooks).find(
      (key) => Object.hasOwn(element, key) && !methods.includes(key),
    );
    if (field) throw new TypeError(`${field} must be a method of the class, not a field`);
    // A field such as `format = 'bytes'` would hide the setter of that name, and do nothing.
    const prototype = Object.getPrototypeOf(element) as object;
    for (const key of SETTINGS.filter((key) => Object.hasOwn(element, key) && key in prototype)) {
      const value: unknown = Reflect.get(element, key);
      Reflect.deleteProperty(element, key);
      Reflect.set(element, key, value);
    }
  } catch (cause) {
    const problem = `The constructor of ${name} failed: ${messageOf(cause)}`;
    throwLater(new GstError('core/failed', problem, { element: name, cause }));
  } finally {
    handOver = outer;
  }
}

/** Constructs the JS object of each native element that GStreamer makes of a class from now on. */
export function expectElements(address: Id, registration: Registration): void {
  byName.set(registration.name, registration);
  const receive = ([id, calls]: [Id, Id]): void => {
    const dispatcher = new VfuncDispatcher(newHandle(id), calls, registration.hooks);
    if (claim) return claim(dispatcher);
    noteUnparented(dispatcher.handle);
    construct(registration, dispatcher);
  };
  route(address, () => ({ receive }));
}

/** The native element for an object of `Class` that is under construction. */
export function dispatcherFor(Class: abstract new () => object): VfuncDispatcher {
  if (handOver?.[0].Class === Class) {
    const [, dispatcher] = handOver;
    handOver = undefined;
    return dispatcher;
  }
  const name = [...byName.values()].find((known) => known.Class === Class)?.name;
  if (name === undefined)
    throw new TypeError(`Call registerElement() for ${Class.name} before new`);
  let dispatcher: VfuncDispatcher | undefined;
  claim = (made) => (dispatcher = made);
  try {
    adoptNew(() => native().makeElement(name, [], []));
  } finally {
    claim = undefined;
  }
  return dispatcher!;
}
