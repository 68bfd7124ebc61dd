// Converts between a property's values and the numbers of a curve.
import { checkNumber, outOfRange, wrongType } from '../../common/check';
import { getProperty, isRunning, setProperty } from '../../core/object/properties';
import type { Property } from '../../core/object/property-table';
import { toMarkup } from '../../core/object/markup';
import { fromText } from '../../core/object/property-text';
import type { Handle } from '../../core/runtime/handle';
import type { WireIn } from '../../core/runtime/wire';
import { decode } from '../../core/values/decode';
import { typeInfo } from '../../core/values/types';
import { native } from '../addon';
import { MAX_POINTS } from '../control/points';
import { boundsOf, isTextual, type ControlValue, type Target } from '../control/target';

/** What one property's values are like. */
export interface Domain {
  /** A `discrete` property has nothing between its values. A colour is 0xAARRGGBB. */
  readonly kind: 'real' | 'integer' | 'discrete' | 'colour';
  readonly min: number;
  readonly max: number;
  /** Checks a user's value. */
  readonly encode: (name: string, value: unknown) => number;
  /** Gives a value that is no number, boolean or string as its text. */
  readonly decode: (number: number) => ControlValue;
  /** Prepares the element for values up to `top`, or throws. Few properties need this. */
  readonly reserve?: (top: number) => void;
  /** The values of a `discrete` property that `encode` has numbered so far. */
  readonly steps?: readonly WireIn[];
}

/** audioecho clamps its delay to `max-delay`, and raises that limit only for a `set()` while stopped. */
function reserveDelay(echo: Handle, top: number): void {
  const limit = getProperty(echo, 'max-delay') as bigint;
  if (top <= limit) return;
  if (!isRunning(echo)) return setProperty(echo, 'max-delay', BigInt(Math.ceil(top)));
  const hint = '. Raise max-delay before it plays';
  throw outOfRange('delay', `at most the max-delay of ${limit} ns`, top, hint);
}

function numeric(target: Target): Domain {
  const [min, max] = boundsOf(target);
  const isWide = /64|long/.test(target.base);
  return {
    kind: /float|double/.test(target.base) ? 'real' : 'integer',
    min,
    max,
    // A curve passes between integers, so a keyframe may lie there too.
    encode: (name, value) =>
      typeof value === 'bigint' || target.base === 'gfloat'
        ? Math.min(max, Math.max(min, Number(target.property.encode(name, value))))
        : checkNumber(name, value, min, max),
    decode: (number) => (isWide ? BigInt(Math.round(number)) : number),
    ...(target.property.key === 'GstAudioEcho.delay' && {
      reserve: (top) => reserveDelay(target.owner, top),
    }),
  };
}

/** The curve holds each value's index in `values`. */
function discrete({ property }: Target, values: [ControlValue, WireIn][]): Domain {
  return {
    kind: 'discrete',
    min: 0,
    max: values.length - 1,
    encode(name, value) {
      const wire = property.encode(name, value);
      return values.findIndex(([, known]) => known === wire);
    },
    decode: (index) => values[index]![0],
    steps: values.map(([, wire]) => wire),
  };
}

function textOf({ type }: Property, wire: WireIn): string | null {
  const { base, choices } = typeInfo(type);
  const nicks = [...choices].filter(([, bit]) => bit !== 0 && ((wire as number) & bit) === bit);
  const isNamed = base === 'GFlags' && nicks.reduce((all, [, bit]) => all | bit, 0) === wire;
  return isNamed
    ? nicks.map(([nick]) => nick).join('+') || '0'
    : native().serializeValue([type, wire]);
}

/** Strings, and values with a text form: flags, fractions, caps. They are numbered in order of first use. */
function textual({ property }: Target): Domain {
  const [texts, steps, places] = [[] as string[], [] as WireIn[], new Map<string, number>()];
  return {
    kind: 'discrete',
    min: 0,
    max: MAX_POINTS,
    encode(name, value) {
      const wire = value === null ? null : property.encode(name, fromText(property, value));
      const text = wire === null || typeof wire === 'string' ? wire : textOf(property, wire);
      if (text === null) throw wrongType(name, 'a value that can be written as text', value);
      if (!places.has(text)) {
        places.set(text, texts.push(text) - 1);
        steps.push(property.isMarkup ? toMarkup(text) : wire);
      }
      return places.get(text)!;
    },
    decode: (place) => texts[place]!,
    steps,
  };
}

function colour({ property }: Target): Domain {
  return {
    kind: 'colour',
    min: 0,
    max: 0xffffffff,
    encode(name, value) {
      if (typeof value !== 'string') return property.encode(name, value) as number;
      const [, rgb, alpha = 'ff'] = /^#([\da-f]{6})([\da-f]{2})?$/i.exec(value) ?? [];
      if (rgb === undefined) throw outOfRange(name, '"#rrggbb", "#rrggbbaa" or 0xAARRGGBB', value);
      return parseInt(alpha + rgb, 16);
    },
    decode: (argb) => argb,
  };
}

/** The domain of a property. GStreamer has no type for colours, so those go by name. */
export function domainOf(target: Target): Domain {
  const { base, property } = target;
  if (base === 'GEnum') return discrete(target, [...typeInfo(property.type).choices]);
  if (base === 'gboolean')
    return discrete(
      target,
      [false, true].map((value) => [value, value]),
    );
  if (isTextual(base)) return textual(target);
  const isColour = base === 'guint' && /colou?r/.test(property.name);
  return isColour && boundsOf(target)[1] === 0xffffffff ? colour(target) : numeric(target);
}

/** What `get()` would give for a result of `decode`. */
export function valueOfText(property: Property, value: ControlValue): unknown {
  const { base } = typeInfo(property.type);
  if (typeof value !== 'string' || base === 'gchararray' || base === 'GEnum') return value;
  return decode(native().parseProperty(property.index, value)) ?? value;
}

/** One channel of a colour, counting from alpha. */
export const channelOf = (argb: number, index: number): number => (argb >>> (24 - 8 * index)) & 255;

/** The colour with these channels. */
export const colourOf = (channels: number[]): number =>
  channels.reduce((argb, value) => argb * 256 + Math.min(255, Math.max(0, Math.round(value))), 0);

/** The value that is `part` of the way from one to another. */
export function mix({ kind }: Domain, from: number, to: number, part: number): number {
  const between = (a: number, b: number): number => a * (1 - part) + b * part;
  if (kind !== 'colour') return between(from, to);
  return colourOf([0, 1, 2, 3].map((at) => between(channelOf(from, at), channelOf(to, at))));
}
