// Writes caps so that every version of GStreamer reads them alike, also in a link.
//
// No string with a quote or a backslash in it survives both one round of unescaping and two. Caps with
// such a string are therefore written twice, the first time inside a string:
//
//     a/b,s=(string)"\042,<the fields, escaped once more>\000",<the fields>
//
// Read as it is, that is a field which the next one, of the same name, replaces. Unescaped first, the
// string closes at once, its content is the fields, and the NUL ends the text before the second copy.
import { show } from '../../common/check';
import { GstError } from '../../common/errors';
import { toOctal } from '../wrapped';
import { meaningOfCaps, unescapeLink } from './in-link';

/** An escaped quote, backslash or NUL. */
const ESCAPED_SYNTAX = /\\(?:["\\]|042|134|000)/;

/** All before the first "=" reads alike everywhere, if blanks are all that it escapes. */
const FIRST_FIELD = /^((?:[^="\\]|\\\s)*,(?:\\?\s)*)([\w+./:-]+)(?:\\?\s)*=/;

function readsAlike(caps: string): boolean {
  if (!caps.includes('\\')) return true;
  if (ESCAPED_SYNTAX.test(caps)) return false;
  const meaning = meaningOfCaps(caps);
  return meaning !== undefined && meaning === meaningOfCaps(unescapeLink(caps));
}

/** Text that means what `caps` mean outside a link, wherever it is put. */
export function toPortable(caps: string): string {
  if (readsAlike(caps)) return caps;
  const [, head, name] = FIRST_FIELD.exec(caps) ?? [];
  if (head === undefined) {
    const message = `The caps ${show(caps)} cannot be written so that every GStreamer reads them alike`;
    throw new GstError('syntax', message);
  }
  const fields = caps.slice(head.length);
  const escaped = fields.replace(/["\\!;\s]/g, toOctal);
  return `${head}${name}=(string)"\\042,${escaped}\\000",${fields}`;
}
