// Draws a pipeline. GStreamer's own dump leaves quotes in names unescaped, and shows passwords.
import { dotString } from '../../common/dot';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { parentOf } from '../../core/runtime/wrappers';
import { childrenOf, directionOf, ghostAround, padsOf, peerOf } from './topology';

const isBin = (element: Handle): boolean => native().isA(element.id, 'GstBin');

function labelOf(element: Handle): string {
  return dotString(`${element.name}\n${native().factoryOf(element.id) ?? element.type}`);
}

/** A bin is a frame, not a node, so its pads are nodes of their own. */
function nodeOf(pad: Handle): Handle {
  const owner = parentOf(pad) ?? pad;
  return isBin(owner) ? pad : owner;
}

function edge(source: Handle, sink: Handle): string {
  const caps = native().currentCapsOf(source.id) ?? '';
  const label = caps.replace(/=\(\w+\)/g, '=').replace(/=[0-9a-f<, >]{40,}/g, '=…');
  const nameOf = (pad: Handle): string =>
    dotString(nodeOf(pad) === pad || ghostAround(pad) ? '' : pad.name);
  const attributes = [
    `label=${dotString(label.replaceAll(', ', '\n'))}`,
    `taillabel=${nameOf(source)}`,
    `headlabel=${nameOf(sink)}`,
  ];
  return `n${nodeOf(source).id} -> n${nodeOf(sink).id} [${attributes.join(', ')}];`;
}

function draw(element: Handle, edges: string[]): string[] {
  for (const pad of padsOf(element)) {
    const peer = peerOf(pad);
    if (peer && directionOf(pad) === 'src') edges.push(edge(pad, peer));
    else if (peer && ghostAround(peer)) edges.push(edge(peer, pad));
  }
  if (!isBin(element)) return [`n${element.id} [label=${labelOf(element)}];`];
  const content = [
    `label=${labelOf(element)};`,
    ...padsOf(element).map((pad) => `n${pad.id} [label=${dotString(pad.name)}, shape=plain];`),
    ...childrenOf(element).flatMap((child) => draw(child, edges)),
  ];
  return [`subgraph cluster${element.id} {`, ...content.map((line) => `  ${line}`), '}'];
}

/** The elements, bins and links of a pipeline, with the caps in use. */
export function toDot(pipeline: Handle): string {
  const edges: string[] = [];
  const style = ['rankdir=LR;', 'node [shape=box, style=rounded];', 'edge [fontsize=9];'];
  const lines = [...style, ...draw(pipeline, edges), ...edges].map((line) => `  ${line}\n`);
  return `digraph ${dotString(pipeline.name)} {\n${lines.join('')}}\n`;
}
