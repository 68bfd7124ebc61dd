import { hintFor } from '../../common/suggest';
import { lookUp, type Catalog, type CatalogElement } from '../catalog/catalog';
import type { Diagnostic } from '../diagnostic';
import type { Part } from '../graph/model';
import type { Target } from './versions';

/** After this many, a text is not a description with typos, and searching for names only costs. */
const MAX_HINTS = 100;

/** Searching a thousand factories is slow, and scripts have the same variable for one again and again. */
const factoryHints = new WeakMap<Catalog, Map<string, string | undefined>>();
const MAX_REMEMBERED = 1000;

/** What the checks of one description share. */
export class Context {
  readonly text: string;
  readonly catalog: Catalog | undefined;
  /** The minor version of GStreamer whose parser reads the text. */
  readonly minor: number;
  /** Whether `$name` stands for a value that is not known yet. */
  readonly hasParams: boolean;
  /** Checks a description that is the value of a property. */
  readonly checkNested: (text: string) => { problems: Diagnostic[]; makesElement: boolean };
  #hints = 0;

  constructor(
    text: string,
    { catalog, minor }: Target,
    hasParams: boolean,
    checkNested: Context['checkNested'],
  ) {
    this.text = text;
    this.catalog = catalog;
    this.minor = minor;
    this.hasParams = hasParams;
    this.checkNested = checkNested;
  }

  /** What the catalog says of an element, if there is one and it does. */
  entryOf({ node }: Part): CatalogElement | undefined {
    return node.type === 'uri' ? undefined : lookUp(this.catalog?.elements, node.factory);
  }

  /** The hint for a factory that the catalog lacks. */
  factoryHint(name: string): string | undefined {
    const catalog = this.catalog!;
    const known = factoryHints.get(catalog) ?? factoryHints.set(catalog, new Map()).get(catalog)!;
    if (known.has(name) || this.#hints >= MAX_HINTS) return known.get(name);
    if (known.size >= MAX_REMEMBERED) known.clear();
    return known
      .set(
        name,
        this.hint(name, () => Object.keys(catalog.elements)),
      )
      .get(name);
  }

  hint(name: string, candidates: () => Iterable<string>): string | undefined {
    return this.#hints++ < MAX_HINTS ? hintFor(name, candidates()) : undefined;
  }
}
