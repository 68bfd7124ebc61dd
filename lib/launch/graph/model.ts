// Works out what GStreamer would build from a tree: which elements, in which bins, linked how.
import { show } from '../../common/check';
import { endOf, type Span } from '../../common/span';
import { hintFor } from '../../common/suggest';
import { lookUp, type Catalog } from '../catalog/catalog';
import { error, warning, type Diagnostic } from '../diagnostic';
import type {
  BinNode,
  ChainNode,
  Description,
  ElementNode,
  ItemNode,
  LinkNode,
  ReferenceNode,
  UriNode,
} from '../tree';

/** One element, with its place in the text. */
export interface Part {
  readonly node: ElementNode | BinNode | UriNode;
  readonly name: string | null;
  readonly parent: Part | null;
  /** For a URI. */
  readonly role: 'source' | 'sink';
  /** GStreamer makes it, and then drops it. */
  isLost: boolean;
}

/** One link as written, with its ends found. */
export interface Joint {
  readonly node: LinkNode;
  readonly from: Part;
  readonly fromPads: string[];
  readonly to: Part;
  readonly toPads: string[];
}

type End = Part | ReferenceNode | null;

/** Where links to a chain or bin go. There is no such place if it starts or ends in a reference. */
interface Ends {
  first: End;
  last: End;
}

const MAX_SUGGESTIONS = 20;

/** What a message calls an element. */
export function labelOf({ node, name }: Part): string {
  return name ?? (node.type === 'uri' ? show(node.uri) : node.factory);
}

function nameOf(node: Part['node']): string | null {
  if (node.type === 'uri') return null;
  const names = node.properties.filter(({ name }) => name === 'name');
  // An element gets its name as it is made, and keeps the first. A bin gets its own afterwards.
  return names.at(node.type === 'bin' ? -1 : 0)?.value ?? null;
}

/** The elements and links of a description, and what is wrong with how they refer to each other. */
export class Model {
  readonly parts: Part[] = [];
  readonly joints: Joint[] = [];
  /** What GStreamer finds as it reads, with how far it has read by then. */
  readonly problems: [offset: number, problem: Diagnostic][] = [];
  /** What it finds only once it has read all. */
  readonly laterProblems: Diagnostic[] = [];
  readonly #catalog: Catalog | undefined;
  readonly #written: [node: LinkNode, from: End, to: End, target: ItemNode][] = [];
  readonly #byName = new Map<string, Part>();
  #byAutomaticName: Map<string, Part> | undefined;

  constructor(tree: Description, catalog?: Catalog) {
    this.#catalog = catalog;
    this.#addChains(tree.chains, null);
    for (const link of this.#written) this.#join(...link);
  }

  #addChains(chains: readonly ChainNode[], parent: Part | null): Ends {
    const siblings = new Set<string>();
    const ends: Ends = { first: null, last: null };
    for (const [index, { items, links }] of chains.entries()) {
      for (const [at, item] of items.entries()) {
        const { first, last } = this.#addItem(item, at > 0, parent, siblings);
        if (at > 0) this.#written.push([links[at - 1]!, ends.last, first, item]);
        else if (index === 0) ends.first = first;
        ends.last = last;
      }
    }
    return ends;
  }

  #addItem(node: ItemNode, isTarget: boolean, parent: Part | null, siblings: Set<string>): Ends {
    if (node.type === 'reference')
      return isTarget ? { first: node, last: null } : { first: null, last: node };
    const role = isTarget ? 'sink' : 'source';
    const part: Part = {
      node,
      name: nameOf(node),
      parent,
      role,
      isLost: this.#dropsContent(parent),
    };
    this.parts.push(part);
    if (part.name !== null && siblings.has(part.name)) {
      part.isLost = true;
      const message = `The name ${show(part.name)} is taken, so GStreamer drops this element`;
      this.problems.push([node.span.offset, warning('repeated-name', message, node.span)]);
    }
    if (part.name !== null) siblings.add(part.name);
    // A search goes from the element written last to the first, and meets a bin before its content.
    const ends = node.type === 'bin' ? this.#addChains(node.chains, part) : undefined;
    if (part.name !== null && !part.isLost) this.#byName.set(part.name, part);
    if (node.type !== 'uri') return ends ?? { first: part, last: part };
    return isTarget ? { first: part, last: null } : { first: null, last: part };
  }

  #dropsContent(bin: Part | null): boolean {
    if (bin?.node.type !== 'bin') return false;
    const kind = lookUp(this.#catalog?.elements, bin.node.factory)?.class ?? 'Bin';
    return bin.isLost || (kind !== 'Bin' && kind !== 'Pipeline');
  }

  #join(node: LinkNode, source: End, sink: End, target: ItemNode): void {
    if (!source || !sink) {
      const message = `The bin ${source ? 'starts' : 'ends'} in a reference or URI, so it cannot be linked ${source ? 'to' : 'from'}`;
      this.problems.push([endOf(target.span), error('link', message, node.span)]);
      return;
    }
    const [from, to] = [source, sink].map((end) => ('pads' in end ? this.#resolve(end) : end));
    const padsOf = (end: Part | ReferenceNode, own: string[]): string[] =>
      'pads' in end ? end.pads : own;
    if (from && to)
      this.joints.push({
        node,
        from,
        to,
        fromPads: padsOf(source, node.fromPads),
        toPads: padsOf(sink, node.toPads),
      });
  }

  #resolve({ name, span }: ReferenceNode): Part | undefined {
    const part = this.#byName.get(name) ?? this.#findUnnamed(name, span);
    if (part) return part;
    const hint =
      this.laterProblems.length < MAX_SUGGESTIONS ? hintFor(name, this.#byName.keys()) : undefined;
    const message = `No element is named ${show(name)}`;
    this.laterProblems.push(
      error('no-such-element', message, span, hint ?? `Give one name=${name}`),
    );
    return undefined;
  }

  #findUnnamed(name: string, span: Span): Part | undefined {
    if (!this.#byAutomaticName) {
      this.#byAutomaticName = new Map();
      const counts = new Map<string, number>();
      for (const part of this.parts) {
        if (part.node.type === 'uri' || part.name !== null) continue;
        const stem = part.node.factory.replace(/[-_]/g, '').replace(/\d$/, '$&-');
        const count = counts.get(stem) ?? 0;
        counts.set(stem, count + 1);
        this.#byAutomaticName.set(stem + count, part);
      }
    }
    const part = this.#byAutomaticName.get(name);
    if (!part) return undefined;
    const message = `Automatic names count up through a process, so ${show(name)} is right only in its first pipeline`;
    this.laterProblems.push(warning('automatic-name', message, span, 'Give the element a name'));
    return part;
  }
}

/** The pairs of pads that a link joins. If one side names none, only the other's first counts. */
export function padPairs({ fromPads, toPads }: Joint): [from: string | null, to: string | null][] {
  if (fromPads.length === 0 || toPads.length === 0)
    return [[fromPads[0] ?? null, toPads[0] ?? null]];
  return fromPads.slice(0, toPads.length).map((pad, index) => [pad, toPads[index]!]);
}
