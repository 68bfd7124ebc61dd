export type { Bytes } from './common/bytes';
export { GstError, type GstErrorCode } from './common/errors';
export type { Span } from './common/span';
export { toSeconds, type Time } from './common/time';

export type { Catalog } from './launch/catalog/catalog';

export { liveObjects, type LiveObjects } from './core/addon';
export type { BufferFlag } from './core/buffer-flags';
export { Caps, type CapsInput, type CapsStructure } from './core/caps';
export type { AudioInfo, Plane, VideoInfo } from './core/format';
export { GstObject } from './core/object';
export type { PropertyInfo } from './core/property-table';
export { Sample } from './core/sample';
export type { PropertyValues, Typed } from './core/schema';
export type { Fields, Fraction, Range, Structure, Tags, Value, ValueInput } from './core/value';

export { AppSink, type SampleOptions } from './pipeline/app-sink';
export { AppSrc, type PushOptions } from './pipeline/app-src';
export { Bin } from './pipeline/bin';
export { Bus } from './pipeline/bus';
export { catalog } from './pipeline/catalog';
export type { Params } from './pipeline/descriptions';
export {
  discover,
  type DiscoverOptions,
  type MediaInfo,
  type StreamInfo,
} from './pipeline/discover';
export { duplex, type PipelineDuplex } from './pipeline/duplex';
export { Element } from './pipeline/element';
export type { ElementOf, Elements } from './pipeline/element-types';
export type { WithElements } from './pipeline/named-elements';
export type { StandardElements } from './pipeline/standard-elements';
export type { EventInput, PadEvent } from './pipeline/events';
export { launch, make } from './pipeline/launch';
export type { Message, MessageType, State } from './pipeline/messages';
export { Pad, type Observer, type PadHold } from './pipeline/pad';
export { Pipeline, type RunOptions, type SeekOptions, type WaitOptions } from './pipeline/pipeline';
export type { PadDirection } from './pipeline/topology';
export type { Progress } from './pipeline/transport';
