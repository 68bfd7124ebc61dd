// The property that a binding or an automation drives.
import { checkString, show, wrongType } from '../../common/check';
import { GstError } from '../../common/errors';
import { didYouMean } from '../../common/suggest';
import type { GstObject } from '../../core/object/object';
import { resolvePath } from '../../core/object/properties';
import { propertiesOf, type Property } from '../../core/object/property-table';
import type { Among, ChildPath, ValueOf } from '../../core/object/schema';
import type { Handle } from '../../core/runtime/handle';
import { checkObject, parentOf } from '../../core/runtime/wrappers';
import { typeInfo } from '../../core/values/types';
import { native } from '../addon';
import { whyNotWhilePlaying } from './refusals';

type TypesOf<Target extends GstObject> = Target['~types'];

/** `Name`, if it is a controllable property of `Target`, that of a child, or nothing is known of that. */
export type Controllable<Target extends GstObject, Name extends string> =
  TypesOf<Target> extends { controllable: infer Known } ? Among<Name, Known | ChildPath> : Name;

/** What a controllable property can be. */
export type ControlValue = number | bigint | boolean | string;

/** The values of one such property. */
export type ControlValueOf<Target extends GstObject, Name> = Extract<
  ValueOf<TypesOf<Target>, Name>,
  ControlValue
>;

/** One property of one object. */
export interface Target {
  readonly owner: Handle;
  readonly property: Property;
  /** The fundamental type of its values. */
  readonly base: string;
}

/** GStreamer's bindings can drive no others, though elements mark some as controllable. */
const BASES = /^(gu?(int|long|int64)|gfloat|gdouble|gboolean|GEnum)$/;

/** Whether a fundamental type is that of numbers. */
const isNumeric = (base: string): boolean =>
  /^(gu?(char|int|long|int64)|gfloat|gdouble)$/.test(base);

/** Whether its values are no numbers, booleans or enums, and so are kept as text. */
export const isTextual = (base: string): boolean =>
  !isNumeric(base) && base !== 'GEnum' && base !== 'gboolean';

/** Whether GStreamer's own bindings can drive a property. */
export const isBindable = (property: Property): boolean =>
  property.isControllable && property.isWritable && BASES.test(typeInfo(property.type).base);

/** The properties of an object that they can drive. */
export function controllablesOf(owner: Handle): Property[] {
  return [...propertiesOf(owner.type).values()].filter(
    (property) => isBindable(property) && whyNotWhilePlaying(owner, property) === undefined,
  );
}

function notControllable(owner: Handle, problem: string): GstError {
  const names = controllablesOf(owner).map(({ name }) => name);
  const list = names.length > 0 ? `are: ${names.join(', ')}` : 'are none';
  return new GstError('no-such-property', `${problem} Its controllable properties ${list}`);
}

/** Checks the arguments that name any property of an object, or of its child. */
export function findTarget(object: unknown, path: unknown, label = 'target'): Target {
  const root = checkObject(label, object, 'GstObject');
  const key = checkString('property', path).replaceAll('_', '-');
  const all = propertiesOf(root.type);
  if (!key.includes('::') && !all.has(key)) {
    const hint = didYouMean(key, all.keys()) || '.';
    throw notControllable(root, `${root.name} has no property ${show(path)}${hint}`);
  }
  const [owner, property] = resolvePath(root, path as string);
  if (!native().isA(owner.id, 'GstObject')) throw wrongType('property', 'one of a GstObject', path);
  return { owner, property, base: typeInfo(property.type).base };
}

/** Throws unless a curve on the property would take effect. */
export function checkDrivable({ owner, property }: Target, perBuffer: boolean): void {
  const label = `${owner.name}.${property.name}`;
  const reason = whyNotWhilePlaying(owner, property);
  if (!property.isControllable && !perBuffer) {
    const hint = reason ?? 'Automate it with perBuffer: true';
    throw notControllable(owner, `${label} is not controllable. ${hint}.`);
  }
  if (reason !== undefined)
    throw new GstError('could-not-set-property', `${label} cannot be automated. ${reason}`);
}

/** Checks the arguments that name a property for one of GStreamer's own bindings. */
export function checkTarget(object: unknown, path: unknown, label = 'target'): Target {
  const target = findTarget(object, path, label);
  const { owner, property } = target;
  checkDrivable(target, false);
  if (isBindable(property)) return target;
  const problem = `${owner.name}.${property.name} is no number, boolean or enum, so only automate() can drive it.`;
  throw notControllable(owner, problem);
}

/** The object if it is an element, or else the nearest element around it. */
export function elementAround(object: Handle): Handle | undefined {
  if (native().isA(object.id, 'GstElement')) return object;
  const parent = parentOf(object);
  return parent && elementAround(parent);
}

/** The bounds of a numeric property, as doubles that convert back without overflow. */
export function boundsOf({ property }: Target): [min: number, max: number] {
  const { min = 0, max = 1 } = property.describe() as { min?: number; max?: number };
  return [Number(min), Number(max) > max ? Number(max) * (1 - 2 ** -53) : Number(max)];
}
