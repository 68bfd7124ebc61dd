// The pad templates of an element in a catalog.
import { fitsTemplate } from '../../common/pad-names';
import type { CapsData } from '../caps/data';
import { tryParseCaps } from '../caps/grammar';
import type { CatalogElement, CatalogPad } from '../catalog/catalog';

/** Every format. */
export const ANY: CapsData = { any: true, structures: [] };

const parsed = new WeakMap<CatalogPad, CapsData>();

/** The caps of a template. Any that we cannot read may be anything. */
export function capsOf(pad: CatalogPad): CapsData {
  let caps = parsed.get(pad);
  if (!caps) {
    const outcome = tryParseCaps(pad.caps);
    parsed.set(pad, (caps = outcome.ok ? outcome.value : ANY));
  }
  return caps;
}

/** The templates of one direction, or those of them that can make the pad `name`. */
export function templatesOf(
  entry: CatalogElement,
  direction: CatalogPad['direction'] | null,
  name: string | null = null,
): [string, CatalogPad][] {
  return Object.entries(entry.pads).filter(
    ([template, pad]) =>
      (direction ?? pad.direction) === pad.direction &&
      (name === null || fitsTemplate(name, template)),
  );
}
