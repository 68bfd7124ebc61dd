/**
 * Reads, checks, rewrites and draws descriptions. It needs neither GStreamer nor Node.
 *
 * Start from {@link check}, {@link format} or {@link toGraph}.
 *
 * @module gst-node/launch
 */
export { GstError } from '../common/errors';
export type { Span } from '../common/span';

export { bind } from './bind';
export { check, type CheckOptions } from './check/check';
export { render, type Diagnostic, type WarningCode } from './diagnostic';
export { format } from './format';
export { parse } from './parse';
export type {
  BinNode,
  CapsNode,
  ChainNode,
  Description,
  ElementNode,
  ItemNode,
  LinkNode,
  PresetNode,
  PropertyNode,
  ReferenceNode,
  UriNode,
} from './tree';
export { quote, type Spellable } from './values';

export type {
  CapsData,
  CapsEntry,
  CapsRange,
  CapsScalar,
  CapsValue,
  Fraction,
  TypedValue,
} from './caps/data';
export { formatCaps } from './caps/format';
export { parseCaps } from './caps/grammar';

export type {
  Catalog,
  CatalogChoice,
  CatalogElement,
  CatalogPad,
  CatalogProperty,
  CatalogSignal,
  ValueKind,
} from './catalog/catalog';
export { toDeclarations } from './catalog/declarations';

export { toGraph } from './graph/build';
export { toDescription } from './graph/describe';
export { toDot, toMermaid } from './graph/draw';
export { addElement, addLink, removeElement, removeLink, type LinkOptions } from './graph/edit';
export type { ElementKey, Graph, GraphElement, GraphLink } from './graph/graph';
export { downstream, inLinks, outLinks, topologicalOrder, upstream } from './graph/query';

export { findCommands, type FoundCommand } from './script/find';
export { fromArgv } from './text/argv';
export { fromFile } from './text/file';
export { fromShell, toShell } from './text/shell';
export {
  defaultPort,
  getQueryParam,
  isSecure,
  maskUri,
  pathToUri,
  relativeUri,
  resolveUri,
  setQueryParam,
  splitHostPort,
  uriToPath,
  type Uri,
} from './uri';
