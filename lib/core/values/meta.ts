// What a buffer says of itself besides its times: GStreamer's metas, as plain data.
import { checkBytes, type Bytes } from '../../common/bytes';
import {
  checkChoice,
  checkInteger,
  checkOptions,
  checkRecord,
  checkString,
  outOfRange,
  wrongType,
} from '../../common/check';
import { checkTime, type Time } from '../../common/time';
import { native } from '../runtime/addon';
import type { Metas, WireIn } from '../runtime/wire';
import { capsText, trustedCaps, type Caps, type CapsInput } from './caps';
import { decodeStructure } from './decode';
import { encodeStructure } from './encode';
import type { Fraction, Structure, ValueInput } from './value';

/** In the order of GstVideoCaptionType. */
const CAPTION_TYPES = [
  'unknown',
  'cea608-raw',
  'cea608-s334-1a',
  'cea708-raw',
  'cea708-cdp',
] as const;

/** How closed captions are coded. */
export type CaptionType = (typeof CAPTION_TYPES)[number];

/**
 * A part of a picture, in pixels.
 *
 * @inline
 */
export interface Region {
  /** What is there, such as `face`. */
  type: string;
  x: number;
  y: number;
  width: number;
  height: number;
}

/** The metas of a sample. */
export interface SampleMeta {
  /** Its time on other clocks, in nanoseconds. `reference` names each, as `timestamp/x-ntp` does. */
  referenceTimestamps: { reference: Caps; timestamp: bigint }[];
  regions: Region[];
  /** `hh:mm:ss:ff`, with a `;` before the frames if it is drop-frame. */
  timecode: string | null;
  captions: { type: CaptionType; data: Buffer }[];
  custom: Structure[];
}

/** Metas to add. A timecode, or a custom meta, takes the place of its like. */
export interface MetaInput {
  referenceTimestamps?: readonly { reference: CapsInput; timestamp: Time }[];
  regions?: readonly Region[];
  /** It needs caps with a frame rate. */
  timecode?: string | null;
  captions?: readonly { type: CaptionType; data: Bytes }[];
  custom?: readonly { name: string; fields?: { readonly [key: string]: ValueInput } }[];
}

const UINT_MAX = 2 ** 32 - 1;

/** The metas that have a form in JS. */
export function decodeMeta(metas: Metas | null): SampleMeta {
  const [stamps, regions, timecode, captions, custom] = metas
    ? native().readMetas(metas)
    : [[], [], null, [], []];
  return {
    referenceTimestamps: stamps.map(([caps, timestamp]) => ({
      reference: trustedCaps(caps),
      timestamp,
    })),
    regions: regions.map(([type, x, y, width, height]) => ({
      type: type ?? '',
      x,
      y,
      width,
      height,
    })),
    timecode,
    captions: captions.map(([type, data]) => ({ type: CAPTION_TYPES[type] ?? 'unknown', data })),
    custom: custom.map((structure) => decodeStructure(structure)),
  };
}

function each(
  name: string,
  list: unknown,
  encode: (label: string, item: Record<string, unknown>) => WireIn,
): WireIn {
  if (list === undefined) return [];
  if (!Array.isArray(list)) throw wrongType(name, 'an array', list);
  return Array.from(list, (item, at) =>
    encode(`${name}[${at}]`, checkRecord(`${name}[${at}]`, item)),
  );
}

function encodeTimecode(value: unknown, caps: Caps | null): WireIn {
  if (value === undefined || value === null) return null;
  const parts = /^(\d\d):(\d\d):(\d\d)([:;.,])(\d{2,3})$/.exec(checkString('meta.timecode', value));
  if (!parts) throw outOfRange('meta.timecode', 'text such as "01:00:00:00"', value);
  const rate = caps?.fields.framerate as Partial<Fraction> | undefined;
  if (!rate?.num || !rate.den) throw new RangeError('meta.timecode needs caps with a frame rate');
  const [, hours, minutes, seconds, mark, frames] = parts;
  return [
    rate.num,
    rate.den,
    ...[hours, minutes, seconds, frames].map(Number),
    Number(/[;,]/.test(mark!)),
  ];
}

/** `base` with the metas of an argument added. `caps` are those of their buffer. */
export function addMetas(base: Metas | null, input: unknown, caps: Caps | null): Metas {
  const given = checkOptions(checkRecord('meta', input), [
    'referenceTimestamps',
    'regions',
    'timecode',
    'captions',
    'custom',
  ]);
  return native().writeMetas(base, [
    each(
      'meta.referenceTimestamps',
      given.referenceTimestamps,
      (label, { reference, timestamp }) => [
        capsText(`${label}.reference`, reference),
        checkTime(`${label}.timestamp`, timestamp),
      ],
    ),
    each('meta.regions', given.regions, (label, region) => [
      checkString(`${label}.type`, region.type),
      ...['x', 'y', 'width', 'height'].map((key) =>
        checkInteger(`${label}.${key}`, region[key], 0, UINT_MAX),
      ),
    ]),
    encodeTimecode(given.timecode, caps),
    each('meta.captions', given.captions, (label, { type, data }) => {
      const bytes = checkBytes(`${label}.data`, data);
      if (bytes.length === 0)
        throw new RangeError(`Expected some bytes for ${label}.data, got none`);
      return [
        CAPTION_TYPES.indexOf(checkChoice(`${label}.type`, type, CAPTION_TYPES.slice(1))),
        bytes,
      ];
    }),
    each('meta.custom', given.custom, (label, custom) => {
      // It becomes the name of a GType.
      if (!/^[a-z][\w-]{2,}$/i.test(checkString(`${label}.name`, custom.name)))
        throw outOfRange(
          `${label}.name`,
          'three or more letters, digits, "-" and "_", with a letter first',
          custom.name,
        );
      return encodeStructure(label, custom);
    }),
  ]);
}
