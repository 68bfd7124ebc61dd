import { checkNumber, checkOptions, checkString } from '../../common/check';
import { checkTime, type Time } from '../../common/time';
import type { GstObject } from '../../core/object/object';
import { resolvePath } from '../../core/object/properties';
import type { Among, ValueOf, Writable } from '../../core/object/schema';
import { checkObject } from '../../core/runtime/wrappers';
import { typeInfo } from '../../core/values/types';
import type { Value } from '../../core/values/value';
import { automate } from '../automation/automate';
import { boundsOf } from '../control/target';
import { extend, model, observe, type WritableModel } from './models';
import { rangeOver, type RangeModel, type RangeOptions } from './range';

/** For `propertyModel`. All are for numeric properties. The bounds may narrow the property's own. */
export interface PropertyModelOptions extends Partial<RangeOptions> {
  /** Makes the property glide to each value, with this time constant. It must be controllable. */
  smooth?: Time;
}

/** A range for a number, and else a plain model. Disposing of a smoothed one ends its automation. */
export type PropertyModel<T> = Disposable &
  ([T] extends [number | bigint] ? RangeModel : WritableModel<T>);

function mirror(target: GstObject, name: string): WritableModel<Value> {
  const view = observe(
    () => target.get(name),
    (changed) => (
      target.on(`notify::${name}`, changed),
      () => target.off(`notify::${name}`, changed)
    ),
  );
  return extend(view, { set: (value: Value) => void target.set(name, value) });
}

/**
 * A property as a model. Setting either changes the other, unless it is smoothed.
 *
 * @example
 * ```ts
 * import { make } from 'gst-node';
 * import { propertyModel } from 'gst-node/controller';
 *
 * const volume = make('volume');
 * const slider = propertyModel(volume, 'volume');
 * slider.set(0.5);
 * volume.get('volume'); // => 0.5
 * ```
 */
export function propertyModel<Target extends GstObject, Name extends string>(
  target: Target,
  property: Among<Name, Writable<Target['~types']>>,
  options?: PropertyModelOptions,
): PropertyModel<ValueOf<Target['~types'], Name>>;
export function propertyModel(
  root: GstObject,
  path: string,
  options?: PropertyModelOptions,
): object {
  const [owner, property] = resolvePath(
    checkObject('target', root, 'GObject'),
    checkString('property', path),
  );
  const target = owner.wrapper as GstObject;
  const { name, type } = property;
  const { base } = typeInfo(type);
  const { smooth, ...given } = checkOptions(options, ['min', 'max', 'step', 'page', 'smooth']);
  const plain = mirror(target, name);
  const initial = plain.value;
  if (typeof initial !== 'number' && typeof initial !== 'bigint') {
    const [option] = Object.keys(options ?? {});
    if (option !== undefined) throw new TypeError(`${name} is no number, so it takes no ${option}`);
    return extend(plain, { [Symbol.dispose]() {} });
  }
  const isReal = /float|double/.test(base);
  const [min, max] = boundsOf({ owner, property, base });
  const fit = (value: number): number | bigint => {
    const inside = Math.min(max, Math.max(min, value));
    return isReal
      ? inside
      : typeof initial === 'bigint'
        ? BigInt(Math.round(inside))
        : Math.round(inside);
  };
  const timeConstant = smooth === undefined ? undefined : checkTime('smooth', smooth);
  // A smoothed model shows where the property is going, or a slider would be dragged back.
  const store = timeConstant === undefined ? plain : model<Value>(initial);
  const numbers = extend(store, {
    get value() {
      return Number(store.value);
    },
    set(value: number) {
      glide?.smoothTo(fit(value), { timeConstant });
      store.set(fit(value));
    },
  }) as WritableModel<number>;
  // Wider bounds than the property's would be shown, and then not kept.
  const narrowed = (bound: 'min' | 'max', own: number): number =>
    Math.min(max, Math.max(min, checkNumber(bound, given[bound] ?? own)));
  const bounds = { min: narrowed('min', min), max: narrowed('max', max) };
  const bounded = rangeOver(numbers, { ...(!isReal && { step: 1 }), ...given, ...bounds });
  const glide = timeConstant === undefined ? undefined : automate(target, name);
  return extend(bounded, { [Symbol.dispose]: () => glide?.remove() });
}
