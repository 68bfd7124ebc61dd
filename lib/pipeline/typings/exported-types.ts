// What generated declarations refer to as `gst`.
export type { Caps } from '../../core/values/caps';
export type { GstObject } from '../../core/object/object';
export type { Sample } from '../../core/values/sample';
export type { Fields, Fraction, Structure, Tags, Value } from '../../core/values/value';
export type { AppSink } from '../app/app-sink';
export type { AppSrc } from '../app/app-src';
export type { Bin } from '../bin';
export type { Element } from '../element';
export type { Pad } from '../pad';
export type { Pipeline } from '../pipeline';
