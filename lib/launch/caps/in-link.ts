// The caps of a link, which GStreamer 1.24 and later unescape once before they read them as caps.
// So there `"a\"b"` is a string that ends after the "a", and `(int)\ 1` is a number.
import { unwrap } from '../wrapped';
import { tryParseCaps } from './grammar';

/** The first minor version that unescapes them: 1.23 is the development series of 1.24. */
export const UNESCAPES_SINCE = 23;

/** The text that those versions read as caps, which ends at a NUL. Undefined for a malformed escape. */
export function unescapeLink(text: string): string | undefined {
  if (!text.includes('\\')) return text;
  return unwrap(`"${text.replace(/\\[^]|"/g, (found) => (found === '"' ? '\\"' : found))}"`);
}

function comparable(key: string, value: unknown): unknown {
  if (typeof value === 'bigint' || typeof value === 'number') return [typeof value, `${value}`];
  // A value of a type that we keep as text is still in its quotes.
  const isQuoted = key === 'value' && typeof value === 'string' && value[0] === '"';
  return isQuoted ? ['quoted', unwrap(value) ?? value] : value;
}

/** Text that is equal for caps of one meaning. Undefined if they cannot be read. */
export function meaningOfCaps(caps: string | undefined): string | undefined {
  const outcome = caps === undefined ? undefined : tryParseCaps(caps);
  return outcome?.ok ? JSON.stringify(outcome.value, comparable) : undefined;
}

/** Whether versions disagree on what the caps of a link mean, or on whether they can be read. */
export function dependsOnVersion(text: string): boolean {
  return text.includes('\\') && meaningOfCaps(text) !== meaningOfCaps(unescapeLink(text));
}
