// The elements that commands know of.
import { GstError } from '../common/errors';
import { native } from '../core/runtime/addon';
import type { Catalog } from '../launch';
import { lazyCatalog } from '../pipeline/registry/catalog';

/** Why GStreamer cannot be used, if it cannot. */
export function whyMissing(): GstError | undefined {
  try {
    native();
    return undefined;
  } catch (error) {
    if (error instanceof GstError && error.code === 'gstreamer-missing') return error;
    throw error;
  }
}

/** The installed elements or, with no GStreamer, the standard ones. */
export async function bestCatalog(): Promise<{ catalog: Catalog; isShipped: boolean }> {
  if (!whyMissing()) return { catalog: lazyCatalog(), isShipped: false };
  const { standardCatalog } = await import('../launch/catalog/standard.js');
  return { catalog: standardCatalog, isShipped: true };
}
