// Says what is wrong with a token that is out of place.
import { show } from '../common/check';
import { endOf } from '../common/span';
import { error, warning, type Diagnostic } from './diagnostic';
import type { Fault } from './grammar';

const BY_CHARACTER: Partial<Record<string, string>> = {
  '#': 'A description has no comments. fromFile() takes them out',
  '\\': 'A backslash continues a line only in a shell. fromShell() reads a pasted command',
  '"': 'Only a value can be in quotes. Those around caps are for a shell, which takes them away',
  "'": 'Only a value can be in quotes. Those around caps are for a shell, which takes them away',
  ';': 'Chains simply follow each other, with a blank between them',
  ',': 'Caps go between two links, as in "! video/x-raw,width=320 !"',
  '=': 'A property is written name=value, after its element',
  '-': 'Options of gst-launch-1.0 are no part of a description. fromShell() takes them out',
  $: 'A parameter can stand only for the whole value of a property or of a field of caps',
  '.': 'A reference has no blank at its dot, as in "tee.src_0"',
};

/** What to call a character that may be invisible, or look like another. */
export function nameOfCharacter(character: string): string {
  const code = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
  if (/\s/.test(character)) return `a no-break or other special space (${code})`;
  if (/[‘’‚“”„«»]/.test(character)) return `the typographic quote ${character} (${code})`;
  if (/[‐-―−]/.test(character)) return `the typographic dash ${character} (${code})`;
  return /\p{C}/u.test(character) ? `an invisible character (${code})` : `${character} (${code})`;
}

/** The diagnostic for a fault in `text`. */
export function explainFault(text: string, { kind, span }: Fault): Diagnostic {
  const found = text.slice(span.offset, endOf(span));
  const syntax = (message: string, hint?: string): Diagnostic =>
    error('syntax', message, span, hint);
  switch (kind) {
    case 'cut': {
      const [character] = found.slice(0, 2);
      const message = `GStreamer stops reading at ${nameOfCharacter(character!)}, and ignores the rest`;
      return warning('non-ascii', message, span, 'Outside a value, use only ASCII');
    }
    case 'empty-bin':
      return error('empty-bin', 'The bin is empty', span);
    case 'unclosed':
      return syntax(
        'This bin is never closed',
        'Put a blank before ")": a value takes in a bracket that touches it',
      );
    case 'close':
      return syntax('This ")" closes no bin');
    case 'unlinked':
      return syntax(
        `The reference ${show(found)} is linked to nothing`,
        'A reference starts or ends a chain, next to a "!"',
      );
    case 'link':
      return syntax(
        'This link needs an element on each side',
        'A chain ends at a reference or URI: start a new one to go on from there',
      );
    case 'pad':
      return syntax('A list of pads goes between an element and its link');
    case 'assignment':
    case 'preset':
      return syntax(
        `${show(found.split('=')[0]!.trim())} has no element to be set on`,
        'Properties follow their element, and come first in a bin. A URI or reference takes none',
      );
    default:
      return syntax(`Unexpected ${show(found)}`, BY_CHARACTER[found]);
  }
}
