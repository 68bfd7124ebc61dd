// Checks a user's value against a GType, and gives it the form that the addon takes.
import {
  checkBoolean,
  checkRecord,
  checkString,
  isRecord,
  outOfRange,
  wrongType,
} from '../../common/check';
import { checkParsable } from '../../common/limits';
import { native } from '../runtime/addon';
import type { Rule, TypedWireIn, WireIn } from '../runtime/wire';
import { checkObject } from '../runtime/wrappers';
import { capsText } from './caps';
import { rangeEncoder } from './encode-range';
import {
  enumEncoder,
  flagsEncoder,
  fractionEncoder,
  numberEncoder,
  type Encoder,
} from './encode-scalar';
import { isDate, ruleFor, typeOfCapsField, typeOfField } from './infer';
import { packetToWire, toPacket, useDefaultLayout } from './packet';
import { encodeSdp, encodeSessionDescription } from './sdp';
import { byType, typeInfo } from './types';
import type { Fields } from './value';

const STRUCTURE_NAME = /^[A-Za-z][\w/.:+-]*$/;
/** Also what ends a value that contains itself. */
const MAX_DEPTH = 32;

let depth = 0;

function typed(name: string, value: unknown, rule: Rule): TypedWireIn {
  if (depth >= MAX_DEPTH) throw outOfRange(name, `no more than ${MAX_DEPTH} levels`, value);
  depth++;
  try {
    return [rule[0], (rule[2] ? encoderOf(rule) : encoderOfType(rule[0]))(name, value)];
  } finally {
    depth--;
  }
}

function list(item: Rule | null | undefined): Encoder {
  const encodeItem = item && encoderOf(item);
  return (name, value) => {
    if (!Array.isArray(value)) throw wrongType(name, 'an array', value);
    // GStreamer wants one type throughout, so 1 beside 0.5 is a double too.
    const hasReal = value.some((entry) => typeof entry === 'number' && (entry | 0) !== entry);
    return Array.from(value as unknown[], (entry, index) => {
      const label = `${name}[${index}]`;
      if (encodeItem) return [item[0], encodeItem(label, entry)];
      return typed(label, entry, ruleFor(label, entry, hasReal ? 'gdouble' : undefined));
    });
  };
}

const strings: Encoder = (name, value) => {
  if (!Array.isArray(value)) throw wrongType(name, 'an array of strings', value);
  return Array.from(value, (item, i) => ['gchararray', checkString(`${name}[${i}]`, item)]);
};

/** Takes `{ name, fields }`. */
export function encodeStructure(name: string, value: unknown, isOfCaps = false): WireIn {
  if (!isRecord(value)) throw wrongType(name, 'a structure as { name, fields }', value);
  const title = checkString(`${name}.name`, value.name);
  if (!STRUCTURE_NAME.test(title)) {
    throw outOfRange(`${name}.name`, 'a letter followed by letters, digits or /-_.:+', title);
  }
  const fields = checkRecord(`${name}.fields`, value.fields ?? {});
  const encodeField = ([key, field]: [string, unknown]): WireIn => {
    const label = `${name}.fields.${checkString(`a key of ${name}.fields`, key)}`;
    const type =
      typeOfField(fields as Fields, key) ??
      (isOfCaps ? typeOfCapsField(title, key, field) : undefined);
    return [key, typed(label, field, ruleFor(label, field, type))];
  };
  return [title, Object.entries(fields).map(encodeField)];
}

/** Takes an object of tags. Unlike a structure's fields, each tag has a registered type. */
export const encodeTags: Encoder = (name, value) =>
  Object.entries(checkRecord(name, value)).flatMap(([tag, values]) => {
    const type = native().tagType(checkString(`a key of ${name}`, tag));
    if (type === null) throw outOfRange(`a key of ${name}`, 'a tag such as "title"', tag);
    return [values].flat().map((item) => [tag, typed(`${name}.${tag}`, item, [type])]);
  });

const sample: Encoder = (name, value) =>
  packetToWire(useDefaultLayout(toPacket(name, value, {}), value));

const date: Encoder = (name, value) => {
  if (isDate(value) && !Number.isNaN(value.getTime())) return value.toISOString();
  throw wrongType(name, 'a Date or ISO 8601 text', value);
};

function orNull(encode: Encoder): Encoder {
  return (name, value) => (value === null ? null : encode(name, value));
}

function orText(encode: Encoder): Encoder {
  return (name, value) =>
    typeof value === 'string' ? checkParsable(name, value) : encode(name, value);
}

function compoundEncoder([type, , item]: Rule): Encoder {
  switch (type) {
    case 'GstCaps':
      return capsText;
    case 'GstStructure':
      return orText(encodeStructure);
    case 'GstContext':
      return encodeStructure;
    case 'GstSDPMessage':
      return encodeSdp;
    case 'GstWebRTCSessionDescription':
      return encodeSessionDescription;
    case 'GstBufferList':
      return list(['GstBuffer']);
    case 'GstTagList':
      return orText(encodeTags);
    case 'GstBuffer':
    case 'GstSample':
    case 'GBytes':
      return sample;
    case 'GStrv':
      return strings;
    case 'GValueArray':
    case 'GstValueArray':
    case 'GstValueList':
      return list(item);
    case 'GDateTime':
    case 'GstDateTime':
      return orText(date);
    default:
      return orText((name, value) => {
        throw wrongType(name, `a ${type} in GStreamer's text form`, value);
      });
  }
}

/** The encoder for a type and its bounds. */
export function encoderOf(rule: Rule): Encoder {
  const [type, bounds] = rule;
  const { base, choices } = typeInfo(type);
  switch (base) {
    case 'gboolean':
      return checkBoolean;
    case 'gchararray':
      return orNull(checkString);
    case 'GEnum':
      return enumEncoder(choices);
    case 'GFlags':
      return flagsEncoder(choices);
    case 'GstFraction':
      return fractionEncoder(bounds);
    case 'GObject':
      return orNull((name, value) => checkObject(name, value, type).id);
    case 'GBoxed':
      return orNull(compoundEncoder(rule));
    default:
      return numberEncoder(base, bounds) ?? rangeEncoder(type) ?? compoundEncoder(rule);
  }
}

/** The encoder for all values of a type. */
export const encoderOfType = byType((type) => encoderOf([type]));
