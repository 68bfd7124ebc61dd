// What generated declarations refer to as `gst`.
export type { Caps } from '../core/caps';
export type { GstObject } from '../core/object';
export type { Sample } from '../core/sample';
export type { Fraction, Structure, Tags, Value } from '../core/value';
export type { AppSink } from './app-sink';
export type { AppSrc } from './app-src';
export type { Bin } from './bin';
export type { Element } from './element';
export type { Pad } from './pad';
export type { Pipeline } from './pipeline';
