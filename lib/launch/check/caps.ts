// Checks the text of caps, as one version of GStreamer reads it.
import { has, magnitudeOf, type CapsData } from '../caps/data';
import { tryParseCaps } from '../caps/grammar';
import { dependsOnVersion, unescapeLink, UNESCAPES_SINCE } from '../caps/in-link';
import { hidePlaceholders } from '../caps/placeholders';
import { error, warning, type Diagnostic } from '../diagnostic';
import type { CapsNode } from '../tree';
import type { Context } from './context';
import { ANY } from './templates';

const ESCAPES_HINT =
  'From 1.24 on, the caps of a link lose one level of backslashes. Leave them out, or bind the value';

/** From 1.28 on a cast may also name the container, as in `(int/uniquelist){1,2}`. */
const CONTAINER_CAST =
  /"(?:\\[^]|[^"\\])*"?|\(\s*(?:(\w+)\s*)?\/\s*(?:uniquelist|list|array|GstValue\w+)\s*\)/g;

/** Reads caps as the version of `context` does. */
export function readCaps({ minor }: Context, text: string): ReturnType<typeof tryParseCaps> {
  const plain = (found: string, type?: string): string =>
    found[0] === '"' ? found : (type ? `(${type})` : '').padEnd(found.length);
  return tryParseCaps(minor >= 27 ? text.replace(CONTAINER_CAST, plain) : text);
}

/** Undefined if an escape is malformed. */
const textInLink = ({ minor }: Context, text: string): string | undefined =>
  minor >= UNESCAPES_SINCE ? unescapeLink(text) : text;

const willBeBound = ({ hasParams }: Context, text: string): boolean =>
  hasParams && [text, unescapeLink(text) ?? text].some((way) => hidePlaceholders(way) !== way);

/** The caps of a link, or any if it has none or they are not known. */
export function filterOf(context: Context, caps: CapsNode | null): CapsData {
  const text =
    caps && !willBeBound(context, caps.text) ? textInLink(context, caps.text) : undefined;
  const outcome = text === undefined ? undefined : readCaps(context, text);
  return outcome?.ok ? outcome.value : ANY;
}

/** The part of the caps from `offset` on, if that is on their first line. */
function restOf({ text, span }: CapsNode, offset: number): CapsNode['span'] {
  const skipped = text.slice(0, offset).includes('\n') ? 0 : Math.min(offset, text.length - 1);
  return {
    ...span,
    offset: span.offset + skipped,
    column: span.column + skipped,
    length: span.length - skipped,
  };
}

function difference({ text, span }: CapsNode): Diagnostic {
  const newer = unescapeLink(text);
  const message = !tryParseCaps(text).ok
    ? 'Only GStreamer 1.24 and later can read these caps'
    : newer === undefined || !tryParseCaps(newer).ok
      ? 'GStreamer 1.24 and later cannot read these caps'
      : 'GStreamer 1.24 and later give these caps another meaning';
  return warning('version-dependent', message, span, ESCAPES_HINT);
}

/** What is wrong with the text of caps in a link. */
export function checkCaps(context: Context, node: CapsNode): Diagnostic[] {
  const { text, span } = node;
  if (willBeBound(context, text)) return [];
  const read = textInLink(context, text);
  if (read === undefined)
    return [error('link', 'The caps have an escape that cannot be read', span)];
  const outcome = readCaps(context, read);
  if (!outcome.ok) {
    const code = outcome.error.code === 'limit' ? 'limit' : 'link';
    const message = `The caps cannot be read. ${outcome.error.message.replace(/ at line .*/, '')}`;
    // An offset in the unescaped text is none in the description.
    if (read !== text)
      return [error(code, message, span, dependsOnVersion(text) ? ESCAPES_HINT : undefined)];
    const hint = text.includes('\\ ')
      ? 'Within a value, GStreamer cannot read an escaped blank: leave it out'
      : undefined;
    return [error(code, message, restOf(node, outcome.offset), hint)];
  }
  return outcome.value.structures
    .flatMap(({ fields }) => Object.entries(fields))
    .filter(([, value]) => has(value, 'min') && !(magnitudeOf(value.min) < magnitudeOf(value.max)))
    .map(([key]) =>
      warning('out-of-range', `The range of ${key} does not go from less to more`, span),
    )
    .concat(dependsOnVersion(text) ? difference(node) : []);
}
