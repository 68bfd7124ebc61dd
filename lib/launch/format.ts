// Writes a tree as canonical text.
import { checkBoolean, checkOptions, outOfRange, show } from '../common/check';
import { GstError } from '../common/errors';
import { tryParseCaps } from './caps/grammar';
import { meaningOfCaps, unescapeLink } from './caps/in-link';
import { hidePlaceholders } from './caps/placeholders';
import { treeOf } from './parse';
import { isToken, type TokenKind } from './tokens';
import type { ChainNode, Description, ElementNode, ItemNode, LinkNode, PropertyNode } from './tree';
import { checkSpellable } from './spelling';
import { literalOf, placeholderIn, quote, spellLiteral, unescape, valueOf } from './values';

/** Words, with the places where a line may break: before a chain or link, and around a bin's content. */
type Piece = string | { breaks: 'chain' | 'link' | 'in' | 'out' };

const isWritable = (kind: TokenKind, text: string): boolean =>
  isToken(kind, checkSpellable(kind, text));

/** A tree can be edited by hand, and nothing put into it may turn into syntax. */
function word(name: string, text: string): string {
  if (typeof text === 'string' && isWritable('name', text)) return text;
  throw outOfRange(name, 'a name of ASCII letters, digits and _-%:', text);
}

const unwritable = (what: string, text: string): GstError =>
  new GstError('syntax', `The ${what} ${show(text)} cannot be written so that it reads back`);

function assignment({ name, value, raw }: PropertyNode): string {
  const isAsWritten = typeof raw === 'string' && valueOf(raw) === value;
  const parameter = isAsWritten ? placeholderIn(raw) : undefined;
  const text = parameter
    ? `$${parameter}`
    : isAsWritten
      ? spellLiteral(literalOf(raw))
      : quote(value);
  return `${word('property', name)}=${text}`;
}

/** For URIs and presets, which have no quotes of their own. */
function escaped(kind: 'uri' | 'preset', text: string): string {
  const prefix = kind === 'preset' ? '@preset=' : '';
  const readsBack = (way: string): boolean =>
    unescape(way) === text && isWritable(kind, prefix + way);
  const way = [text.replace(/[ \t\v\f\r"'\\]/g, '\\$&'), text].find(readsBack);
  if (way === undefined) throw unwritable(kind, text);
  return prefix + way;
}

/** Caps have no blanks that matter outside quotes. Unreadable ones are left as they are. */
function compact(caps: string): string {
  if (!tryParseCaps(hidePlaceholders(caps)).ok) return caps;
  const compacted = caps.replace(/("(?:\\[^]|[^"\\])*")|\\?\s/g, '$1');
  if (compacted === caps || !caps.includes('\\')) return compacted;
  // Versions that unescape a link may find its quotes in other places.
  const [before, after] = [caps, compacted].map((text) => {
    const newer = unescapeLink(text);
    return newer && meaningOfCaps(hidePlaceholders(newer));
  });
  return before === after ? compacted : caps;
}

const padList = (pads: readonly string[]): string => pads.map((pad) => word('pad', pad)).join(',');

function* linkPieces({ all, caps, fromPads, toPads }: LinkNode): Generator<Piece> {
  const operator = all ? ':' : '!';
  if (fromPads.length > 0) yield `.${padList(fromPads)}`;
  yield { breaks: 'link' };
  yield operator;
  if (caps) {
    const text = compact(caps.text);
    if (!isWritable('link', `! ${text} !`)) throw unwritable('caps', text);
    // Always closed by "!": after a ":", the token would run on to the next link.
    yield* [text, { breaks: 'link' }, '!'] as const;
  }
  if (toPads.length > 0) yield `.${padList(toPads)}`;
}

/** A preset keeps its place among the properties, since GStreamer 1.20 applies them as written. */
function* settings({ properties, presets }: ElementNode): Generator<string, void, void> {
  let next = 0;
  for (const preset of presets) {
    // A node that was added by hand may have no span.
    const isBefore = ({ span }: PropertyNode): boolean => !(span?.offset > preset.span?.offset);
    while (next < properties.length && isBefore(properties[next]!))
      yield assignment(properties[next++]!);
    yield escaped('preset', preset.name);
  }
  yield* properties.slice(next).map(assignment);
}

function* itemPieces(item: ItemNode, followsReference: boolean): Generator<Piece, void, void> {
  if (item.type === 'reference')
    return yield `${word('reference', item.name)}.${padList(item.pads)}`;
  if (item.type === 'uri') return yield escaped('uri', item.uri);
  const factory = word('factory', item.factory);
  // "name. (" would be read as a bin of the type "name".
  if (item.type === 'bin') yield factory === 'bin' && !followsReference ? '(' : `${factory}.(`;
  else yield factory;
  if (item.type === 'element') return yield* settings(item);
  yield* item.properties.map(assignment);
  yield* [{ breaks: 'in' }, ...chainPieces(item.chains), { breaks: 'out' }, ')'] as const;
}

function* chainPieces(chains: readonly ChainNode[]): Generator<Piece> {
  for (const [index, { items, links }] of chains.entries()) {
    if (index > 0) yield { breaks: 'chain' };
    const followsReference = chains[index - 1]?.items.at(-1)?.type === 'reference';
    for (const [at, item] of items.entries()) {
      if (at > 0) yield* linkPieces(links[at - 1]!);
      yield* itemPieces(item, at === 0 && followsReference);
    }
  }
}

/** The words of the canonical text. */
export function wordsOf(input: string | Description): string[] {
  return [...chainPieces(treeOf(input).chains)].filter((piece) => typeof piece === 'string');
}

function layOut(pieces: Iterable<Piece>): string {
  const lines: string[] = [];
  /** The indent of the chains of each open bin. */
  const indents = [''];
  const openers: string[] = [];
  let [indent, words]: [string, string[]] = ['', []];
  for (const piece of [...pieces, { breaks: 'chain' }]) {
    if (typeof piece === 'string') {
      words.push(piece);
      continue;
    }
    lines.push(indent + words.join(' '));
    words = [];
    if (piece.breaks === 'in') {
      openers.push(indent);
      indents.push(`${indent}  `);
    }
    if (piece.breaks === 'out') indents.pop();
    indent =
      piece.breaks === 'out'
        ? openers.pop()!
        : indents.at(-1)! + (piece.breaks === 'link' ? '  ' : '');
  }
  return lines.join('\n');
}

/**
 * Canonical text with the same meaning. With `multiline`, each link starts a line.
 *
 * @example
 * ```ts
 * import { format } from 'gst-node/launch';
 *
 * format('audiotestsrc   freq = 220 !fakesink'); // => 'audiotestsrc freq=220 ! fakesink'
 * ```
 */
export function format(
  description: string | Description,
  options?: { multiline?: boolean },
): string {
  const multiline = checkBoolean(
    'multiline',
    checkOptions(options, ['multiline']).multiline ?? false,
  );
  return multiline
    ? layOut(chainPieces(treeOf(description).chains))
    : wordsOf(description).join(' ');
}
