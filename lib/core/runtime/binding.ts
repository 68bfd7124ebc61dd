// The functions of the addon. They check handles, and trust TypeScript for all else.
import type { RegistryBinding } from './registry-binding';
import type { StateBinding } from './state-binding';
import type {
  BatchWire,
  DiscoveryWire,
  ElementFlowWire,
  FormatWire,
  Id,
  Metas,
  MetaWire,
  PropertyWire,
  SignalWire,
  StructureWire,
  TagsWire,
  TypedWireIn,
  Wire,
  WireIn,
} from './wire';

/** Work that runs off the JS thread. Its result comes as a notification to this id. */
export type Job<Result> = Id & { readonly result?: Result };

/** 0 for a change that was made at once, or the job that will make it if a stream holds it up. */
export type Queued = Job<undefined>;

/** What an appsrc's queue can do with more data. */
export const Level = { room: 0, full: 1, ended: 2, flushing: 3 } as const;

/** What the addon calls. */
export interface Hooks {
  /** There are notifications. */
  wake(): void;
  /** A notification written on the JS thread itself. Must not throw. */
  deliver(to: Id, payload: unknown): void;
  error(code: string, message: string): Error;
}

type Direction = 'src' | 'sink';
type Presence = 'always' | 'sometimes' | 'request';
type Nanoseconds = bigint | null;

/** The addon. */
export interface Binding extends RegistryBinding, StateBinding {
  open(path: string, gstArguments: string[], hooks: Hooks): void;
  /** A notification that was not opened is dropped by the next call. */
  nextNotification(): Id;
  openNotification(): unknown;
  /** Done when every notification that the object's pipeline has posted so far has been read. */
  markMail(object: Id): Job<undefined>;
  /** For how many milliseconds the oldest unread notification of that pipeline has been waiting. */
  mailLag(object: Id): number;
  trySleep(): boolean;
  keepProcessAlive(alive: boolean): void;
  release(handle: Id): void;
  countHandles(): Record<string, number>;

  describeObject(object: Id): [className: string, type: string];
  nameOf(object: Id): string;
  parentOf(object: Id): Id;
  hasParent(object: Id): boolean;
  childOf(object: Id, name: string): Id;
  childNamesOf(object: Id): string[];
  isA(object: Id, type: string): boolean;
  /** Parses a property's value as a pipeline description would. Undefined if the text is invalid. */
  parseProperty(index: number, text: string): Wire;
  getProperty(object: Id, index: number): Wire;
  /** If the write is queued, gives its job and the value that the property will have. */
  setProperty(object: Id, index: number, value: WireIn): [Queued, Wire] | undefined;
  /** With `waits`, a thread that emits the signal waits until its emission is released. */
  connect(object: Id, root: Id, signal: string, waits: boolean): Id;
  setResult(emission: Id, value: WireIn): void;
  /** If the action takes a promise, its reply is a notification: undefined if none will come. */
  emit(
    object: Id,
    signal: string,
    args: WireIn[],
  ): [result: Wire, Queued, reply: Job<StructureWire | null | undefined>];

  describeType(
    type: string,
  ): [base: string, choices: [nick: string, value: number, name: string][]];
  isTypeA(type: string, base: string): boolean;
  longBytes(): number;
  describeProperties(type: string): PropertyWire[];
  describeSignals(type: string): SignalWire[];
  tagType(tag: string): string | null;
  /** Text such as `track-number=3`, with each value cast to the type of its tag. */
  typeTags(text: string): string;
  version(): number[];
  protocolsOf(ofSources: boolean): string[];
  describeElement(element: Id): {
    /** Null for an element that is written in JS. */
    plugin: string | null;
    description: string | null;
    pads: [template: string, caps: string, type: string][];
  };

  normalizeCaps(caps: string): string;
  intersectCaps(caps: string, other: string): string;
  isCapsSubset(caps: string, superset: string): boolean;
  isCapsFixed(caps: string): boolean;
  fixateCaps(caps: string): string;
  capsStructures(caps: string): [StructureWire, features: string][];
  capsFromStructures(structures: [structure: WireIn, features: string][]): string;
  describeFormat(caps: string): FormatWire;

  claimBuffer(parked: Id, borrow: boolean): [data: Buffer, loan: Id];
  returnBuffer(memory: ArrayBufferLike, loan: Id): void;
  readMetas(metas: Metas): MetaWire;
  /** `base` with more added. */
  writeMetas(base: Metas | null, added: WireIn): Metas;
  timeIn(segment: Uint8Array, time: bigint, isRunningTime: boolean): Nanoseconds;
  /** Converts to each of the caps in turn. */
  convertSample(packet: WireIn, steps: string[]): Job<['sample', BatchWire]>;

  makeElement(factory: string, names: string[], values: TypedWireIn[]): Id;
  parsePipeline(description: string): Id;
  parseBin(description: string): Id;
  /** The same, but one element comes with no bin around it. */
  parseElement(description: string): Id;

