// Undoes what web pages and word processors do to a command.

const PLAIN: [RegExp, string][] = [
  [/[^\S\0-\x7f]/g, ' '],
  [/[\u200b\u2060\u00ad]/g, ''],
  // Only where a quote can open and close, so that the apostrophe in a file's name stays.
  [/(?<=^|[\s='])[“”„″]([^"“”„″\n]*)[“”″"](?=$|[\s,!'])/g, '"$1"'],
  [/(?<=^|[\s=])[‘’]([^'‘’\n]*)[‘’](?=$|[\s,!])/g, "'$1'"],
  [/(?<=^|\s)[–—](?=gst-|[a-z]+-[a-z]|verbose|quiet|messages|tags)/g, '--'],
  [/(?<=^|\s)[–—−](?=[a-zA-Z])/g, '-'],
];

/** `text` with plain blanks, quotes and dashes. What stands between plain quotes is meant as it is. */
export function plainTypography(text: string): string {
  const plain = (part: string): string =>
    PLAIN.reduce((result, [pattern, by]) => result.replace(pattern, by), part);
  return text
    .split(/("(?:\\.|[^"\\\n])*")/)
    .map((part, index) => (index % 2 === 1 ? part : plain(part)))
    .join('');
}
