// Links that wait in vain on an element that never says no-more-pads.
import type { GstError } from '../../common/errors';
import type { Handle } from '../../core/runtime/handle';
import { noStreamError, unfedTargetOf } from './delayed-linker';
import { unfedParsedTargetOf } from './parsed-links';
import { padsOf } from './topology';

/** They allow for streams that begin at any time. */
const STREAM_AWARE = new Set([
  'GstDecodebin3',
  'GstURIDecodeBin3',
  'GstParseBin',
  'GstURISourceBin',
]);

/** For a pipeline that can get no further: the error, if such a link is the reason. */
export function missingStreamError(pipeline: Handle): GstError | undefined {
  for (const source of pipeline.tree()) {
    if (!STREAM_AWARE.has(source.type) || padsOf(source, 'src').length === 0) continue;
    const target = unfedTargetOf(source) ?? unfedParsedTargetOf(source);
    if (target) return noStreamError(source, target.name);
  }
  return undefined;
}
