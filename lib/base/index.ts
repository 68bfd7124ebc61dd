/**
 * Base classes for elements of your own, and tools for bytes and bits.
 *
 * Start from {@link BaseTransform} or {@link ByteReader}.
 *
 * @module gst-node/base
 */
export { Adapter, type AdapterPushOptions } from './adapter';
export { BitReader } from './bytes/bit-reader';
export { BitWriter } from './bytes/bit-writer';
export { ByteReader } from './bytes/byte-reader';
export { ByteWriter } from './bytes/byte-writer';
export { DataQueue, type QueueItemOptions, type QueueLimits } from './data-queue';
export { FlowCombiner, type Flow } from './flow';
export { layout, type Layout, type RecordOf } from './bytes/layout';
export type { WriterOptions } from './bytes/output';
export { reframe, type ReframeOptions } from './reframe';
export type { ScalarType } from './bytes/scalars';
export type { ScanMatch } from './bytes/scan';
export {
  typeFind,
  typeFindExtension,
  typeFindFile,
  typeFindRange,
  type FoundType,
  type TypeFindOptions,
} from './type-find';

export { Aggregator, type AggregatorInput } from './elements/aggregator';
export { BaseParse, type FrameContext, type FrameResult } from './elements/parse';
export type { PropertySpec, PropertySpecs } from './elements/properties';
export { registerElement, type ElementClass, type ElementTypes } from './elements/register';
export type { Chunk } from './elements/results';
export { BaseSink } from './elements/sink';
export { BaseSrc, PushSrc, type SourceSeek } from './elements/sources';
export { BaseTransform } from './elements/transform';
