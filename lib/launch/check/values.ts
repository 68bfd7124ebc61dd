// Whether a property takes a value.
import { show } from '../../common/check';
import { isSecret, MASK } from '../../common/mask';
import { FLOAT_MAX } from '../../common/ranges';
import { hidePlaceholders } from '../caps/placeholders';
import type { CatalogProperty } from '../catalog/catalog';
import { readBoolean, readFraction, readInteger, readReal } from '../literals';
import { stringOf } from '../values';
import { readCaps } from './caps';
import { objectToChoice } from './choices';
import type { Context } from './context';

/** Why a value is wrong. GStreamer refuses it, unless `isAccepted`. */
export interface Objection {
  problem: string;
  hint?: string;
  isAccepted?: 'out-of-range' | 'ignored' | 'version-dependent';
}

/** A number of any kind, for comparing. */
function readNumber(kind: CatalogProperty['kind'], text: string): number | bigint | undefined {
  if (kind === 'double') return readReal(text);
  if (kind === 'float') {
    const value = readReal(text, FLOAT_MAX);
    return value === undefined || Math.abs(value) > FLOAT_MAX ? undefined : Math.fround(value);
  }
  if (kind !== 'fraction') return readInteger(text, kind.endsWith('64') ? 64 : 32, kind[0] === 'i');
  const fraction = readFraction(text);
  return fraction && fraction.num / fraction.den;
}

/** Older catalogs round the largest float up, to a text that GStreamer would refuse as a value. */
function readBound(kind: CatalogProperty['kind'], text: string): number | bigint | undefined {
  return kind === 'float' ? Math.fround(readReal(text) ?? NaN) : readNumber(kind, text);
}

function objectToNumber(
  name: string,
  { kind, min, max }: CatalogProperty,
  text: string,
): Objection | undefined {
  const noun =
    kind === 'fraction' ? 'a fraction' : kind.includes('int') ? 'an integer' : 'a number';
  const problem = `${name} takes ${noun}${min === undefined ? '' : ` from ${min} to ${max}`}, not ${show(text)}`;
  const value = readNumber(kind, text);
  if (value === undefined)
    return { problem, hint: /^\d+,\d+$/.test(text) ? 'Write a decimal point' : undefined };
  if (min === undefined || (value >= readBound(kind, min)! && value <= readBound(kind, max!)!))
    return undefined;
  return {
    problem,
    isAccepted: 'out-of-range',
    hint: 'GStreamer ignores the value, with a warning; launch() throws',
  };
}

function objectToCaps(context: Context, name: string, literal: string): Objection | undefined {
  const text = stringOf(literal) ?? literal;
  const outcome = readCaps(context, context.hasParams ? hidePlaceholders(text) : text);
  return outcome.ok
    ? undefined
    : {
        problem: `The value of ${name} cannot be read. ${outcome.error.message.replace(/ at line .*/, '')}`,
      };
}

/** GStreamer forgives any fault in a nested description, so long as something is made of it. */
function objectToElement(context: Context, name: string, text: string): Objection | undefined {
  const { problems, makesElement } = context.checkNested(text);
  const first = problems.find(({ severity }) => severity === 'error');
  return (
    first && {
      problem: `In ${name}: ${first.message}`,
      hint: first.hint,
      ...(makesElement && { isAccepted: 'ignored' }),
    }
  );
}

/** What is wrong with a literal for a property, if anything is known to be. */
export function objectTo(
  context: Context,
  name: string,
  property: CatalogProperty,
  literal: string,
): Objection | undefined {
  switch (property.kind) {
    case 'boolean':
      return readBoolean(literal) === undefined
        ? { problem: `${name} takes true or false, not ${show(literal)}` }
        : undefined;
    case 'string':
      return stringOf(literal) === undefined
        ? { problem: `The quotes in ${isSecret(name) ? MASK : show(literal)} cannot be read` }
        : undefined;
    case 'int':
    case 'uint':
    case 'int64':
    case 'uint64':
    case 'float':
    case 'double':
    case 'fraction':
      return objectToNumber(name, property, literal);
    case 'enum':
    case 'flags':
      return objectToChoice(context, name, property, literal);
    case 'caps':
    case 'structure':
      return objectToCaps(context, name, literal);
    case 'element':
      return objectToElement(context, name, literal);
    default:
      return undefined;
  }
}
