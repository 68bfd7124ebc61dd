// Undoes what web pages and word processors do to a command.

type Replacements = [RegExp, string][];

/** Each keeps the length of the text. */
const BLANKS_AND_QUOTES: Replacements = [
  [/[^\S\0-\x7f]/g, ' '],
  // Only where a quote can open and close, so that the apostrophe in a file's name stays.
  [/(?<=^|[\s='])[“”„″]([^"“”„″\n]*)[“”″"](?=$|[\s,!'])/g, '"$1"'],
  [/(?<=^|[\s=])[‘’]([^'‘’\n]*)[‘’](?=$|[\s,!])/g, "'$1'"],
];

const DASHES: Replacements = [
  [/(?<=^|\s)[–—](?=gst-|[a-z]+-[a-z]|verbose|quiet|messages|tags)/g, '--'],
  [/(?<=^|\s)[–—−](?=[a-zA-Z])/g, '-'],
];

const INVISIBLE: Replacements = [[/[\u200b\u2060\u00ad]/g, '']];

/** What stands between plain quotes is meant as it is. */
function replace(text: string, replacements: Replacements, quotes: RegExp): string {
  if (!/[^\0-\x7f]/.test(text)) return text;
  const plain = (part: string): string =>
    replacements.reduce((result, [pattern, by]) => result.replace(pattern, by), part);
  return text
    .split(quotes)
    .map((part, index) => (index % 2 === 1 ? part : plain(part)))
    .join('');
}

const DOUBLE_QUOTES = /((?<!\\)"(?:\\.|[^"\\\n])*")/;
const ANY_QUOTES = /((?<!\\)"(?:\\.|[^"\\\n])*"|'[^'\n]*')/;

/** `text` with plain blanks, quotes and dashes. */
export const plainTypography = (text: string): string =>
  replace(text, [...INVISIBLE, ...BLANKS_AND_QUOTES, ...DASHES], DOUBLE_QUOTES);

/** A script with plain blanks and quotes, and every character in its place. */
export const plainBlanksAndQuotes = (script: string): string =>
  replace(script, BLANKS_AND_QUOTES, ANY_QUOTES);

/** An argument with plain dashes, if it is an option. */
export const plainDashes = (argument: string): string => replace(argument, DASHES, DOUBLE_QUOTES);
