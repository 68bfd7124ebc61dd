// The versions of GStreamer that a catalog speaks for.
import { lookUp, type Catalog, type CatalogElement } from './catalog';

/**
 * An entry of `otherVersions`: what a version adds or changes, without defaults. That of a
 * later version than the catalog's builds on the entry before it, and any other on the catalog.
 */
interface CatalogChanges {
  gstreamer: string;
  protocols: Catalog['protocols'];
  /** New elements, and of the others the properties, pads and other members that differ. */
  elements: Record<string, Partial<CatalogElement>>;
  /** New elements of which only the name is known. */
  undescribed?: string[];
}

/** The minor version whose reading of a text counts, where versions differ and none is given. */
export const REFERENCE_MINOR = 22;

/** The newest minor version whose syntax is known. */
export const NEWEST_MINOR = 28;

/** The 24 of "1.24.2". */
export function minorOf({ gstreamer }: Pick<Catalog, 'gstreamer'>): number {
  return Number(/^1\.(\d+)/.exec(gstreamer)?.[1] ?? REFERENCE_MINOR);
}

function withChanges(catalog: Catalog, changes: CatalogChanges): Catalog {
  const elements = { ...catalog.elements };
  for (const [name, changed] of Object.entries(changes.elements)) {
    const known = lookUp(elements, name);
    // The changes of a new element are all of it.
    elements[name] = {
      ...known,
      ...changed,
      properties: { ...known?.properties, ...changed.properties },
      pads: { ...known?.pads, ...changed.pads },
      signals: { ...known?.signals, ...changed.signals },
    } as CatalogElement;
  }
  return { ...catalog, gstreamer: changes.gstreamer, protocols: changes.protocols, elements };
}

const made = new WeakMap<Catalog, Catalog[]>();

/** A catalog for each of the other versions that `catalog` knows of. */
export function otherVersionsOf(catalog: Catalog): Catalog[] {
  let others = made.get(catalog);
  if (others) return others;
  made.set(catalog, (others = []));
  let previous = catalog;
  for (const changes of (catalog.otherVersions ?? []) as CatalogChanges[]) {
    previous = withChanges(minorOf(changes) > minorOf(catalog) ? previous : catalog, changes);
    others.push(previous);
  }
  return others;
}

/** The first minor version that has an element of which `catalog` knows only the name. */
export function firstToName(catalog: Catalog, factory: string): number | undefined {
  const all = (catalog.otherVersions ?? []) as CatalogChanges[];
  const first = all.find(({ undescribed }) => undescribed?.includes(factory));
  return first && minorOf(first);
}
