// Questions about a graph.
import { GstError } from '../../common/errors';
import {
  checkGraph,
  elementOf,
  groupBy,
  type ElementKey,
  type Graph,
  type GraphElement,
  type GraphLink,
} from './graph';

/** The links that lead into an element. */
export function inLinks(graph: Graph, element: ElementKey): GraphLink[] {
  const { id } = elementOf(graph, element);
  return graph.links.filter(({ to }) => to === id);
}

/** The links that lead out of an element. */
export function outLinks(graph: Graph, element: ElementKey): GraphLink[] {
  const { id } = elementOf(graph, element);
  return graph.links.filter(({ from }) => from === id);
}

function closure(
  graph: Graph,
  element: ElementKey,
  near: 'from' | 'to',
  far: 'from' | 'to',
): GraphElement[] {
  const start = elementOf(graph, element).id;
  const links = groupBy(graph.links, (link) => link[near]);
  const byId = new Map(graph.elements.map((element) => [element.id, element]));
  const reached = new Set([start]);
  for (const id of reached) for (const link of links.get(id) ?? []) reached.add(link[far]);
  return [...reached].slice(1).map((id) => byId.get(id)!);
}

/** Every element whose data can reach this one, nearest first. */
export function upstream(graph: Graph, element: ElementKey): GraphElement[] {
  return closure(graph, element, 'to', 'from');
}

/** Every element that this one's data can reach, nearest first. */
export function downstream(graph: Graph, element: ElementKey): GraphElement[] {
  return closure(graph, element, 'from', 'to');
}

/** The elements, each after all that feed it. Throws `link` if the links form a loop. */
export function topologicalOrder(graph: Graph): GraphElement[] {
  const { elements, links } = checkGraph(graph);
  const byId = new Map(elements.map((element) => [element.id, element]));
  const waiting = new Map(
    Array.from(
      groupBy(links, ({ to }) => to),
      ([id, { length }]) => [id, length],
    ),
  );
  const outgoing = groupBy(links, ({ from }) => from);
  const order = elements.filter(({ id }) => !waiting.has(id));
  for (const { id } of order) {
    for (const { to } of outgoing.get(id) ?? []) {
      const left = waiting.get(to)! - 1;
      waiting.set(to, left);
      if (left === 0) order.push(byId.get(to)!);
    }
  }
  if (order.length < elements.length)
    throw new GstError('link', 'The links of the graph form a loop');
  return order;
}
