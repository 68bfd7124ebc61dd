import { maskPasswords } from './mask';

const ESCAPES: Record<string, string> = { '"': '\\"', '\\': '\\\\', '&': '&amp;' };

/** Text as a quoted string of Graphviz's language, which reads entities as well as escapes. */
export function dotString(text: string): string {
  const escaped = maskPasswords(text).replace(
    /["\\&]|\r\n?|\n/g,
    (found) => ESCAPES[found] ?? '\\n',
  );
  return `"${escaped}"`;
}
