// The forms in which data crosses between the addon and TypeScript.

/** A handle to something native. Numbers are never reused, and 0 is none. */
export type Id = number;

/** What needs no decoding. */
export type Plain = null | bigint | string | Plain[] | { [key: string]: Plain };

/** A GValue on its way out of the addon. Enums are nicks and dates are ISO 8601 text. */
export type Wire =
  | undefined
  | null
  | boolean
  | number
  | bigint
  | string
  | StructureWire
  | TagsWire
  | ['object', Id]
  | ['caps', string]
  | ['list', Wire[], type?: string, itemType?: string | null]
  | ['data', Plain]
  | ['flags', type: string, bits: number]
  | ['fraction', num: number, den: number]
  | ['range', min: Wire, max: Wire, step?: number | bigint]
  | ['bytes', Buffer]
  | ['error', code: string, message: string]
  | ['sample', BatchWire];

/** A structure, with the GType of each field. */
export type StructureWire = ['structure', string, [key: string, type: string, value: Wire][]];

/** A tag list. */
export type TagsWire = ['tags', [tag: string, value: Wire][]];

/**
 * A value on its way in. It has no tag, since the receiver knows the type: enums, flags and objects
 * are numbers, and a string is GStreamer's text form of any type.
 */
export type WireIn =
  null | boolean | number | bigint | string | Uint8Array | Metas | readonly WireIn[];

/** A buffer's metas, which only the addon can look into. They never change. */
export interface Metas {
  readonly '~metas': never;
}

/** A `WireIn` with its GType, for a receiver that does not know the type. */
export type TypedWireIn = readonly [type: string, value: WireIn];

/** Where a plane starts, its stride, the bytes of a row that are not padding, and its rows. */
export type PlaneWire = [offset: number, stride: number, rowSize: number, rows: number];

/** How the buffers of a stream are laid out. */
export interface FormatWire {
  caps: string | null;
  planes: PlaneWire[];
  /** The bytes of a GstSegment, if it is one in time. */
  segment: Uint8Array | null;
  video?: [format: string, width: number, height: number, size: number, num: number, den: number];
  audio?: [format: string, rate: number, channels: number, bytesPerFrame: number, layout: string];
}

/** Buffers: a table of rows and then their bytes. A large last one stays in the addon, under a handle. */
export type BatchWire = [
  block: ArrayBuffer,
  count: number,
  formatChanges: [index: number, format: FormatWire][],
  large: Id,
  metas: [index: number, metas: Metas][],
];

/** The metas that have a form in JS. */
export type MetaWire = [
  referenceTimestamps: [reference: string, timestamp: bigint][],
  regions: [type: string | null, x: number, y: number, width: number, height: number][],
  timecode: string | null,
  captions: [type: number, data: Buffer][],
  custom: StructureWire[],
];

/** What a property takes: its GType, its least and greatest value, and the same of its items. */
export type Rule = readonly [type: string, bounds?: [Wire, Wire] | null, item?: Rule | null];

/** A GParamSpec. */
export interface PropertyWire {
  index: number;
  name: string;
  owner: string;
  description: string | null;
  flags: number;
  rule: Rule;
  default: Wire;
}

/** A signal, with GTypes by name. */
export interface SignalWire {
  name: string;
  owner: string;
  action: boolean;
  detailed: boolean;
  params: string[];
  returns: string;
}

/** One emission of a signal. An emitter that waits goes on when `emission` is released. */
export type EmissionWire<Args = Wire[]> = [args: Args, emission: Id, isWaiting: boolean];

/** A bus message. */
export type MessageWire = [type: string, source: Id, body: StructureWire | null];

/** An event at a pad. */
export type EventWire = [type: string, body: StructureWire | null, isUpstream: boolean];

/** An entry of a table of contents. */
export interface ChapterWire {
  title: string | null;
  start: bigint | null;
  stop: bigint | null;
  chapters: ChapterWire[];
}

/** A line of the debug log. */
export type LogWire = [level: number, category: string, object: string | null, message: string];

/** A stream that `discover` found. */
export interface StreamWire {
  id: string | null;
  /** As it is stored. */
  caps: string | null;
  /** As it left the last parser or decoder. */
  parsed: string | null;
  codec: string | null;
  tags: TagsWire | null;
}

/** All that `discover` found. */
export interface DiscoveryWire {
  /** The caps of the outermost format. */
  container: string | null;
  duration: bigint | null;
  seekable: boolean;
  tags: TagsWire | null;
  chapters: ChapterWire[];
  streams: StreamWire[];
}

/** What a pad is doing. Ghost pads are left out, and looked through. */
export interface PadFlowWire {
  key: string;
  name: string;
  /** The key of the pad at the far end of its link. */
  peer: string | null;
  isInput: boolean;
  isPulling: boolean;
  /** For an input: a thread is passing something in. */
  isStreaming: boolean;
  /** A thread waits at a blocking probe on its link. */
  isBlocking: boolean;
  isEos: boolean;
  /** The last push through it returned not-linked. */
  isNotLinked: boolean;
  hasTask: boolean;
  hasMoved: boolean;
}

/** What an element is doing. */
export interface ElementFlowWire {
  name: string;
  parent: string | null;
  /** The outermost element around it that is no plain bin, such as a decodebin. */
  owner: string | null;
  /** Its change of state waits for data. */
  isAsync: boolean;
  /** A change of state or a seek that we began has not come back. */
  isInJob: boolean;
  factory: string | null;
  state: 'null' | 'ready' | 'paused' | 'playing';
  isBin: boolean;
  isEmptyBin: boolean;
  /** It has sometimes pads. */
  isDynamic: boolean;
  /** The pipeline waits for its EOS. */
  isSink: boolean;
  /** A thread waits for one of its listeners or methods. */
  isInJs: boolean;
  /** For a sink that is not playing yet, whether it has its first buffer. */
  isPrerolled: boolean | null;
  /** It is a closed valve, or a video encoder that has a latency. */
  holdsBack: boolean;
  pads: PadFlowWire[];
  levels: { name: string; buffers: number; bytes: number; time: number; isFull: boolean }[];
}
