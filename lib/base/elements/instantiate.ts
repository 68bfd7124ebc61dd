// Pairs each native element with its JS object, whichever of the two is asked for first.
import { GstError, messageOf } from '../../common/errors';
import { adoptNew, noteNewborn, throwLater } from '../../core/runtime/building';
import { route } from '../../core/runtime/mailbox';
import type { Id } from '../../core/runtime/wire';
import { newHandle } from '../../core/runtime/wrappers';
import { native } from './addon';
import { Host, type Hooks } from './vfunc-dispatcher';

/** A class as it was registered. */
export interface Registration {
  readonly name: string;
  readonly Class: new () => object;
  readonly hooks: Hooks;
  /** Those of `hooks` that the class has. */
  readonly methods: readonly string[];
}

const byName = new Map<string, Registration>();
/** From a native element that was made by name, to the constructor that is being called for it. */
let handOver: [Registration, Host] | undefined;
/** From a constructor that was called with `new`, to the native element that it is making. */
let claim: ((host: Host) => void) | undefined;

function construct(registration: Registration, host: Host): void {
  const { name, Class, hooks, methods } = registration;
  const outer = handOver;
  try {
    handOver = [registration, host];
    const element = new Class();
    const field = Object.keys(hooks).find(
      (key) => Object.hasOwn(element, key) && !methods.includes(key),
    );
    if (field) throw new TypeError(`${field} must be a method of the class, not a field`);
  } catch (cause) {
    const problem = `The constructor of ${name} failed: ${messageOf(cause)}`;
    throwLater(new GstError('core/failed', problem, { element: name, cause }));
  } finally {
    handOver = outer;
  }
}

/** Takes the news of each element that is made of a class. */
export function expectElements(address: Id, registration: Registration): void {
  byName.set(registration.name, registration);
  const receive = ([id, calls]: [Id, Id]): void => {
    const host = new Host(newHandle(id), calls, registration.hooks);
    if (claim) return claim(host);
    noteNewborn(host.handle);
    construct(registration, host);
  };
  route(address, () => ({ receive }));
}

/** The native element for an object of `Class` that is under construction. */
export function hostFor(Class: abstract new () => object): Host {
  if (handOver?.[0].Class === Class) {
    const [, host] = handOver;
    handOver = undefined;
    return host;
  }
  const name = [...byName.values()].find((known) => known.Class === Class)?.name;
  if (name === undefined)
    throw new TypeError(`Call registerElement() for ${Class.name} before new`);
  let host: Host | undefined;
  claim = (made) => (host = made);
  try {
    adoptNew(() => native().makeElement(name, [], []));
  } finally {
    claim = undefined;
  }
  return host!;
}
