/**
 * GStreamer's elements as data, to check descriptions where it is not installed.
 *
 * @module gst-node/catalog
 */
import type { Catalog } from './catalog';
import { unpack, type PackedCatalog } from './packed';
import data from './standard.json';

/**
 * The elements of all of GStreamer's plugin sets in 1.22, with what 1.20 to 1.28 add.
 *
 * @example
 * ```ts
 * import { standardCatalog } from 'gst-node/catalog';
 *
 * 'volume' in standardCatalog.elements; // => true
 * ```
 */
export const standardCatalog: Catalog = unpack(data as unknown as PackedCatalog);
