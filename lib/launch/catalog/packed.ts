// The shipped catalog is stored with what its elements share written once, at a fraction of the size.
import type { Catalog, CatalogChoice } from './catalog';

/** Properties or signals: for each run of them, its owner and the index of a group. */
type Runs = [owner: string, group: number][];

interface PackedElement {
  properties?: Runs;
  signals?: Runs;
  pads?: Record<string, { caps: number; properties?: Runs }>;
}

/** What scripts/catalog/pack.js writes. The first version is the catalog's own. */
export interface PackedCatalog {
  versions: { elements: Record<string, PackedElement> }[];
  caps: string[];
  choices: CatalogChoice[][];
  groups: Record<string, { choices?: number }>[];
}

function mapValues<From, To>(
  table: Record<string, From>,
  make: (value: From) => To,
): Record<string, To> {
  const made: Record<string, To> = {};
  for (const key in table) made[key] = make(table[key]!);
  return made;
}

/** The catalog as plain data. Elements share the objects of the members that they inherit. */
export function unpack({ versions, caps, choices, groups }: PackedCatalog): Catalog {
  const made = new Map<string, Record<string, object>>();
  const groupOf = (owner: string, index: number): Record<string, object> =>
    mapValues(groups[index]!, (member) =>
      member.choices === undefined
        ? { owner, ...member }
        : { owner, ...member, choices: choices[member.choices] },
    );
  const membersOf = (runs: Runs): Record<string, object> => {
    const members = {};
    for (const [owner, index] of runs) {
      const key = `${index} ${owner}`;
      if (!made.has(key)) made.set(key, groupOf(owner, index));
      Object.assign(members, made.get(key));
    }
    return members;
  };
  const elementOf = (entry: PackedElement): object => ({
    ...entry,
    ...(entry.properties && { properties: membersOf(entry.properties) }),
    ...(entry.signals && { signals: membersOf(entry.signals) }),
    ...(entry.pads && {
      pads: mapValues(entry.pads, (pad) => ({
        ...pad,
        caps: caps[pad.caps],
        ...(pad.properties && { properties: membersOf(pad.properties) }),
      })),
    }),
  });
  const [own, ...otherVersions] = versions.map((version) => ({
    ...version,
    elements: mapValues(version.elements, elementOf),
  }));
  return { ...own, otherVersions } as Catalog;
}
