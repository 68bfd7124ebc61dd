// The type of an element that a bin is asked for by name.
import type { AppSink } from '../app/app-sink';
import type { AppSrc } from '../app/app-src';
import type { Bin } from '../bin';
import type { Element } from '../element';
import type { ElementOf } from './element-types';

/** Keeps members optional, yet lets them be called: the compiler adds no `undefined` beside a `void`. */
type Usable<Members> = {
  [Key in keyof Members]: NonNullable<Members[Key]> | (NonNullable<Members[Key]> & void);
};

/** The members that `Class` adds to those of any element. Optional, so that every element is assignable. */
type Perhaps<Class> = Usable<Partial<Omit<Class, keyof Element | '~names'>>>;

/** An element of a factory that the compiler cannot tell. It may be an appsink, an appsrc or a bin. */
export type LooseElement = Element & Perhaps<AppSink> & Perhaps<AppSrc> & Perhaps<Bin>;

/** The element of this name, in a bin whose description gives these `Names` their factories. */
export type ElementNamed<Names, Name> = Name extends keyof Names
  ? string extends Names[Name]
    ? LooseElement
    : ElementOf<Names[Name]>
  : LooseElement;
