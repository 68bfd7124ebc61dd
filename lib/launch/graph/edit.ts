// Changes to a graph, made in place. A change that is refused changes nothing.
import {
  checkBoolean,
  checkOptions,
  checkRecord,
  checkString,
  outOfRange,
} from '../../common/check';
import { GstError } from '../../common/errors';
import { parseCaps } from '../caps/grammar';
import { formatCaps } from '../caps/format';
import type { CapsData } from '../caps/data';
import { spellOrThrow, valueOf, type Spellable } from '../values';
import {
  checkGraph,
  elementOf,
  type ElementKey,
  type Graph,
  type GraphElement,
  type GraphLink,
} from './graph';

/** For `addLink`. */
export interface LinkOptions {
  fromPad?: string | null;
  toPad?: string | null;
  caps?: string | CapsData | null;
  all?: boolean;
}

/** Adds an element, at the top or in the bin `parent`, and returns it. */
export function addElement(
  graph: Graph,
  factory: string,
  properties: { readonly [name: string]: Spellable } = {},
  options?: { parent?: ElementKey },
): GraphElement {
  const { elements } = checkGraph(graph);
  const bin = checkOptions(options, ['parent']).parent;
  const parent = bin === undefined ? null : elementOf(graph, bin).id;
  const texts = Object.entries(checkRecord('properties', properties)).map(
    ([key, value]): [string, string | null] => [key, valueOf(spellOrThrow(key, value))],
  );
  const { name = null, ...rest } = Object.fromEntries(texts);
  if (name !== null && elements.some((other) => other.name === name && other.parent === parent)) {
    throw outOfRange('name', 'a name that is new to its bin', name);
  }
  const id = elements.reduce((next, { id }) => Math.max(next, id + 1), 0);
  const element = {
    id,
    factory: checkString('factory', factory),
    name,
    properties: rest,
    presets: [],
    parent,
  };
  elements.push(element);
  return element;
}

/** Removes an element with its links, and a bin with its content. */
export function removeElement(graph: Graph, element: ElementKey): void {
  const gone = new Set<number | null>([elementOf(graph, element).id]);
  for (const { id, parent } of graph.elements) if (gone.has(parent)) gone.add(id);
  graph.elements = graph.elements.filter(({ id }) => !gone.has(id));
  graph.links = graph.links.filter(({ from, to }) => !gone.has(from) && !gone.has(to));
}

/** Adds a link, and returns it. */
export function addLink(
  graph: Graph,
  from: ElementKey,
  to: ElementKey,
  options?: LinkOptions,
): GraphLink {
  const {
    fromPad = null,
    toPad = null,
    caps = null,
    all = false,
  } = checkOptions(options, ['fromPad', 'toPad', 'caps', 'all']);
  const link = {
    from: elementOf(graph, from).id,
    fromPad: fromPad === null ? null : checkString('fromPad', fromPad),
    to: elementOf(graph, to).id,
    toPad: toPad === null ? null : checkString('toPad', toPad),
    caps: caps === null ? null : formatCaps(typeof caps === 'string' ? parseCaps(caps) : caps),
    all: checkBoolean('all', all),
  };
  graph.links.push(link);
  return link;
}

/** Removes every link from one element to another. Throws `link` if there is none. */
export function removeLink(graph: Graph, from: ElementKey, to: ElementKey): void {
  const [source, sink] = [elementOf(graph, from), elementOf(graph, to)];
  const kept = graph.links.filter((link) => link.from !== source.id || link.to !== sink.id);
  if (kept.length === graph.links.length) {
    const [a, b] = [source, sink].map(({ name, factory }) => name ?? factory ?? 'the URI');
    throw new GstError('link', `${a} is not linked to ${b}`);
  }
  graph.links = kept;
}
