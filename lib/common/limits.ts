import { checkString } from './check';
import { GstError } from './errors';

const MAX_LENGTH = 1 << 20;
const MAX_DEPTH = 256;

/**
 * Text for one of GStreamer's parsers. They recurse on brackets with no limit, so deep nesting would
 * overflow the C stack.
 */
export function checkParsable(name: string, value: unknown): string {
  const text = checkString(name, value);
  if (text.length > MAX_LENGTH) {
    throw new GstError('limit', `The ${name} is longer than ${MAX_LENGTH} characters`);
  }
  // By kind, so that a closer of one kind, say in a string, cannot hide an opener of another.
  const open = [0, 0, 0, 0];
  let depth = 0;
  for (const [bracket] of text.matchAll(/[([{<>}\])]/g)) {
    const opener = '([{<'.indexOf(bracket);
    const kind = opener >= 0 ? opener : ')]}>'.indexOf(bracket);
    const step = opener >= 0 ? 1 : open[kind]! > 0 ? -1 : 0;
    open[kind]! += step;
    depth += step;
    if (depth > MAX_DEPTH) {
      throw new GstError('limit', `The ${name} nests brackets more than ${MAX_DEPTH} deep`);
    }
  }
  return text;
}
