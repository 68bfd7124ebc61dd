// The property that a binding or an automation drives.
import { checkString, show } from '../../common/check';
import { GstError } from '../../common/errors';
import { didYouMean } from '../../common/suggest';
import type { GstObject } from '../../core/object/object';
import { propertiesOf, type Property } from '../../core/object/property-table';
import type { Among, ValueOf } from '../../core/object/schema';
import type { Handle } from '../../core/runtime/handle';
import { checkObject } from '../../core/runtime/wrappers';
import { typeInfo } from '../../core/values/types';

type TypesOf<Target extends GstObject> = Target['~types'];

/** `Name`, if it is a controllable property of `Target` or nothing is known of that. */
export type Controllable<Target extends GstObject, Name extends string> =
  TypesOf<Target> extends { controllable: infer Known } ? Among<Name, Known> : Name;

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

/** The properties of an object that can be driven. */
export function controllablesOf({ type }: Handle): Property[] {
  return [...propertiesOf(type).values()].filter(
    (property) =>
      property.isControllable && property.isWritable && BASES.test(typeInfo(property.type).base),
  );
}

/** Checks the arguments that name a controllable property. */
export function checkTarget(object: unknown, name: unknown, label = 'target'): Target {
  const owner = checkObject(label, object, 'GstObject');
  const key = checkString('property', name).replaceAll('_', '-');
  const all = controllablesOf(owner);
  const property = all.find(({ name }) => name === key);
  if (property) return { owner, property, base: typeInfo(property.type).base };
  const names = all.map(({ name }) => name);
  const problem = propertiesOf(owner.type).has(key)
    ? `${owner.name}.${key} is not controllable.`
    : `${owner.name} has no property ${show(name)}${didYouMean(key, names) || '.'}`;
  const list = names.length > 0 ? `are: ${names.join(', ')}` : 'are none';
  throw new GstError('no-such-property', `${problem} Its controllable properties ${list}`);
}

/** The bounds of a numeric property, as doubles that convert back without overflow. */
export function boundsOf({ property }: Target): [min: number, max: number] {
  const { min = 0, max = 1 } = property.describe() as { min?: number; max?: number };
  return [Number(min), Number(max) > max ? Number(max) * (1 - 2 ** -53) : Number(max)];
}
