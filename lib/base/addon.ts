// The addon's functions for GstBase's data types. Positions are within the bytes in focus.
import { native as addon } from '../core/runtime/addon';
import type { Binding, Job } from '../core/runtime/binding';
import type { BatchWire, Id, WireIn } from '../core/runtime/wire';

type Match = [offset: number, value: number] | null;
type Optional = bigint | null;

/** What a search for a type came to, or the range that it needs to go on. */
export type FindingWire =
  null | ['found', caps: string, probability: number] | ['read', offset: number, length: number];

interface DataBinding extends Binding {
  focus(bytes: Uint8Array): void;
  useRegisters(registers: Float64Array): void;
  /** These two take the kind, the position and the value in the registers. */
  readScalar: () => void;
  writeScalar(): void;
  readArray(kind: number, pos: number, items: ArrayBufferView): void;
  writeArray(kind: number, pos: number, items: ArrayBufferView): void;
  readRecords(kinds: Uint8Array, pos: number, count: number, cells: Float64Array): void;
  writeRecords(kinds: Uint8Array, pos: number, count: number, cells: Float64Array): void;
  writeData(pos: number, bytes: Uint8Array): void;
  fillData(pos: number, value: number, size: number): void;
  /** With its terminator, or 0 if there is none within `size` bytes. */
  stringSize(pos: number, size: number, unit: number): number;
  scanBytes(pos: number, size: number, mask: number, pattern: number): Match;
  readBits(pos: number, count: number, asBigint: boolean): number | bigint;
  writeBits(pos: number, count: number, value: bigint): void;

  newAdapter(): Id;
  /** Returns what is available then. */
  adapterPush(
    adapter: Id,
    bytes: Uint8Array,
    pts: Optional,
    dts: Optional,
    duration: Optional,
    flags: number,
    extras: WireIn,
  ): number;
  adapterCopy(adapter: Id, bytes: Uint8Array, offset: number, flush: number): void;
  adapterClear(adapter: Id): void;
  adapterAvailableFast(adapter: Id): number;
  adapterSamples(
    adapter: Id,
    size: number,
    whole: boolean,
    caps: string | null,
  ): ['sample', BatchWire][];
  adapterScan(adapter: Id, offset: number, size: number, mask: number, pattern: number): Match;
  adapterPrevious(
    adapter: Id,
    what: 'pts' | 'dts' | 'offset',
    offset: number,
  ): [Optional, distance: number];
  adapterDiscont(adapter: Id): [pts: Optional, dts: Optional, offset: Optional, distance: number];

  findTypeOfBytes(bytes: Uint8Array, extension: string | null): FindingWire;
  findTypeOfExtension(extension: string): FindingWire;
  findTypeOfRanges(
    offsets: number[],
    pieces: Uint8Array[],
    size: number | null,
    extension: string | null,
  ): Job<FindingWire>;

  newQueue(): Id;
  setQueueLimits(queue: Id, items: number, bytes: number, time: Optional): void;
  queuePush(queue: Id, size: number, duration: bigint, visible: boolean): void;
  queueDropHead(queue: Id): boolean;
  queueFlush(queue: Id): void;
  isQueueFull(queue: Id): boolean;
  queueLevel(queue: Id): [items: number, bytes: number, time: bigint];

  newFlowCombiner(): Id;
  addFlowPad(combiner: Id, key: number): void;
  removeFlowPad(combiner: Id, key: number): void;
  resetFlows(combiner: Id): void;
  updateFlow(combiner: Id, key: number | null, flow: number): number;
}

/** The addon. */
export const native = addon as () => DataBinding;
