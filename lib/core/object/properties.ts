// Reads and writes the properties of an object, and of its children by paths such as `a::b`.
import { checkString, isRecord, outOfRange, show } from '../../common/check';
import { GstError, unlessBusy } from '../../common/errors';
import { suggestOrList } from '../../common/suggest';
import { native } from '../runtime/addon';
import type { Queued } from '../runtime/binding';
import type { Handle } from '../runtime/handle';
import type { Wire, WireIn } from '../runtime/wire';
import { adopt, handleBehind } from '../runtime/wrappers';
import { isCaps } from '../values/caps';
import { decode } from '../values/decode';
import type { Value } from '../values/value';
import { superviseQueued } from './listeners';
import { escapeFor, unescapeFor } from './markup';
import { FIR_LENGTHS } from './property-quirks';
import { findProperty, propertiesOf, type Property } from './property-table';
import { fromText } from './property-text';

type Target = readonly [owner: Handle, property: Property];

/** Property writes that a stream holds up, oldest first. `get` returns them as if they had been made. */
const queued = new Set<{ target: Target; value: Value }>();

/** The object and the property at the end of a path. */
export function resolvePath(handle: Handle, path: string): Target {
  const direct = propertiesOf(handle.type).get(path);
  if (direct) return [handle, direct];
  const steps = checkString('property', path).split('::');
  const name = steps.pop()!;
  let owner = handle;
  for (const step of steps) {
    const child = native().childOf(owner.id, step);
    if (child === 0) {
      const hint = suggestOrList(step, native().childNamesOf(owner.id));
      throw new GstError('no-such-property', `${owner.name} has no child ${show(step)}${hint}`);
    }
    owner = adopt(child, owner);
  }
  return [owner, findProperty(owner.type, name, owner.name)];
}

function read(target: Target): Value {
  const set = queued.size > 0 ? lastQueuedFor(target) : undefined;
  const [owner, property] = target;
  const value = set ? set.value : decode(native().getProperty(owner.id, property.index), owner);
  return property.isMarkup && typeof value === 'string'
    ? unescapeFor(owner, property.name, value)
    : value;
}

function lastQueuedFor([owner, property]: Target): { value: Value } | undefined {
  return [...queued].findLast(({ target }) => target[0] === owner && target[1] === property);
}

function noteQueued(target: Target, [job, wire]: [Queued, Wire]): void {
  const [owner, { name }] = target;
  const set = { target, value: decode(wire, owner) };
  queued.add(set);
  void superviseQueued(owner, job, `setting ${name}`).then(() => queued.delete(set));
}

function isSame(a: unknown, b: unknown): boolean {
  if (isCaps(a) && isCaps(b)) return a.toString() === b.toString();
  if (Buffer.isBuffer(a) && Buffer.isBuffer(b)) return a.equals(b);
  const areData = (Array.isArray(a) && Array.isArray(b)) || (isRecord(a) && isRecord(b));
  if (!areData) return a === b;
  const [ours, theirs] = [Object.entries(a as object), new Map(Object.entries(b as object))];
  return ours.length === theirs.size && ours.every(([key, item]) => isSame(item, theirs.get(key)));
}

/** The value, or undefined if the property is write-only or its element is busy. */
function tryRead(target: Target): Value | undefined {
  return target[1].isReadable ? unlessBusy(() => read(target)) : undefined;
}

function holds(target: Target, value: unknown): boolean {
  const present = tryRead(target);
  return present !== undefined && isSame(present, value);
}

/** Whether it is an element that is paused or playing, or on its way there. */
export function isRunning(handle: Handle): boolean {
  if (!native().isA(handle.id, 'GstElement')) return false;
  return native()
    .stateOf(handle.id)
    .some((state) => state === 'paused' || state === 'playing');
}

const usesFft = (filter: Handle): boolean =>
  (getProperty(filter, 'length') as number) >= 32 && !getProperty(filter, 'low-latency');

