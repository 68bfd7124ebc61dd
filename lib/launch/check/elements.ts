// Checks each element: that it exists, and takes its properties and presets.
import { show } from '../../common/check';
import { endOf, type Span } from '../../common/span';
import { lookUp, type CatalogElement, type CatalogProperty } from '../catalog/catalog';
import { error, warning, type Diagnostic } from '../diagnostic';
import { nameOfCharacter } from '../faults';
import type { Part } from '../graph/model';
import type { BinNode, ElementNode, PropertyNode, UriNode } from '../tree';
import { literalOf, placeholderIn } from '../values';
import type { Context } from './context';
import { checkLocation } from './locations';
import { mayBeMissing, whereToGet } from './packages';
import { checkPresets } from './presets';
import { templatesOf } from './templates';
import { objectTo } from './values';

/** The named children of each bin. */
export type Children = (bin: Part, name: string) => Part | undefined;

/** A place in the order of reading: after all that is in a span, and before what follows. */
export function atCloseOf(span: Span): number {
  return endOf(span) - 0.5;
}

const startOf = (span: Span, length: number): Span => ({ ...span, length });

function checkUri(context: Context, { uri, span }: UriNode, role: Part['role']): Diagnostic[] {
  const scheme = /^([a-z][a-z\d+.-]*):\/\//i.exec(uri)?.[1]?.toLowerCase();
  if (scheme === undefined) {
    const hint = `For a file, write ${role === 'source' ? 'filesrc' : 'filesink'} location=… or a file:// URI`;
    return [error('no-such-element', `${show(uri)} is a path, which is no element`, span, hint)];
  }
  if (scheme === 'fd' && !/^fd:\/\/-?\d/.test(uri))
    return [error('no-such-element', 'An fd:// URI needs a number', span)];
  if (context.catalog?.protocols[role].includes(scheme) ?? true) return [];
  return [
    error(
      'no-such-element',
      `No element can ${role === 'source' ? 'read' : 'write'} ${scheme}:// URIs`,
      span,
    ),
  ];
}

function unknownFactory(
  context: Context,
  { factory, span }: ElementNode | BinNode,
): Diagnostic | undefined {
  const next = context.text.slice(span.offset + factory.length, span.offset + factory.length + 2);
  let hint: string | undefined;
  if (/^\/[a-z\d-]/i.test(next))
    hint = 'Caps need a link on each side, and a media type after each ";"';
  else if (next.trimEnd() === '=') hint = `The property ${factory} has no value`;
  else if (factory.endsWith(':') || /^\w+:\w/.test(factory))
    hint = 'Put a blank before a ":" that is a link';
  // These are no element anywhere, so they need no catalog.
  if (hint === undefined && !context.catalog) return undefined;
  hint ??= whereToGet(factory) ?? context.factoryHint(factory);
  const message = `There is no element ${show(factory)}`;
  return error('no-such-element', message, startOf(span, factory.length), hint ?? mayBeMissing());
}

function* checkSpelling({ name, raw, span }: PropertyNode): Generator<Diagnostic> {
  if (/^'[^]*'$/.test(raw)) {
    yield warning(
      'single-quotes',
      `The single quotes stay in the value of ${name}`,
      span,
      'Use double quotes',
    );
  } else if (/^[‘“„«]/.test(raw) || /[^\S\0-\x7f]/.test(raw.replace(/^"[^]*"$/, ''))) {
    const culprit = nameOfCharacter(/[‘“„«]|[^\S\0-\x7f]/.exec(raw)![0]);
    yield warning(
      'non-ascii',
      `The value of ${name} has ${culprit} in it`,
      span,
      'Use plain quotes and blanks',
    );
  }
  const followsBlank = span.length > name.length + 1 + raw.length;
  if (followsBlank && /^([!)]|:$|[\w-]+=)/.test(raw)) {
    const message = `${name} has no value of its own, so it takes what follows for one`;
    yield warning('missing-value', message, span, `For an empty value, write ${name}=""`);
  }
}

