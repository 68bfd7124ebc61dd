import type { InitialValues } from '../core/object/schema';
import { native } from '../core/runtime/addon';
import { build, type Params } from './construct/descriptions';
import type { Pipeline } from './pipeline';
import { makeElement } from './registry/factories';
import type { ElementOf, FactoryName, TypesOf } from './typings/element-types';
import type { NamedElements, WithElements } from './typings/named-elements';

/**
 * Builds a pipeline from a description, as gst-launch-1.0 would, but throws at any fault in it. With
 * `params`, each `$name` that is a whole value gets its own, which is never read as syntax.
 */
export function launch<Text extends string>(
  description: Text,
  params?: Params,
): WithElements<Pipeline, NamedElements<Text>>;
export function launch(description: string, params?: Params): Pipeline {
  return build((text) => native().parsePipeline(text), description, params).wrapper as Pipeline;
}

/** Makes an element by the name of its factory, such as `volume`. */
export function make<Factory extends FactoryName>(
  factory: Factory,
  properties?: InitialValues<TypesOf<Factory>>,
): ElementOf<Factory>;
export function make(factory: string, properties: unknown = {}): unknown {
  return makeElement(factory, properties).wrapper;
}
