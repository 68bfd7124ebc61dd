// Writes a graph as a description.
//
// The order of links matters, since it numbers request pads: which input of a mixer is on top, say.
// So chains follow the links in order, and an element is written where it is first needed.
import { show } from '../../common/check';
import { GstError } from '../../common/errors';
import { format } from '../format';
import type { ChainNode, ItemNode, LinkNode, PropertyNode } from '../tree';
import { quote } from '../values';
import { checkGraph, groupBy, type Graph, type GraphElement, type GraphLink } from './graph';

type Container = number | null;

const span = { offset: 0, length: 0, line: 1, column: 1 };

function property(name: string, value: string | null): PropertyNode {
  // A parameter stays one.
  return {
    type: 'property',
    name,
    value,
    raw: /^\$\w+$/.test(value ?? '') ? value! : quote(value),
    span,
  };
}

function linkNode({ caps, all }: GraphLink): LinkNode {
  return {
    type: 'link',
    all,
    caps: caps === null ? null : { type: 'caps', text: caps, span },
    fromPads: [],
    toPads: [],
    span,
  };
}

class Writer {
  readonly #byId: Map<number, GraphElement>;
  readonly #children: Map<Container, GraphElement[]>;
  readonly #links: Map<Container, GraphLink[]>;
  readonly #uses: Map<string | null, GraphElement[]>;
  readonly #written = new Map<GraphElement, ItemNode>();
  readonly #givenNames = new Map<GraphElement, string>();

  constructor({ elements, links }: Graph) {
    this.#byId = new Map(elements.map((element) => [element.id, element]));
    this.#children = groupBy(elements, ({ parent }) => parent);
    this.#uses = groupBy(elements, ({ name }) => name);
    const hoisted = new Set<number>();
    const homes = new Map(links.map((link) => [link, this.#homeOf(link, hoisted)]));
    this.#links = groupBy(links, (link) => homes.get(link) as Container);
  }

  chainsOf(container: Container): ChainNode[] {
    const chains: ChainNode[] = [];
    const startChain = (item: ItemNode): ChainNode => {
      chains.push({ type: 'chain', items: [item], links: [], span });
      return chains.at(-1)!;
    };
    const children = this.#children.get(container) ?? [];
    for (const bin of children) if (this.#children.has(bin.id)) startChain(this.#declare(bin));
    for (const link of this.#links.get(container) ?? []) {
      const [from, to, node] = [this.#element(link.from), this.#element(link.to), linkNode(link)];
      const tail = chains.at(-1)?.items.at(-1);
      const goesOn = tail?.type === 'element' && tail === this.#written.get(from);
      const chain = goesOn
        ? chains.at(-1)!
        : startChain(this.#mention(from, container, link.fromPad, node.fromPads));
      if (goesOn && link.fromPad !== null) node.fromPads.push(link.fromPad);
      chain.links.push(node);
      chain.items.push(this.#mention(to, container, link.toPad, node.toPads));
    }
    for (const loose of children) if (!this.#written.has(loose)) startChain(this.#declare(loose));
    return chains;
  }

  /** A link within a bin is written there, unless that would put it before an earlier one. */
  #homeOf(link: GraphLink, hoisted: Set<number>): Container {
    const ends = [this.#element(link.from), this.#element(link.to)] as const;
    // A URI has no name, so its link must stand next to it.
    const uri = ends.find(({ factory }) => factory === null);
    if (uri) return uri.parent;
    if (ends[0].parent === ends[1].parent && !ends.some(({ id }) => hoisted.has(id)))
      return ends[0].parent;
    for (const { id } of ends) hoisted.add(id);
    return null;
  }

  #element(id: number): GraphElement {
    const element = this.#byId.get(id);
    if (element) return element;
    throw new GstError(
      'no-such-element',
      `A link leads to the id ${show(id)}, which no element has`,
    );
  }

  #declare(element: GraphElement): ItemNode {
    const { id, factory, name } = element;
    const properties = Object.entries(element.properties).map(([key, value]) =>
      property(key, value),
    );
    const known = name ?? this.#givenNames.get(element);
    if (known !== undefined) properties.unshift(property('name', known));
    const presets = element.presets.map((name) => ({ type: 'preset', name, span }) as const);
    let node: ItemNode;
    if (factory === null) node = { type: 'uri', uri: element.uri!, span };
    else if (this.#children.has(id))
      node = { type: 'bin', factory, properties, chains: this.chainsOf(id), span };
    else node = { type: 'element', factory, properties, presets, span };
    this.#written.set(element, node);
    return node;
  }

  /** The element itself if this is its place, and otherwise a reference to it. */
  #mention(
    element: GraphElement,
    container: Container,
    pad: string | null,
    padsBeside: string[],
  ): ItemNode {
    const pads = pad === null ? [] : [pad];
    if (
      this.#written.has(element) ||
      element.parent !== container ||
      this.#children.has(element.id)
    ) {
      return { type: 'reference', name: this.#nameOf(element), pads, span };
    }
    padsBeside.push(...pads);
    return this.#declare(element);
  }

  #nameOf(element: GraphElement): string {
    const { id, factory, name } = element;
    if (factory === null || (name !== null && this.#uses.get(name)!.length > 1)) {
      const culprit =
        name === null ? 'A URI can have only one link' : `Several elements are named ${show(name)}`;
      throw new GstError('link', `${culprit}, so the graph cannot be written`);
    }
    let given = name ?? this.#givenNames.get(element);
    if (given !== undefined) return given;
    // With "_", which no automatic name has.
    for (given = `${factory}_${id}`; this.#uses.has(given);) given += '_';
    this.#givenNames.set(element, given);
    const node = this.#written.get(element);
    if (node && 'properties' in node) node.properties.unshift(property('name', given));
    return given;
  }
}

/** A description that makes this graph. Elements get names where links need them. */
export function toDescription(graph: Graph, options?: { multiline?: boolean }): string {
  const chains = new Writer(checkGraph(graph)).chainsOf(null);
  return format({ type: 'description', chains, span }, options);
}
