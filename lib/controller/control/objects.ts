// The controller's functions on objects: elements, pads and all others.
import { checkBoolean, outOfRange, wrongType } from '../../common/check';
import { GstError } from '../../common/errors';
import { checkTime, type Time } from '../../common/time';
import type { GstObject } from '../../core/object/object';
import type { Handle } from '../../core/runtime/handle';
import { checkObject } from '../../core/runtime/wrappers';
import { native } from '../addon';
import { ControlBinding, ProxyControlBinding } from './bindings';
import { handleOf } from './sources';
import { checkTarget, controllablesOf, findTarget, type Target } from './target';

const attached = new WeakMap<Handle, Map<string, ControlBinding>>();

const ownerOf = (object: unknown): Handle => checkObject('target', object, 'GstObject');

/** The binding that is in charge of a property. */
export const bindingAt = ({ owner, property }: Target): ControlBinding | undefined =>
  attached.get(owner)?.get(property.name);

/** The bindings that are in charge of an object's properties. */
export const bindingsOf = (owner: Handle): ControlBinding[] => [
  ...(attached.get(owner)?.values() ?? []),
];

/** A property that is bound, or else one that GStreamer's bindings could drive. */
function boundTarget(object: GstObject, path: string): Target {
  const target = findTarget(object, path);
  return bindingAt(target) ? target : checkTarget(object, path);
}

function leadsBack(binding: ControlBinding, { owner, property }: Target): boolean {
  let next: ControlBinding | undefined = binding;
  for (; next instanceof ProxyControlBinding; next = bindingAt(next.other))
    if (next.other.owner === owner && next.other.property === property) return true;
  return false;
}

/** Puts a binding in charge of its property, in place of any other. Safe while playing. */
export function addControlBinding(target: GstObject, binding: ControlBinding): void {
  const [root, own] = [ownerOf(target), ControlBinding.targetOf(binding)];
  const { owner } = own;
  if (!owner.isWithin(root)) throw outOfRange('binding', `one made for ${root.name}`, binding);
  if (leadsBack(binding, own)) throw new RangeError('The proxy would lead back to itself');
  native().attachBinding(owner.id, own.property.name, handleOf(binding).id);
  if (!attached.has(owner)) attached.set(owner, new Map());
  attached.get(owner)!.set(own.property.name, binding);
}

/** The binding that is in charge of a property, if one is. */
export function getControlBinding(target: GstObject, property: string): ControlBinding | null {
  return bindingAt(boundTarget(target, property)) ?? null;
}

/** Removes a binding, or that of a property. Returns whether it was in charge. Safe while playing. */
export function removeControlBinding(target: GstObject, binding: ControlBinding | string): boolean {
  const isName = typeof binding === 'string';
  const own = isName ? boundTarget(target, binding) : ControlBinding.targetOf(binding);
  const current = own.owner.isWithin(ownerOf(target)) ? bindingAt(own) : undefined;
  if (!current || !(isName || current === binding)) return false;
  native().attachBinding(own.owner.id, own.property.name, null);
  return attached.get(own.owner)!.delete(own.property.name);
}

/** The names of the properties that can be driven. */
export function controllableProperties(target: GstObject): string[] {
  return controllablesOf(ownerOf(target)).map(({ name }) => name);
}

/** Whether any of its properties has a binding that is not disabled. */
export function hasActiveControlBindings(target: GstObject): boolean {
  return bindingsOf(ownerOf(target)).some(({ disabled }) => !disabled);
}

/** Disables or enables all of its bindings. Each has a `disabled` of its own too. */
export function setControlBindingsDisabled(target: GstObject, disabled: boolean): void {
  checkBoolean('disabled', disabled);
  for (const binding of bindingsOf(ownerOf(target))) binding.disabled = disabled;
}

/** Sets each bound property to its value at `time`, as elements do. False if one has none. */
export function syncValues(target: GstObject, time: Time): boolean {
  const [owner, at] = [ownerOf(target), checkTime('time', time)];
  const hasValue = (binding: ControlBinding): boolean =>
    binding.disabled || binding.valueAt(at) !== null;
  return native().syncValues(owner.id, at) ?? bindingsOf(owner).every(hasValue);
}

/** How often an element that heeds it syncs within one buffer, in nanoseconds. */
export function getControlRate(target: GstObject): bigint {
  return native().controlRateOf(ownerOf(target).id);
}

/** Sets how often an element that heeds it syncs within one buffer. */
export function setControlRate(target: GstObject, rate: Time): void {
  const interval = checkTime('rate', rate);
  if (interval === 0n) throw outOfRange('rate', 'a time of more than zero', rate);
  native().setControlRate(ownerOf(target).id, interval);
}

/** The time of the last sync plus the control rate, or null before the first. */
export function suggestNextSync(target: GstObject): bigint | null {
  return native().suggestNextSync(ownerOf(target).id);
}

/** What `sample` gives, for each of several bound properties. */
export function getValueArrays<Name extends string>(
  target: GstObject,
  properties: readonly Name[],
  start: Time,
  interval: Time,
  count: number,
): Record<Name, Float64Array> {
  if (!Array.isArray(properties)) throw wrongType('properties', 'an array of names', properties);
  const arrays = properties.map((name: Name) => {
    const binding = getControlBinding(target, name);
    if (!binding) throw new GstError('state', `${target.name}.${name} has no control binding`);
    return [name, binding.sample(start, interval, count)];
  });
  return Object.fromEntries(arrays) as Record<Name, Float64Array>;
}
