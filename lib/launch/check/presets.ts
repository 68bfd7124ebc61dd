// Checks the presets of an element.
import { show } from '../../common/check';
import type { CatalogElement } from '../catalog/catalog';
import { error, warning, type Diagnostic } from '../diagnostic';
import type { ElementNode } from '../tree';
import type { Context } from './context';

/** The problems of an element's presets. */
export function* checkPresets(
  context: Context,
  { factory, presets, properties }: ElementNode,
  entry: CatalogElement,
): Generator<Diagnostic> {
  const last = properties.findLast(({ name }) => name !== 'name');
  for (const { name, span } of presets) {
    if (!entry.presets?.includes(name)) {
      const hint = /^["'\s]/.test(name)
        ? 'Write a blank in its name as "\\ ", with no quotes'
        : context.hint(name, () => entry.presets ?? []);
      yield error('could-not-set-property', `${factory} has no preset ${show(name)}`, span, hint);
    } else if (last && last.span.offset > span.offset) {
      const message = `GStreamer 1.20 loads the preset before it sets ${last.name}, and later versions after`;
      yield warning('version-dependent', message, span, 'Write the preset last');
    }
  }
}
