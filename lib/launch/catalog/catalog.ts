// What elements there are and what they take, as JSON.
import { isRecord, wrongType } from '../../common/check';

/** The version of the format. A later release reads every earlier one. */
export const CATALOG_VERSION = 1;

/** What kind of value a GType holds. */
export type ValueKind =
  | 'boolean'
  | 'int'
  | 'uint'
  | 'int64'
  | 'uint64'
  | 'float'
  | 'double'
  | 'string'
  | 'enum'
  | 'flags'
  | 'fraction'
  | 'caps'
  | 'structure'
  | 'tags'
  | 'sample'
  | 'array'
  | 'element'
  | 'pad'
  | 'object'
  | 'other';

/** One value of an enum, or one flag. */
export interface CatalogChoice {
  nick: string;
  value: number;
  /** Hashes of its long name, which a description may use for the nick. */
  alias: string;
}

/** A property. Bounds and defaults are text as a description has it, so that 64 bits stay exact. */
export interface CatalogProperty {
  /** The GType that declares it. */
  owner: string;
  kind: ValueKind;
  /** Has `r` if it can be read, `w` if set, `c` if only at construction, and `a` if automated. */
  access: string;
  min?: string;
  max?: string;
  default?: string;
  choices?: CatalogChoice[];
  description?: string;
}

/** A pad template. */
export interface CatalogPad {
  direction: 'src' | 'sink';
  presence: 'always' | 'sometimes' | 'request';
  caps: string;
  /** Those beyond what every pad has. */
  properties?: Record<string, CatalogProperty>;
}

/** A signal, or an action. */
export interface CatalogSignal {
  owner: string;
  action?: true;
  params: ValueKind[];
  /** The indexes of the parameters that may be null. */
  nullable?: number[];
  /** Set if its last parameter, which is not given, is a promise. */
  promise?: true;
  returns?: ValueKind;
}

/** An element factory. */
export interface CatalogElement {
  plugin: string;
  class: 'Element' | 'Bin' | 'Pipeline' | 'AppSink' | 'AppSrc';
  properties: Record<string, CatalogProperty>;
  pads: Record<string, CatalogPad>;
  signals: Record<string, CatalogSignal>;
  /** Present if it takes `child::property`: the factories of the children that it starts with. */
  children?: Record<string, string>;
  /** Present if it takes `@preset`. */
  presets?: string[];
  description?: string;
}

/** The elements of one installation of GStreamer. */
export interface Catalog {
  version: typeof CATALOG_VERSION;
  gstreamer: string;
  /** The URI schemes that some element can read, and write. */
  protocols: { source: string[]; sink: string[] };
  elements: Record<string, CatalogElement>;
  /** Whether its GLib finds enum values and flags in any case, and with `_` for `-`, if that is known. */
  ignoresCase?: boolean;
  /** What other versions of GStreamer add, for `check` to read. Only the shipped catalog has it. */
  otherVersions?: unknown[];
}

/** FNV-1a. */
function hashOf(longName: string): string {
  let hash = 0x811c9dc5;
  for (let i = 0; i < longName.length; i++)
    hash = Math.imul(hash ^ longName.charCodeAt(i), 0x01000193);
  return (hash >>> 0).toString(36);
}

/** A name of an enum value or flag, without what newer versions of GLib overlook in it. */
export function looseName(name: string): string {
  return name.replace(/[A-Z_]/g, (found) => (found === '_' ? '-' : found.toLowerCase()));
}

/**
 * Long names are often sentences of GStreamer's, and a catalog needs only to know them again. So it has
 * the hash of the name and, after a colon, that of the loose name. Older catalogs have only the first.
 */
export function aliasOf(longName: string): string {
  return `${hashOf(longName)}:${hashOf(looseName(longName))}`;
}

/** `table[key]`, where the key is a user's text and may be "constructor". */
export function lookUp<T>(table: Record<string, T> | undefined, key: string): T | undefined {
  return table && Object.hasOwn(table, key) ? table[key] : undefined;
}

/** An argument that must be a catalog in a format that this release knows. */
export function checkCatalog(value: unknown): Catalog {
  if (!isRecord(value) || typeof value.version !== 'number')
    throw wrongType('catalog', 'a catalog', value);
  if (value.version !== CATALOG_VERSION) {
    throw new RangeError(
      `Expected a catalog of version ${CATALOG_VERSION}, got version ${value.version}: update gst-node`,
    );
  }
  if (!isRecord(value.elements) || !isRecord(value.protocols)) {
    throw wrongType('catalog', 'a catalog with elements and protocols', value);
  }
  return value as unknown as Catalog;
}
