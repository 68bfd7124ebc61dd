// Binds the parameters in the caps of a link.
import { show } from '../../common/check';
import { GstError } from '../../common/errors';
import { isToken } from '../tokens';
import { toOctal } from '../wrapped';
import { tryParseCaps } from './grammar';
import { unescapeLink, UNESCAPES_SINCE } from './in-link';
import { replacePlaceholders, type FieldSpeller } from './placeholders';
import { toPortable } from './portable';

/** The caps as newer versions read them, with the escapes that keep a `$` plain and the link whole. */
function newerReading(text: string): string | undefined {
  const kept = text.replace(/\\(\$|044)|\\[^]/g, (all, dollar?: string) =>
    dollar ? '\\\\$' : all,
  );
  const escape = (string: string): string =>
    string.replace(/\\[^]|[!;]/g, (found) => (found.length > 1 ? found : toOctal(found)));
  return unescapeLink(kept)?.replace(/"(?:\\[^]|[^"\\])*"?/g, escape);
}

/**
 * The caps of a link with their parameters bound, in text that every version reads alike. Where versions
 * differ on the text around the parameters, it is read as by version 1.`minor`, if that can read it.
 */
export function bindLink(text: string, spell: FieldSpeller, minor: number): string {
  if (!text.includes('$')) return text;
  const newer = newerReading(text) ?? text;
  const [preferred, other] = minor >= UNESCAPES_SINCE ? [newer, text] : [text, newer];
  let [reading, bound] = [preferred, replacePlaceholders(preferred, spell)];
  if (other !== preferred && !tryParseCaps(bound).ok) {
    const second = replacePlaceholders(other, spell);
    if (tryParseCaps(second).ok) [reading, bound] = [other, second];
  }
  if (bound === reading) return text;
  const result = toPortable(bound);
  if (isToken('link', `! ${result} !`)) return result;
  throw new GstError('syntax', `The caps ${show(text)} cannot be written in a link once bound`);
}
