import { checkString, outOfRange, wrongType } from '../../common/check';
import { capsText } from '../../core/values/caps';
import { native, type ShapeWire } from './addon';
import { expectElements } from './instantiate';
import { JsElement, type Kind } from './js-element';
import { checkProperties } from './properties';

/** A class that extends one of the six base classes. */
export type ElementClass = new (...args: never[]) => JsElement;

/** For `interface Elements`, so that `launch` and `make` know a name for one of your classes. */
export type ElementTypes<Instance extends JsElement> = { class: Instance } & Instance['~types'];

function shapeOf(Class: typeof JsElement, { parent, pads, hooks, needs }: Kind): ShapeWire {
  const methods = Object.keys(hooks).filter(
    (name) => typeof Reflect.get(Class.prototype, name) === 'function',
  );
  if (needs && !methods.includes(needs))
    throw new TypeError(`${Class.name} needs a method ${needs}()`);
  const capsOf = (pad: 'sink' | 'src'): string | null => {
    if (!pads.includes(pad)) return null;
    const caps = capsText(`${pad}Caps`, Class[`${pad}Caps`] ?? Class.caps ?? 'ANY');
    if (caps === 'EMPTY') throw outOfRange(`${pad}Caps`, 'at least one format', caps);
    return caps;
  };
  return {
    parent,
    description: checkString('description', Class.description ?? '') || 'An element written in JS',
    hooks: methods,
    sinkCaps: capsOf('sink'),
    srcCaps: capsOf('src'),
    properties: checkProperties(Class.properties ?? {}),
  };
}

/**
 * Makes a class a GStreamer element, for `launch`, `make` and `new` on this thread. Registering a name
 * again replaces its class for the elements made from then on.
 *
 * @example
 * ```ts
 * import { make } from 'gst-node';
 * import { BaseTransform, registerElement } from 'gst-node/base';
 *
 * class Passage extends BaseTransform {
 *   static description = 'Lets all through';
 * }
 * registerElement('passage', Passage);
 * make('passage') instanceof Passage; // => true
 * ```
 */
export function registerElement(name: string, elementClass: ElementClass): void {
  if (!/^[a-z][\w-]{0,99}$/i.test(checkString('name', name)))
    throw outOfRange('name', 'a letter followed by letters, digits, "-" or "_"', name);
  const Class = elementClass as unknown as typeof JsElement;
  const kind =
    typeof Class === 'function' && Class.prototype instanceof JsElement && Class['~kind'];
  if (!kind)
    throw wrongType('elementClass', 'a class that extends a base class of gst-node/base', Class);
  const shape = shapeOf(Class, kind);
  const key = JSON.stringify(shape, (_, value: unknown) =>
    typeof value === 'bigint' ? String(value) : value,
  );
  const address = native().registerElement(name, key, shape);
  expectElements(address, { name, Class: elementClass, hooks: kind.hooks, methods: shape.hooks });
}
