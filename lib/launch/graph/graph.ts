// A description as elements and links.
import { show, wrongType } from '../../common/check';
import { GstError } from '../../common/errors';

/** An element or a bin. The capsfilters that links imply are not among these. */
export interface GraphElement {
  id: number;
  /** Null for a URI. */
  factory: string | null;
  uri?: string;
  /** Null if it was given none. */
  name: string | null;
  /** All but `name`, with `-` for `_`. Values are text, or null for `NULL`. */
  properties: Record<string, string | null>;
  presets: string[];
  /** The id of the bin that it is in. */
  parent: number | null;
}

/** A link between the elements with these ids. A pad that is null is left to GStreamer. */
export interface GraphLink {
  from: number;
  fromPad: string | null;
  to: number;
  toPad: string | null;
  caps: string | null;
  /** Whether it links every pair of pads that it can. */
  all: boolean;
}

/** Plain data. Bins come before what is in them, and links in the order in which they are made. */
export interface Graph {
  elements: GraphElement[];
  links: GraphLink[];
}

/** An element of a graph, its id, or its name. */
export type ElementKey = GraphElement | number | string;

/** An argument that must be a graph. */
export function checkGraph(graph: Graph): Graph {
  if (Array.isArray(graph?.elements) && Array.isArray(graph.links)) return graph;
  throw wrongType('graph', 'a graph from toGraph()', graph);
}

/** The element that `key` stands for. Throws if there is none. */
export function elementOf(graph: Graph, key: ElementKey): GraphElement {
  const wanted = typeof key === 'object' ? key?.id : key;
  const found = checkGraph(graph).elements.findLast(
    ({ id, name }) => id === wanted || name === wanted,
  );
  if (found) return found;
  throw new GstError('no-such-element', `The graph has no element ${show(wanted)}`);
}

/** Items in lists by their key, in order. */
export function groupBy<T, Key>(items: readonly T[], keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
