// Makes elements, bins and pipelines, by factory name or from a description.
import { checkRecord, checkString, show } from '../common/check';
import { GstError } from '../common/errors';
import { checkParsable } from '../common/limits';
import { isSecret, MASK } from '../common/mask';
import { didYouMean } from '../common/suggest';
import { native } from '../core/addon';
import type { Handle } from '../core/handle';
import { setProperties } from '../core/properties';
import { findProperty, propertiesOf } from '../core/property-table';
import type { Id, TypedWireIn } from '../core/wire';
import { adopt } from '../core/wrappers';
import { watchParsedLinks } from './parsed-links';
import { openPorts } from './ports';

function noSuchElement(factory: string): GstError {
  const hint = didYouMean(factory, native().factoryNames());
  const advice = hint || '. The plugin that provides it may be missing';
  return new GstError('no-such-element', `There is no element ${show(factory)}${advice}`);
}

/** Makes an element, or nothing if a property is wrong. */
export function makeElement(factory: string, properties: unknown): Handle {
  const type = native().factoryType(checkString('factory', factory));
  if (type === null) throw noSuchElement(factory);
  const early = new Map<string, TypedWireIn>();
  const late = Object.entries(checkRecord('properties', properties)).filter(([name, value]) => {
    const property = name.includes('::') ? undefined : findProperty(type, name, factory);
    if (!property?.isConstructOnly) return true;
    early.set(property.name, [property.type, property.encode(name, value)]);
    return false;
  });
  const element = adopt(native().makeElement(factory, [...early.keys()], [...early.values()]));
  try {
    setProperties(element, Object.fromEntries(late));
  } catch (error) {
    element.close();
    throw error;
  }
  openPorts(element);
  return element;
}

/** Adds the nearest name to what GStreamer's parser says, and takes passwords out of it. */
function explainParseError(error: GstError): GstError {
  const [, first = '', second = ''] = /"([^"]*)"(?:[^"]*"([^"]*)")?/.exec(error.message) ?? [];
  if (error.code === 'no-such-element' && error.message.startsWith('no element')) {
    return noSuchElement(first);
  }
  if (error.code === 'could-not-set-property' && isSecret(first)) {
    return new GstError(error.code, error.message.replace(/ to ".*/s, ` to ${MASK}`));
  }
  if (error.code !== 'no-such-property') return error;
  // The parser calls the element by its name, which is mostly the factory's and a number.
  const type = native().factoryType(second) ?? native().factoryType(second.replace(/\d+$/, ''));
  const hint = type === null ? '' : didYouMean(first, propertiesOf(type).keys());
  return new GstError(error.code, error.message + hint);
}

/** Builds a description with one of the addon's parsers. */
export function parseWith(parse: (text: string) => Id, description: unknown): Handle {
  const text = checkParsable('description', description);
  if (text.trim() === '') throw new GstError('empty', 'The description is empty');
  let root: Handle;
  try {
    root = adopt(parse(text));
  } catch (error) {
    throw error instanceof GstError ? explainParseError(error) : error;
  }
  watchParsedLinks(root);
  return root;
}
