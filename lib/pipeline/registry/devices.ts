// Cameras, microphones and speakers.
import type { WaitOptions } from '../../common/abort';
import { checkOptions, checkRecord, checkSignal, show } from '../../common/check';
import { Condition } from '../../common/condition';
import { GstError } from '../../common/errors';
import { getProperty } from '../../core/object/properties';
import type { PropertyValues } from '../../core/object/schema';
import { native } from '../../core/runtime/addon';
import { adoptNew } from '../../core/runtime/building';
import type { Handle } from '../../core/runtime/handle';
import { iterate } from '../../core/runtime/iterate';
import { keepAlive, resultOf, route, unroute } from '../../core/runtime/mailbox';
import type { Id } from '../../core/runtime/wire';
import { adopt, adoptOptional } from '../../core/runtime/wrappers';
import { capsText, type Caps, type CapsInput } from '../../core/values/caps';
import type { Fields, Structure } from '../../core/values/value';
import type { Element } from '../element';
import { checkClasses, splitClasses } from './classes';
import { configure } from './factories';

/** Something to record from or play to. */
export interface Device {
  /** For people. */
  readonly name: string;
  /** Such as `Audio` and `Source`. */
  readonly classes: string[];
  /** The formats that it can handle. */
  readonly caps: Caps | null;
  /** What its driver says of it. */
  readonly properties: Fields;
  /** Makes a source or a sink that uses it. */
  make(properties?: PropertyValues): Element;
}

/** For `devices` and `watchDevices`. A device has to fit all that is given. */
export interface DeviceFilter extends WaitOptions {
  /** Such as `Video/Source` or `['Audio', 'Sink']`. */
  classes?: string | readonly string[];
  /** Some of which it can handle. */
  caps?: CapsInput;
}

/** News of a device. */
export interface DeviceChange {
  type: 'added' | 'removed' | 'changed';
  device: Device;
}

function describe(handle: Handle): Device {
  const name = getProperty(handle, 'display-name') as string;
  const create = (): Id => {
    const id = native().makeDeviceElement(handle.id);
    if (id !== 0) return id;
    throw new GstError('no-such-element', `The element for the device ${show(name)} is missing`);
  };
  return {
    name,
    classes: splitClasses(getProperty(handle, 'device-class') as string | null),
    caps: getProperty(handle, 'caps') as Caps | null,
    properties: (getProperty(handle, 'properties') as Structure | null)?.fields ?? {},
    make(properties = {}) {
      const values = checkRecord('properties', properties);
      return configure(adoptNew(create), values).wrapper as Element;
    },
  };
}

/** What tells a device from others. Whether it is the default may change. */
function keyOf({ name, classes, properties }: Device): string {
  const facts = Object.entries(properties).filter(([, value]) => typeof value === 'string');
  return JSON.stringify([name, classes, facts]);
}

function checkFilter(
  filter: DeviceFilter | undefined,
): [classes: string | null, caps: string | null, signal: AbortSignal | undefined] {
  const { classes, caps, signal } = checkOptions(filter, ['classes', 'caps', 'signal']);
  const text = caps === undefined ? null : capsText('caps', caps);
  return [checkClasses(classes).join('/') || null, text, checkSignal(signal)];
}

/**
 * The devices that there are now.
 *
 * @example
 * ```ts
 * // Not run by the tests: it needs a camera.
 * import { devices } from 'gst-node';
 *
 * const [camera] = await devices({ classes: 'Video/Source' });
 * const source = camera.make();
 * ```
 */
export async function devices(filter?: DeviceFilter): Promise<Device[]> {
  const [classes, caps, signal] = checkFilter(filter);
  signal?.throwIfAborted();
  const ids = await resultOf(native().listDevices(classes, caps), { signal });
  return ids.map((id) => describe(adopt(id)));
}

/** Each device that there is now, as `added`, and then each change, until the loop is left. */
export function watchDevices(filter?: DeviceFilter): AsyncIterableIterator<DeviceChange> {
  const [classes, caps, signal] = checkFilter(filter);
  const watch = native().watchDevices(classes, caps);
  const backlog: DeviceChange[] = [];
  const changes = new Condition();
  const present = new Map<string, Device>();
  const gone = new WeakSet<Handle>();
  const receive = ([type, id, oldId]: [DeviceChange['type'], Id, Id]): void => {
    const handle = adopt(id);
    const described = describe(handle);
    const key = keyOf(described);
    // Those that are there at the start may be told of twice, and not always as the same object.
    if (type === 'added' && (present.has(key) || gone.has(handle))) return;
    const device = (type === 'removed' && present.get(key)) || described;
    const old = type === 'removed' ? handle : adoptOptional(oldId);
    if (old) present.delete(keyOf(describe(old)));
    if (old) gone.add(old);
    if (type !== 'removed') present.set(key, device);
    backlog.push({ type, device });
    changes.notify();
  };
  const take = (): DeviceChange | undefined => {
    keepAlive(changes, backlog.length === 0);
    return backlog.shift();
  };
  const end = (): void => {
    signal?.removeEventListener('abort', end);
    keepAlive(changes, false);
    unroute(watch);
    native().release(watch);
  };
  route(watch, () => ({ receive }));
  if (signal?.aborted) end();
  else signal?.addEventListener('abort', end);
  return iterate({ take, changes, line: [] }, signal, end);
}
