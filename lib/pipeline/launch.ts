import type { InitialValues } from '../core/object/schema';
import { native } from '../core/runtime/addon';
import { build, type Params, type ParamsFor } from './construct/descriptions';
import type { Pipeline } from './pipeline';
import { makeElement } from './registry/factories';
import type { ElementOf, FactoryName, TypesOf } from './typings/element-types';
import type { NamedElements, WithElements } from './typings/named-elements';

/**
 * Builds a pipeline from a description, as gst-launch-1.0 would, but throws at any fault in it. With
 * `params`, each `$name` that is a whole value is replaced by its parameter, which is never read as syntax.
 *
 * @throws `GstError` `syntax`, `empty`, `empty-bin`, `no-such-element`, `no-such-property`,
 * `could-not-set-property` or `link`, with the `span` of the fault.
 *
 * @example
 * ```ts
 * import { launch } from 'gst-node';
 *
 * await using pipeline = launch('audiotestsrc num-buffers=50 ! wavenc ! filesink location=$out', {
 *   out: 'my tone.wav',
 * });
 * await pipeline.run();
 * ```
 */
export function launch<Text extends string>(
  description: Text,
  ...params: ParamsFor<Text>
): WithElements<Pipeline, NamedElements<Text>>;
export function launch(description: string, params?: Params): Pipeline {
  return build((text) => native().parsePipeline(text), description, params).wrapper as Pipeline;
}

/**
 * Makes an element by the name of its factory, such as `volume`.
 *
 * @throws `GstError` `no-such-element` or `no-such-property`.
 * @throws `TypeError` or `RangeError` for a value that does not fit its property.
 *
 * @example
 * ```ts
 * import { make } from 'gst-node';
 *
 * const volume = make('volume', { volume: 0.5 });
 * volume.get('volume'); // => 0.5
 * make('volum'); // throws no-such-element
 * ```
 */
export function make<Factory extends FactoryName>(
  factory: Factory,
  properties?: InitialValues<TypesOf<Factory>>,
): ElementOf<Factory>;
export function make(factory: string, properties: unknown = {}): unknown {
  return makeElement(factory, properties).wrapper;
}
