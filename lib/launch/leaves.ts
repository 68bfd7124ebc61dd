// The nodes that are one token each.
import { skipBlanks, type Match } from '../peg/parser';
import type { CapsNode, LinkNode, PresetNode, PropertyNode, UriNode } from './tree';
import { unescape, valueOf } from './values';

/** The node for `name=value`. */
export function toProperty(text: string, at: Match): PropertyNode {
  const sign = text.indexOf('=');
  const raw = text.slice(skipBlanks(text, sign + 1));
  const name = text.slice(0, sign).trimEnd();
  return { type: 'property', name, value: valueOf(raw), raw, span: at.span() };
}

/** The node for `@preset=name`. */
export function toPreset(text: string, at: Match): PresetNode {
  return { type: 'preset', name: unescape(text.slice(text.indexOf('=') + 1)), span: at.span() };
}

/** The node for a URI. */
export function toUri(text: string, at: Match): UriNode {
  return { type: 'uri', uri: unescape(text), span: at.span() };
}

/** The node for a link, as yet without its pads. */
export function toLink(text: string, at: Match): LinkNode {
  let caps: CapsNode | null = null;
  if (text.length > 1) {
    const start = skipBlanks(text, 1);
    let end = text.length - 1;
    while (skipBlanks(text, end - 1) > end - 1) end--;
    caps = {
      type: 'caps',
      text: text.slice(start, end),
      span: at.span(at.start + start, at.start + end),
    };
  }
  const all = text[0] === ':' || text.endsWith(':');
  return { type: 'link', all, caps, fromPads: [], toPads: [], span: at.span() };
}
