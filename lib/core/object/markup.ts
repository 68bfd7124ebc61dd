// textoverlay parses its text as Pango markup. If that is invalid, it keeps showing the previous text.
import { native } from '../runtime/addon';
import type { Handle } from '../runtime/handle';

/** A `<` that begins none of Pango's tags, or an `&` that begins no entity. */
const STRAY =
  /<(?!\/?(?:b|big|i|markup|s|small|span|sub|sup|tt|u)[\s>])|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/g;

const escape = (sign: string): string => (sign === '<' ? '&lt;' : '&amp;');

/** A caption as markup. Its tags stay tags if Pango takes them, and any other `<` or `&` is text. */
export function toMarkup(caption: string): string {
  if (!/[<&]/.test(caption)) return caption;
  const withTags = caption.replace(STRAY, escape);
  const attempts = [caption, withTags, withTags.replace(/</g, escape)];
  return attempts.find((text) => native().isMarkup(text)) ?? caption.replace(/[<&]/g, escape);
}

/** What each property of an overlay was last given. */
const captions = new WeakMap<Handle, Map<string, string>>();

/** The markup to set for a caption, which `unescapeFor` then gives back as it was. */
export function escapeFor(overlay: Handle, property: string, caption: string): string {
  captions.set(
    overlay,
    (captions.get(overlay) ?? new Map<string, string>()).set(property, caption),
  );
  return toMarkup(caption);
}

/** The caption that `markup` was made from, or `markup` itself if it did not come from `escapeFor`. */
export function unescapeFor(overlay: Handle, property: string, markup: string): string {
  const caption = captions.get(overlay)?.get(property);
  return caption !== undefined && toMarkup(caption) === markup ? caption : markup;
}
