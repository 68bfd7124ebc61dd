// The syntax tree of a description. It is plain data.
import type { Span } from '../common/span';

/** `name=value` */
export interface PropertyNode {
  type: 'property';
  /** As written: `_` may stand for `-`, and `child::name` is a child's. */
  name: string;
  /** What a string property would get, with quotes and escapes undone. `NULL` is null. */
  value: string | null;
  /** The value as written. */
  raw: string;
  span: Span;
}

/** `@preset=name` */
export interface PresetNode {
  type: 'preset';
  name: string;
  span: Span;
}

/** `factory name=value …` */
export interface ElementNode {
  type: 'element';
  factory: string;
  properties: PropertyNode[];
  presets: PresetNode[];
  span: Span;
}

/** `( … )`, or `factory.( … )` */
export interface BinNode {
  type: 'bin';
  factory: string;
  properties: PropertyNode[];
  chains: ChainNode[];
  span: Span;
}

/** `name.`, or `name.pad,pad` */
export interface ReferenceNode {
  type: 'reference';
  name: string;
  pads: string[];
  span: Span;
}

/** A URI that stands for a source at the start of a chain, and for a sink at its end. */
export interface UriNode {
  type: 'uri';
  uri: string;
  span: Span;
}

/** The text of the caps in a link. `parseCaps` reads it. */
export interface CapsNode {
  type: 'caps';
  text: string;
  span: Span;
}

/** `!` or `:`, with the caps within it and the pads beside it. */
export interface LinkNode {
  type: 'link';
  /** Whether it is `:`, which links every pair of pads that it can. */
  all: boolean;
  caps: CapsNode | null;
  fromPads: string[];
  toPads: string[];
  span: Span;
}

/** What a link can join. */
export type ItemNode = ElementNode | BinNode | ReferenceNode | UriNode;

/** Items with links between them: `links[i]` joins `items[i]` to `items[i + 1]`. */
export interface ChainNode {
  type: 'chain';
  items: ItemNode[];
  links: LinkNode[];
  span: Span;
}

/** A whole description. */
export interface Description {
  type: 'description';
  chains: ChainNode[];
  /** Ends where GStreamer stops reading. */
  span: Span;
}

/** Every item at any depth, in written order. */
export function* itemsIn(chains: readonly ChainNode[]): Generator<ItemNode> {
  for (const { items } of chains) {
    for (const item of items) {
      yield item;
      if (item.type === 'bin') yield* itemsIn(item.chains);
    }
  }
}

/** Every link at any depth. */
export function* linksIn(chains: readonly ChainNode[]): Generator<LinkNode> {
  for (const { links } of chains) yield* links;
  for (const item of itemsIn(chains)) {
    if (item.type === 'bin') for (const { links } of item.chains) yield* links;
  }
}
