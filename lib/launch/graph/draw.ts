// Pictures of a graph, as text for Graphviz and for Mermaid.
import { clip } from '../../common/check';
import { dotString } from '../../common/dot';
import { isSecret, MASK, maskPasswords } from '../../common/mask';
import { checkGraph, groupBy, type Graph, type GraphElement, type GraphLink } from './graph';

interface Notation {
  node(id: string, label: string): string;
  frame(id: string, label: string): [open: string[], close: string];
  edge(from: string, to: string, label: string): string;
}

function elementLabel({ factory, uri, name, properties }: GraphElement): string {
  const settings = Object.entries(properties).map(
    ([key, value]) => `${key}=${isSecret(key) ? MASK : clip(maskPasswords(value ?? 'NULL'), 40)}`,
  );
  return [name === null ? (factory ?? uri) : `${name} (${factory})`, ...settings].join('\n');
}

function linkLabel({ fromPad, toPad, caps }: GraphLink): string {
  const pads = (fromPad ?? toPad) === null ? [] : [`${fromPad ?? ''} → ${toPad ?? ''}`.trim()];
  return [...pads, ...(caps?.split(/\s*,\s*(?=[\w-]+\s*=)/) ?? [])].join('\n');
}

function draw(graph: Graph, notation: Notation): string {
  const children = groupBy(checkGraph(graph).elements, ({ parent }) => parent);
  const idOf = (id: number): string => `n${Number(id)}`;
  const within = (parent: number | null): string[] =>
    (children.get(parent) ?? []).flatMap((element) => {
      const [id, label] = [idOf(element.id), elementLabel(element)];
      if (!children.has(element.id)) return notation.node(id, label);
      const [[open = '', ...heading], close] = notation.frame(id, label);
      return [open, ...[...heading, ...within(element.id)].map((line) => `  ${line}`), close];
    });
  const edges = graph.links.map((link) =>
    notation.edge(idOf(link.from), idOf(link.to), linkLabel(link)),
  );
  return [...within(null), ...edges].map((line) => `  ${line}\n`).join('');
}

/** The graph in Graphviz's language. */
export function toDot(graph: Graph): string {
  const body = draw(graph, {
    node: (id, label) => `${id} [label=${dotString(label)}];`,
    frame: (id, label) => [[`subgraph cluster_${id} {`, `label=${dotString(label)};`], '}'],
    edge: (from, to, label) => `${from} -> ${to}${label && ` [label=${dotString(label)}]`};`,
  });
  return `digraph pipeline {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n${body}}\n`;
}

/** Mermaid reads HTML and Markdown in labels, so all that could be either becomes an entity. */
function mermaidString(text: string): string {
  const escape = (found: string): string => (found === '\n' ? '<br>' : `#${found.codePointAt(0)};`);
  return `"${maskPasswords(text).replace(/[^\p{L}\p{N} (),./=→-]/gu, escape)}"`;
}

/** The graph as a Mermaid flowchart. */
export function toMermaid(graph: Graph): string {
  return `flowchart LR\n${draw(graph, {
    node: (id, label) => `${id}[${mermaidString(label)}]`,
    frame: (id, label) => [[`subgraph ${id} [${mermaidString(label)}]`], 'end'],
    edge: (from, to, label) => `${from} -->${label && `|${mermaidString(label)}|`} ${to}`,
  })}`;
}