  factoryOf(element: Id): string | null;
  padsOf(element: Id): Id[];
  templatesOf(element: Id): { name: string; direction: Direction; presence: Presence }[];
  requestPad(element: Id, name: string): Id;
  /** 0 if it is done already. */
  releasePad(element: Id, pad: Id): Job<boolean>;
  linkElements(
    source: Id,
    pad: string | null,
    sink: Id,
    sinkPad: string | null,
    caps: string | null,
  ): boolean;
  childrenOf(bin: Id): Id[];
  findElement(bin: Id, name: string): Id;
  appElementsOf(root: Id): Id[];
  dynamicElementsOf(root: Id): Id[];
  textOverlaysOf(root: Id): Id[];
  /** Whether `text` is valid Pango markup. */
  isMarkup(text: string): boolean;
  /** The sinks that no source has been linked to since the pipeline started. */
  neverLinkedSinksOf(pipeline: Id): Id[];
  padAddedHandlersOf(element: Id): number[];
  isConnected(element: Id, handler: number): boolean;
  /** Adds all or none. Gives the refused element, or 0. `countsSinks` discounts unlinked sinks at once. */
  addElements(bin: Id, elements: Id[], countsSinks: boolean): Id;
  /** Removes the elements, and keeps each one's state locked until its `stopRemoved` is done. */
  removeElements(bin: Id, elements: Id[]): void;
  stopRemoved(bin: Id, element: Id): Job<boolean>;
  /** Whether `stopRemoved` is waiting for a streaming thread to return from downstream of the element. */
  isHeldDownstream(element: Id): boolean;
  /** For an element added to `bin` while still stopping. Done after that stop, in its new pipeline's queue. */
  awaitRemoval(bin: Id, element: Id): Job<boolean>;
  addGhostPad(bin: Id, name: string, target: Id): Id;

  /** Whether it, or any element within it, takes tags. */
  setTags(element: Id, tags: WireIn, mode: number): boolean;
  setChapters(element: Id, chapters: WireIn): boolean;
  /** Null for an element that cannot have any. */
  presetsOf(element: Id): string[] | null;
  loadPreset(element: Id, name: string): boolean;
  setContext(element: Id, context: WireIn): Queued;
  /** Writes GStreamer's own graph into GST_DEBUG_DUMP_DOT_DIR. */
  dumpDot(bin: Id, name: string): boolean;
  query(element: Id, type: string): Job<object | null>;
  /** Its notification never comes if the branch does not reach EOS. */
  drain(element: Id): Job<undefined>;

  describePad(pad: Id): { direction: Direction; presence: Presence };
  peerOf(pad: Id): Id;
  currentCapsOf(pad: Id): string | null;
  streamIdOf(pad: Id): string | null;
  queryCaps(pad: Id): string;
  linkPads(source: Id, sink: Id): string;
  unlinkPads(source: Id, sink: Id): Queued;
  /** Whether a thread holds its stream lock. */
  isStreaming(pad: Id): boolean;
  observeBuffers(pad: Id): Id;
  observeEvents(pad: Id, withUpstream: boolean): Id;
  intercept(pad: Id, withBuffers: boolean, withEvents: boolean, withUpstream: boolean): Id;
  setPadOffset(pad: Id, offset: bigint): void;
  blockPad(pad: Id): Id;

  /** Whether buffers have moved since the last call. */
  pollFlow(pipeline: Id): [anywhere: boolean, intoSink: boolean];
  describeFlow(pipeline: Id): ElementFlowWire[];
  isFlushing(object: Id): boolean;
  /** With `follows`, a playlist is followed. Releasing the job ends it. */
  discover(uri: string, bytes: Uint8Array | null, follows: boolean, ns: bigint): Job<DiscoveryWire>;

  streamsIn(collection: Id): [id: string, type: number, caps: string | null, TagsWire | null][];

  systemClock(): Id;
  timeOf(clock: Id): bigint;
  /** `startTime` is the running time of the last pause, and null if the base time was given. */
  timingOf(pipeline: Id): [clock: Id, baseTime: bigint, startTime: Nanoseconds];
  useClock(pipeline: Id, clock: Id | null, baseTime: Nanoseconds): void;
  serveClock(clock: Id, address: string, port: number): [server: Id, port: number];
  /** Gives 0 if the server has not answered in time. */
  connectClock(address: string, port: number, timeout: bigint): Job<Id>;

  watchBus(pipeline: Id): Id;
  filterBus(watch: Id, fromAnyone: string[], fromPipeline: string[]): void;

  openSink(sink: Id, limitBytes: number, limitBuffers: number): Id;
  /** Null at EOS. Undefined if there is no sample yet, and then a notification follows. */
  readSink(reader: Id, most: number): BatchWire | null | undefined;
  readPreroll(reader: Id): ['sample', BatchWire] | null | undefined;
  restartSink(reader: Id): void;
  droppedBy(reader: Id): number;

  openSource(source: Id): Id;
  push(
    writer: Id,
    bytes: Uint8Array,
    pts: Nanoseconds,
    dts: Nanoseconds,
    duration: Nanoseconds,
    flags: number,
    extras: WireIn,
  ): number;
  allocate(writer: Id, size: number): [data: Buffer, loan: Id];
  freeSpareMemory(writer: Id): void;
  /** A notification follows when the level may have changed. */
  levelOf(writer: Id): number;
  /** Makes room for as much again as is queued, up to `most` bytes. False if that adds no room. */
  raiseLimit(writer: Id, most: number): boolean;
  endSource(writer: Id): boolean;
  restartSource(writer: Id): void;
  /** Whether what lies downstream has changed since the last call. */
  takeReconfigure(writer: Id): boolean;
  useTimeFormat(writer: Id): void;
}
