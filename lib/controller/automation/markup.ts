// A textoverlay reads its text as Pango's markup, and at a fault goes on showing the text before.

const TAG = /<(\/?)(b|big|i|s|small|span|sub|sup|tt|u)(?:\s+\w+=(?:"[^"<]*"|'[^'<]*'))*\s*>/g;
const BARE_AMPERSAND = /&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/g;

function hasBalancedTags(text: string): boolean {
  const open: string[] = [];
  for (const [, slash, name] of text.matchAll(TAG)) {
    if (!slash) open.push(name!);
    else if (open.pop() !== name) return false;
  }
  return open.length === 0;
}

/** A caption as markup. Its tags stay tags if they are sound, and any other `<` or `&` is text. */
export function toMarkup(caption: string): string {
  const tags = new Set(
    hasBalancedTags(caption) ? Array.from(caption.matchAll(TAG), ({ index }) => index) : [],
  );
  return caption
    .replace(/</g, (sign, at: number) => (tags.has(at) ? sign : '&lt;'))
    .replace(BARE_AMPERSAND, '&amp;');
}
