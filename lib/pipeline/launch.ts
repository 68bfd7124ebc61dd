import { native } from '../core/addon';
import type { PropertyValues } from '../core/object';
import type { ElementOf } from './element-types';
import { makeElement, parseWith } from './factories';
import type { Pipeline } from './pipeline';

/** Builds a pipeline from a description, as gst-launch-1.0 would, but throws at any fault in it. */
export function launch(description: string): Pipeline {
  return parseWith((text) => native().parsePipeline(text), description).wrapper as Pipeline;
}

/** Makes an element by the name of its factory, such as `volume`. */
export function make<Factory extends string>(
  factory: Factory,
  properties: PropertyValues = {},
): ElementOf<Factory> {
  return makeElement(factory, properties).wrapper as ElementOf<Factory>;
}
