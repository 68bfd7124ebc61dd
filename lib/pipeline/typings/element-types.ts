// The types of elements, by their factories and by their names in a description.
import type { Typed } from '../../core/object/schema';
import type { Element } from '../element';
import type { Pad } from '../pad';
import type { StandardElements } from './standard-elements';
import type { WebRtcBinTypes } from './webrtc';

/** The types of further elements. The file that `toDeclarations` writes merges them into this. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- users fill it
export interface Elements {}

/** A factory whose types are known, or any other. */
export type FactoryName = keyof (Elements & StandardElements) | 'webrtcbin' | (string & {});

/** The types of a factory's properties and signals, or `unknown`. */
export type TypesOf<Factory> = Factory extends keyof Elements
  ? Elements[Factory]
  : Factory extends 'webrtcbin'
    ? WebRtcBinTypes
    : Factory extends keyof StandardElements
      ? StandardElements[Factory]
      : unknown;

/** What a factory makes. One that is not known makes an `Element` that takes any name. */
export type ElementOf<Factory> =
  // For a choice of factories this is one type, since the methods of a union could not be called.
  TypesOf<Factory> extends { class: infer Class } ? Typed<Class, TypesOf<Factory>> : Element;

type NamesFrom<Template> = Template extends `${infer Before}%${'u' | 'd' | 's'}${string}`
  ? `${Before}${string}`
  : Template;

type PadTypes<Pads, Name> = {
  [Template in keyof Pads]: Name extends NamesFrom<Template> ? Pads[Template] : never;
}[keyof Pads];

/** A catalog lists only the properties of a pad. */
type PadSignals = { signals: Record<'linked' | 'unlinked', [[peer: Pad], null]> };

/** The pad of this name on an element with these types. */
export type PadOf<Types, Name> = Types extends { pads: infer Pads }
  ? [PadTypes<Pads, Name>] extends [never]
    ? Pad
    : Typed<Pad, PadTypes<Pads, Name> & PadSignals>
  : Pad;
