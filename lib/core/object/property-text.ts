// Reads a property's value from the text that a description takes for it.
import { checkParsable } from '../../common/limits';
import { native } from '../runtime/addon';
import type { Handle } from '../runtime/handle';
import { decode } from '../values/decode';
import { typeInfo } from '../values/types';
import type { Property } from './property-table';

/** JS has these itself, so text for one of them is more likely a mistake. */
const PLAIN = /^g(boolean|u?char|u?int|u?long|u?int64|float|double|chararray)$/;

let parseElement: ((description: string) => Handle) | undefined;

/** Names the function that builds an element from a description, which lies in a higher layer. */
export function useElementParser(parse: (description: string) => Handle): void {
  parseElement = parse;
}

function isTaken(property: Property, text: string): boolean {
  try {
    property.encode(property.name, text);
    return true;
  } catch {
    return false;
  }
}

/** The value that `value` stands for, if it is such text. Otherwise `value` itself. */
export function fromText(property: Property, value: unknown): unknown {
  if (typeof value !== 'string' || PLAIN.test(typeInfo(property.type).base)) return value;
  if (isTaken(property, value)) return value;
  const text = checkParsable(property.name, value);
  if (property.type === 'GstElement' && parseElement) return parseElement(text).wrapper;
  return decode(native().parseProperty(property.index, text)) ?? value;
}
