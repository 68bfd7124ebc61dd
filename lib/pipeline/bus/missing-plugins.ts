// Tells a plugin that is missing from the other things that GStreamer reports as one.
import { GstError } from '../../common/errors';
import { isCaps } from '../../core/values/caps';
import type { Fields } from '../../core/values/value';
import { pluginIsMissing } from '../registry/advice';

/** Errors that a missing plugin can lie behind. */
const FOLLOWS_FROM_MISSING_PLUGIN =
  /^(core\/missing-plugin|stream\/(codec-not-found|failed|wrong-type)|link)$/;

/** Formats that GStreamer can recognise, and that no plugin plays. */
const NOT_MEDIA =
  /^(text\/(html|plain|uri-list)|application\/(pdf|postscript|xml|zip|msword|x-(bzip|compress|executable|gzip|ms-dos-executable|rar|tar)))$/;

/** The error for such a format, or undefined for any other. */
export function notMediaError(mediaType: string, element?: string): GstError | undefined {
  if (!NOT_MEDIA.test(mediaType)) return undefined;
  const problem = `The input is ${mediaType}, which is neither audio nor video`;
  return new GstError('stream/wrong-type', problem, { element });
}

/** What the elements of one run have reported missing. */
export class MissingPlugins {
  readonly #untold = new Set<string>();
  #isAnyMissing = false;

  /** Takes the fields of a `missing-plugin` message. Gives an error if no plugin would help. */
  note(element: string, { name, detail }: Fields): GstError | undefined {
    this.#isAnyMissing = true;
    const error = isCaps(detail) ? notMediaError(detail.name ?? '', element) : undefined;
    if (!error) this.#untold.add(name as string);
    return error;
  }

  /** Puts the blame where it belongs, if plugins come into it. */
  blame(error: GstError): GstError {
    const { code, message, element, debug } = error;
    if (this.#untold.size > 0 && FOLLOWS_FROM_MISSING_PLUGIN.test(code)) {
      const problem = pluginIsMissing([...this.#untold].join(', '));
      // What GStreamer says of a missing plugin adds nothing, but another error might.
      const rest = code === 'core/missing-plugin' ? '' : `. ${message}`;
      return new GstError(code, problem + rest, { element, debug });
    }
    // decodebin says the same of streams that it has passed over, since its caps ask for others.
    const passedOver = [...(debug ?? '').matchAll(/^Missing decoder: .*? \((\w+\/[\w.+-]+)/gm)];
    if (this.#isAnyMissing || code !== 'core/missing-plugin' || passedOver.length === 0)
      return error;
    const found = passedOver.map(([, mediaType]) => mediaType).join(', ');
    const problem = `${element} has no stream that fits its caps. It has: ${found}`;
    return new GstError('link', problem, { element, debug });
  }

  /** For when an error has told of them. */
  clear(): void {
    this.#untold.clear();
  }
}
