import type { Bytes } from '../../common/bytes';
import type { GstError } from '../../common/errors';
import type { GstObject } from '../object/object';
import type { Caps } from './caps';
import type { Sample } from './sample';

/** A ratio, such as a frame rate. */
export interface Fraction {
  num: number;
  den: number;
}

/** The values that a field of caps allows. */
export interface Range {
  min: number | bigint | Fraction;
  max: number | bigint | Fraction;
  step?: number | bigint;
}

/** Named values. */
export interface Fields {
  [key: string]: Value;
}

/** A GstStructure, as plain data. */
export interface Structure {
  name: string;
  fields: Fields;
}

/** A tag list. A tag with several values is an array. */
export type Tags = Fields;

/** What a property, a field or a signal's argument can hold. */
export type Value =
  | null
  | boolean
  | number
  | bigint
  | string
  | Fraction
  | Range
  | Caps
  | Structure
  | Tags
  | Sample
  | Buffer
  | GstObject
  | GstError
  | Value[];

/** What can be given for a value. A `URL` serves for a location or URI, a `Date` for a date. */
export type ValueInput =
  Value | Bytes | URL | Date | readonly ValueInput[] | { readonly [key: string]: ValueInput };
