// The addon's functions for elements that are written in JS.
import { native as addon } from '../../core/runtime/addon';
import type { Binding } from '../../core/runtime/binding';
import type { BatchWire, Id, Metas, WireIn } from '../../core/runtime/wire';
import type { PropertySpecWire } from './properties';

/** The description of a JS class from which its GType is registered. */
export interface ShapeWire {
  parent: string;
  description: string;
  hooks: string[];
  sinkCaps: string | null;
  srcCaps: string | null;
  properties: PropertySpecWire[];
}

interface ElementBinding extends Binding {
  /** Each new element is notified to the returned id, with its handle and the id for its method calls. */
  registerElement(name: string, key: string, shape: ShapeWire): Id;
  /** Takes effect between two buffers. With `lasts`, the setting is applied again at each start. */
  configureElement(
    element: Id,
    name: string,
    lasts: boolean,
    numbers: (bigint | null)[],
    caps: string | null,
  ): void;
  setSourceMode(source: Id, isLive: boolean, hasTime: boolean): void;
  postElementMessage(element: Id, structure: WireIn): void;
  postLatency(element: Id): void;
  postError(element: Id, message: string): void;
  /** Sets the metas for the output buffer of the method that is about to return. */
  setOutputMetas(element: Id, metas: Metas): void;
  nextInput(pad: Id, pop: boolean): BatchWire | null;
  dropInput(pad: Id): boolean;
  isInputEnded(pad: Id): boolean;
}

/** The addon. */
export const native = addon as () => ElementBinding;
