import type { Catalog } from './catalog';
import { unpack, type PackedCatalog } from './packed';
import data from './standard.json';

/** The elements of all of GStreamer's plugin sets in 1.22, with what 1.20 to 1.28 add. */
export const standardCatalog: Catalog = unpack(data as unknown as PackedCatalog);
