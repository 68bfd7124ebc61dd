// How the types of an element's properties and signals reach its methods.
//
// A typed element is its class and a member `~types` that exists only for the compiler. Methods look it
// up on `this`, so a typed element is still an `Element` wherever one is wanted.
import type { Bytes } from '../../common/bytes';
import type { Caps, CapsInput } from '../values/caps';
import type { Sample } from '../values/sample';
import type { Fraction, Structure, Tags, Value, ValueInput } from '../values/value';

/** An object of the class `Class`, whose properties and signals are those of `Types`. */
export type Typed<Class, Types> = Class & { readonly '~types': Types };

/** For `this`. Unlike `this['~types']`, it is resolved within the methods of a subclass too. */
export type Having<Types> = { readonly '~types': Types };

/** What may be given where a `T` is read. */
export type InputFor<T> = T extends bigint
  ? bigint | number
  : T extends string
    ? string extends T
      ? string | URL
      : T | number
    : T extends readonly (infer Item)[]
      ? [Item] extends [string]
        ? readonly (Item | number)[] | Item | `${Item}+${string}` | number
        : readonly ValueInput[] | `<${string}>`
      : T extends Caps
        ? CapsInput
        : T extends Sample
          ? Sample | Bytes
          : T extends Fraction
            ? Fraction | `${number}/${number}` | number
            : T extends Structure
              ? { name: string; fields?: { readonly [key: string]: ValueInput } } | string
              : T extends Tags
                ? { readonly [tag: string]: ValueInput } | string
                : T;

/** A property that holds an element or an encoding profile takes its description too. */
type TextFor<T> = T extends Having<unknown> ? string : never;

/** The property of a child, such as `sink_0::alpha`. */
export type ChildPath = `${string}::${string}`;

/** `Name` if it is among `Known`, or is no literal. Otherwise `Known`, which the error then lists. */
export type Among<Name extends string, Known> = string extends Name
  ? Name
  : Name extends Known
    ? Name
    : Known & string;

type Lookup<Types, Key extends string, Otherwise> =
  Types extends Record<Key, infer Found> ? Found : Otherwise;

type Properties<Types> = Lookup<Types, 'properties', unknown>;

/** The names that `get` takes. */
export type Readable<Types> = unknown extends Types
  ? string
  : (keyof Properties<Types> & string) | ChildPath;

/** The names that `set` takes. */
export type Writable<Types> = Exclude<Readable<Types>, Lookup<Types, 'readOnly', never>>;

/** What `get` gives. */
export type ValueOf<Types, Name> = Name extends keyof Properties<Types>
  ? Properties<Types>[Name]
  : Value;

/** What `set` takes. */
export type InputOf<Types, Name> = Name extends keyof Properties<Types>
  ? Value extends Properties<Types>[Name]
    ? ValueInput
    : InputFor<Properties<Types>[Name]> | TextFor<Properties<Types>[Name]>
  : ValueInput;

/** Values for several properties. `Also` names read-only ones that are allowed all the same. */
export type PropertyValues<Types = unknown, Also = never> = unknown extends Types
  ? { readonly [property: string]: ValueInput }
  : {
      readonly [
        Name in keyof Properties<Types> as Exclude<
          Name,
          Exclude<Lookup<Types, 'readOnly', never>, Also>
        >
      ]?: InputOf<Types, Name>;
    } & { readonly [path: ChildPath]: ValueInput };

/** The same, with those that can be given only at construction. */
export type InitialValues<Types> = PropertyValues<Types, Lookup<Types, 'constructOnly', never>>;

type Signals<Types> = Lookup<Types, 'signals', unknown>;
type Actions<Types> = Lookup<Types, 'actions', unknown>;

/** The names that `on` takes. */
export type SignalName<Types> = unknown extends Types
  ? string
  : | (keyof Signals<Types> & string)
    | `notify::${keyof Properties<Types> & string}`
    | `${keyof Signals<Types> & string}::${string}`;

type Answer<Result> = [Result] extends [null]
  ? unknown
  : InputFor<Result> | void | PromiseLike<InputFor<Result> | void>;

/** A listener to a signal whose arguments are not known. It may say what they are. */
export type AnyListener = { bivariant(...args: Value[]): unknown }['bivariant'];

/** The listener that a signal takes. */
export type ListenerOf<Types, Name> =
  Name extends `notify::${infer Property extends keyof Properties<Types> & string}`
    ? (value: Properties<Types>[Property]) => unknown
    : Name extends keyof Signals<Types>
      ? Signals<Types>[Name] extends [infer Args extends unknown[], infer Result]
        ? { bivariant(...args: Args): Answer<Result> }['bivariant']
        : AnyListener
      : AnyListener;

/** The names that `action` takes. */
export type ActionName<Types> = unknown extends Types ? string : keyof Actions<Types> & string;

/** The arguments of an action, and its result. */
export type ActionOf<Types, Name> = Name extends keyof Actions<Types>
  ? Actions<Types>[Name] extends [infer Args extends unknown[], infer Result]
    ? [args: { [At in keyof Args]: InputFor<Args[At]> }, result: Result]
    : [args: ValueInput[], result: Value]
  : [args: ValueInput[], result: Value];
