import type { Catalog } from './catalog';
import data from './standard.json';

/** The elements of GStreamer's core, base and good plugins in 1.22, with what 1.20 to 1.28 add. */
export const standardCatalog = data as unknown as Catalog;
