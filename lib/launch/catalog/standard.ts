import type { Catalog } from './catalog';
import data from './standard.json';

/** The elements of GStreamer's core, base and good plugins, as Debian 12 has them. */
export const standardCatalog = data as unknown as Catalog;
