import { toDot, toGraph, toMermaid } from '../../launch';
import { command, JSON_OPTION, UsageError } from '../command';
import { DESCRIPTION, descriptionOf } from '../input';
import { print, toJson } from '../terminal';

/** `gst-node graph` */
export const graphCommand = command({
  summary: 'Draw a description, for Graphviz or Mermaid',
  operands: DESCRIPTION,
  options: { mermaid: { help: 'Print a Mermaid flowchart in place of DOT' }, ...JSON_OPTION },
  async run({ mermaid, json }, operands) {
    if (mermaid && json) throw new UsageError('Give either --mermaid or --json');
    const graph = toGraph(await descriptionOf(operands));
    print((json ? toJson(graph) : mermaid ? toMermaid(graph) : toDot(graph)).trimEnd());
    return true;
  },
});
