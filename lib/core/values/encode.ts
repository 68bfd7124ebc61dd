// Checks a user's value against a GType, and gives it the form that the addon takes.
import { isBytes } from '../../common/bytes';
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
import { checkObject, handleBehind } from '../runtime/wrappers';
import { capsText, isCaps } from './caps';
import { isRange, rangeEncoder, rangeType } from './encode-range';
import {
  enumEncoder,
  flagsEncoder,
  fractionEncoder,
  isFraction,
  numberEncoder,
  type Encoder,
} from './encode-scalar';
import { packetToWire, toPacket, useDefaultLayout } from './packet';
import { isSample } from './sample';
import { byType, fieldTypes, typeInfo } from './types';

const STRUCTURE_NAME = /^[A-Za-z][\w/.:+-]*$/;
/** Also what ends a value that contains itself. */
const MAX_DEPTH = 32;

let depth = 0;

const isDate = (value: unknown): value is Date =>
  Object.prototype.toString.call(value) === '[object Date]';

/** The GType that a value most naturally has. */
function inferType(name: string, value: unknown): string {
  if (typeof value === 'boolean') return 'gboolean';
  if (typeof value === 'number') return (value | 0) === value ? 'gint' : 'gdouble';
  if (typeof value === 'bigint') return value < 2n ** 63n ? 'gint64' : 'guint64';
  if (typeof value === 'string' || value === null) return 'gchararray';
  if (Array.isArray(value)) return 'GstValueArray';
  if (isFraction(value)) return 'GstFraction';
  if (isRange(value)) return rangeType(value);
  if (isCaps(value)) return 'GstCaps';
  if (isSample(value)) return 'GstSample';
  if (isBytes(value)) return 'GstBuffer';
  if (isDate(value)) return 'GstDateTime';
  if (isRecord(value) && 'name' in value) return 'GstStructure';
  const type = handleBehind(value)?.type;
  if (type === undefined) throw wrongType(name, 'a value that GStreamer can hold', value);
  return type;
}

function typed(name: string, value: unknown, type = inferType(name, value)): TypedWireIn {
  if (depth >= MAX_DEPTH) throw outOfRange(name, `no more than ${MAX_DEPTH} levels`, value);
  depth++;
  try {
    return [type, encoderOfType(type)(name, value)];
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
    return Array.from(value as unknown[], (entry, index) =>
      encodeItem
        ? [item[0], encodeItem(`${name}[${index}]`, entry)]
        : typed(`${name}[${index}]`, entry, hasReal ? 'gdouble' : undefined),
    );
  };
}

const strings: Encoder = (name, value) => {
  if (!Array.isArray(value)) throw wrongType(name, 'an array of strings', value);
  return Array.from(value, (item, i) => ['gchararray', checkString(`${name}[${i}]`, item)]);
};

/** Takes `{ name, fields }`. */
export const encodeStructure: Encoder = (name, value) => {
  if (!isRecord(value)) throw wrongType(name, 'a structure as { name, fields }', value);
  const title = checkString(`${name}.name`, value.name);
  if (!STRUCTURE_NAME.test(title)) {
    throw outOfRange(`${name}.name`, 'a letter followed by letters, digits or /-_.:+', title);
  }
  const fields = checkRecord(`${name}.fields`, value.fields ?? {});
  const types = fieldTypes.get(fields);
  const encodeField = ([key, field]: [string, unknown]): WireIn => [
    checkString(`a key of ${name}.fields`, key),
    typed(`${name}.fields.${key}`, field, types?.get(key)),
  ];
  return [title, Object.entries(fields).map(encodeField)];
};

/** Takes an object of tags. Unlike a structure's fields, each tag has a registered type. */
export const encodeTags: Encoder = (name, value) =>
  Object.entries(checkRecord(name, value)).flatMap(([tag, values]) => {
    const type = native().tagType(checkString(`a key of ${name}`, tag));
    if (type === null) throw outOfRange(`a key of ${name}`, 'a tag such as "title"', tag);
    return [values].flat().map((item) => [tag, typed(`${name}.${tag}`, item, type)]);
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
