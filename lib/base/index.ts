export { Adapter, type AdapterPushOptions } from './adapter';
export { BitReader } from './bit-reader';
export { BitWriter } from './bit-writer';
export { ByteReader } from './byte-reader';
export { ByteWriter } from './byte-writer';
export { DataQueue, type QueueItemOptions, type QueueLimits } from './data-queue';
export { FlowCombiner, type Flow } from './flow';
export { layout, type Layout, type RecordOf } from './layout';
export type { WriterOptions } from './output';
export { reframe, type ReframeOptions } from './reframe';
export type { ScalarType } from './scalars';
export type { ScanMatch } from './scan';
export {
  typeFind,
  typeFindExtension,
  typeFindFile,
  typeFindRange,
  type FoundType,
  type TypeFindOptions,
} from './type-find';