function checkChange([owner, property]: Target, value: unknown): WireIn {
  const { name } = property;
  const wire = property.encode(name, value);
  if (property.needsStop && isRunning(owner)) {
    throw new GstError('state', `${owner.name}.${name} can be set only while it is stopped`);
  }
  // A FIR filter that switches out of FFT mode frees its memory twice.
  if (
    FIR_LENGTHS.has(property.key) &&
    (wire as number) < 32 &&
    isRunning(owner) &&
    usesFft(owner)
  ) {
    const problem = `${owner.name}.length can go below 32 while it plays only with low-latency=true`;
    throw new GstError('state', problem);
  }
  if (name === 'name' && native().hasParent(owner.id)) {
    throw new GstError('state', `${owner.name} cannot be renamed while it has a parent`);
  }
  const object = typeof value === 'object' ? handleBehind(value) : undefined;
  if (object && owner.isWithin(object)) {
    throw outOfRange(name, `an object that does not contain ${owner.name}`, value);
  }
  return property.isMarkup && typeof wire === 'string'
    ? escapeFor(owner, property.name, wire)
    : wire;
}

/** The wire form of a value, or undefined if there is nothing to do. */
function prepare(target: Target, value: unknown): WireIn | undefined {
  const [owner, property] = target;
  if (!property.isWritable) {
    const reason = property.isConstructOnly ? 'can be given only to make()' : 'is read-only';
    throw new GstError('could-not-set-property', `${owner.name}.${property.name} ${reason}`);
  }
  // Some elements start with a value that their own setter or bounds refuse, mostly an empty one.
  // Leaving it so is no mistake. Other values are set again, since that can have an effect.
  const isDoubtful = typeof value === 'object' || value === '' || property.isDeprecated;
  if (isDoubtful && holds(target, value)) return undefined;
  try {
    return checkChange(target, value);
  } catch (error) {
    if (holds(target, value)) return undefined;
    throw error;
  }
}

function write(target: Target, wire: WireIn | undefined, value: unknown): void {
  if (wire === undefined) return;
  const [owner, property] = target;
  try {
    const late = native().setProperty(owner.id, property.index, wire);
    if (late) noteQueued(target, late);
  } catch (error) {
    if (!holds(target, value)) throw error;
  }
  // An element given as a value, such as playbin's sink, belongs to the property's owner from here on.
  const object = typeof value === 'object' ? handleBehind(value) : undefined;
  if (object && !object.owner && !native().isA(object.id, 'GstClock'))
    object.moveTo(owner, 'given');
}

/** The value of a property. */
export function getProperty(handle: Handle, path: string): Value {
  const target = resolvePath(handle, path);
  if (target[1].isReadable) return read(target);
  throw new GstError('no-such-property', `${target[0].name}.${target[1].name} is write-only`);
}

/** The GType of a property, if there is such a property now. */
export function typeOfProperty(handle: Handle, path: string): string | undefined {
  try {
    return resolvePath(handle, path)[1].type;
  } catch {
    return undefined;
  }
}

/** Sets a property, or leaves it alone and throws. */
export function setProperty(handle: Handle, path: string, given: unknown): void {
  const target = resolvePath(handle, path);
  const value = fromText(target[1], given);
  write(target, prepare(target, value), value);
}

/** Sets all of the properties or, as far as elements allow, none. */
export function setProperties(handle: Handle, values: Record<string, unknown>): void {
  const changes = Object.entries(values).map(([path, given]) => {
    const target = resolvePath(handle, path);
    const value = fromText(target[1], given);
    return { target, value, wire: prepare(target, value) };
  });
  // An element can still refuse a value that has passed our checks.
  const undo: [Target, Value][] = [];
  try {
    for (const [index, { target, value, wire }] of changes.entries()) {
      const before = index < changes.length - 1 ? tryRead(target) : undefined;
      write(target, wire, value);
      if (before !== undefined) undo.unshift([target, before]);
    }
  } catch (error) {
    for (const [target, before] of undo) write(target, prepare(target, before), before);
    throw error;
  }
}