function checkValue(
  context: Context,
  node: PropertyNode,
  property: CatalogProperty,
  isLate: boolean,
): Diagnostic[] {
  const { name, raw, span } = node;
  const isBound = context.hasParams && placeholderIn(raw) !== undefined;
  const objection = isBound ? undefined : objectTo(context, name, property, literalOf(raw));
  if (objection) {
    const { problem, hint, isAccepted = isLate ? 'ignored' : undefined } = objection;
    return [
      isAccepted
        ? warning(isAccepted, problem, span, hint)
        : error('could-not-set-property', problem, span, hint),
    ];
  }
  return /[wc]/.test(property.access) ? [] : [warning('read-only', `${name} is read-only`, span)];
}

function checkProperty(
  context: Context,
  part: Part,
  entry: CatalogElement,
  node: PropertyNode,
  children: Children,
): Diagnostic[] {
  const path = entry.children ? node.name.split('::') : [node.name];
  const key = path.pop()!.replaceAll('_', '-');
  let [owner, current, holder]: [string, Part | undefined, CatalogElement | undefined] = [
    (part.node as ElementNode).factory,
    part,
    entry,
  ];
  let properties: CatalogElement['properties'] | undefined = entry.properties;
  // A pad comes only with its link, and then GStreamer passes over any fault in silence.
  let isLate = false;
  for (const step of path) {
    const pad: CatalogElement['properties'] | undefined =
      holder && templatesOf(holder, null, step)[0]?.[1].properties;
    const builtIn: string | undefined = lookUp(holder?.children, step);
    current = current && children(current, step);
    holder = current ? context.entryOf(current) : lookUp(context.catalog!.elements, builtIn ?? '');
    [owner, properties, isLate] = [step, holder?.properties ?? pad, !holder];
  }
  const property = lookUp(properties, key);
  if (property) return checkValue(context, node, property, isLate);
  if (!properties || (isLate && /^(offset|name)$/.test(key))) return [];
  const [message, span] = [
    `${owner} has no property ${show(key)}`,
    startOf(node.span, node.name.length),
  ];
  const hint = context.hint(key, () => Object.keys(properties));
  // Before 1.22, GStreamer goes on waiting for a child that has the property.
  if (isLate || (path.length > 0 && context.minor < 22))
    return [warning('ignored', message, span, hint)];
  // GStreamer sets the properties of a bin by other code, with another error.
  return [
    error(
      part.node.type === 'bin' && path.length > 0 ? 'could-not-set-property' : 'no-such-property',
      message,
      span,
      hint,
    ),
  ];
}

/** The problems of one element, each with the offset at which GStreamer would come upon it. */
export function checkElement(
  context: Context,
  part: Part,
  children: Children,
): [number, Diagnostic][] {
  const { node } = part;
  if (node.type === 'uri')
    return checkUri(context, node, part.role).map((found) => [node.span.offset, found]);
  const found: Diagnostic[] = [];
  const entry = context.entryOf(part);
  const unknown = entry ? undefined : unknownFactory(context, node);
  if (unknown) found.push(unknown);
  const seen = new Set<string>();
  for (const property of node.properties) {
    const key = property.name.replaceAll('_', '-');
    found.push(...checkSpelling(property), ...checkLocation(node.factory, property));
    if (seen.has(key))
      found.push(warning('repeated-property', `${property.name} is set twice`, property.span));
    seen.add(key);
    if (entry) found.push(...checkProperty(context, part, entry, property, children));
  }
  if (entry && node.type === 'element')
    for (const problem of checkPresets(context, node, entry)) found.push(problem);
  if (entry && node.type === 'bin' && entry.class !== 'Bin' && entry.class !== 'Pipeline') {
    found.push(
      warning('ignored', `${node.factory} is no bin, so its content is dropped`, node.span),
    );
  }
  // A bin is made at its closing bracket.
  return found.map((problem) => [
    node.type === 'bin' ? atCloseOf(node.span) : node.span.offset,
    problem,
  ]);
}
