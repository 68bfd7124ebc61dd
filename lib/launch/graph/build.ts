import { checkOptions } from '../../common/check';
import { checkCatalog, type Catalog } from '../catalog/catalog';
import { toError } from '../diagnostic';
import { treeOf } from '../parse';
import type { Description } from '../tree';
import type { Graph, GraphElement } from './graph';
import { Model, padPairs, type Part } from './model';

function propertiesOf({ node }: Part): GraphElement['properties'] {
  const values = new Map<string, string | null>();
  for (const { name, value } of node.type === 'uri' ? [] : node.properties) {
    const key = name.replace(/[^:]*$/, (own) => own.replaceAll('_', '-'));
    // An element's children get their values in reverse, so there the first one wins.
    const isSettled = node.type === 'element' && key.includes('::') && values.has(key);
    if (key !== 'name' && !isSettled) values.set(key, value);
  }
  return Object.fromEntries(values);
}

/**
 * The elements and links that a description makes. Throws for a reference that leads nowhere. A catalog
 * tells it which typed bins are no bins at all, and so lose their content.
 *
 * @example
 * ```ts
 * import { downstream, toGraph, toMermaid } from 'gst-node/launch';
 *
 * const graph = toGraph('audiotestsrc name=in ! volume ! fakesink');
 * downstream(graph, 'in').map(({ factory }) => factory); // => ['volume', 'fakesink']
 * console.log(toMermaid(graph));
 * ```
 */
export function toGraph(description: string | Description, options?: { catalog?: Catalog }): Graph {
  const { catalog } = checkOptions(options, ['catalog']);
  const model = new Model(
    treeOf(description),
    catalog === undefined ? undefined : checkCatalog(catalog),
  );
  const fault = [...model.problems.map(([, problem]) => problem), ...model.laterProblems].find(
    ({ severity }) => severity === 'error',
  );
  if (fault) throw toError(fault);
  const ids = new Map(model.parts.filter(({ isLost }) => !isLost).map((part, id) => [part, id]));
  const elements = Array.from(ids, ([part, id]): GraphElement => {
    const { node, name, parent } = part;
    return {
      id,
      ...(node.type === 'uri' ? { factory: null, uri: node.uri } : { factory: node.factory }),
      name,
      properties: propertiesOf(part),
      presets: node.type === 'element' ? node.presets.map(({ name }) => name) : [],
      parent: parent && ids.get(parent)!,
    };
  });
  const links = model.joints.flatMap((joint) => {
    const [from, to] = [ids.get(joint.from), ids.get(joint.to)];
    if (from === undefined || to === undefined) return [];
    const { caps, all } = joint.node;
    return padPairs(joint).map(([fromPad, toPad]) => ({
      from,
      fromPad,
      to,
      toPad,
      caps: caps?.text ?? null,
      all,
    }));
  });
  return { elements, links };
}
