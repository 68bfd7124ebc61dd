// Whether an enum or a set of flags takes a value.
import { show } from '../../common/check';
import { aliasOf, looseName, type CatalogChoice, type CatalogProperty } from '../catalog/catalog';
import { REFERENCE_MINOR } from '../catalog/versions';
import { readWhole } from '../literals';
import type { Context } from './context';
import type { Objection } from './values';

function hasName(choices: CatalogChoice[], text: string): boolean {
  const [hash] = aliasOf(text).split(':');
  return choices.some(({ nick, alias }) => nick === text || alias.split(':')[0] === hash);
}

/** Whether the text is a choice whatever the version of GLib. */
function isExact({ kind, choices = [] }: CatalogProperty, text: string): boolean {
  if (hasName(choices, text)) return true;
  // GStreamer itself looks up the nick of a GstFormat, in any case.
  const isFormat = hasName(choices, 'GST_FORMAT_UNDEFINED');
  if (isFormat && choices.some(({ nick }) => nick === text.toLowerCase())) return true;
  const number = readWhole(text);
  if (number === undefined) return false;
  return (
    kind === 'flags' || choices.some(({ value }) => BigInt.asIntN(32, number) === BigInt(value))
  );
}

function findLoosely(choices: CatalogChoice[], text: string): CatalogChoice | undefined {
  const [name, hash] = [looseName(text), aliasOf(text).split(':')[1]];
  return choices.find(
    ({ nick, alias }) => looseName(nick) === name || alias.split(':')[1] === hash,
  );
}

/** Only newer versions of GLib ignore case. If the catalog does not say, a newer GStreamer may have one. */
function mayIgnoreCase({ catalog, minor }: Context): boolean {
  return catalog?.ignoresCase ?? minor > REFERENCE_MINOR;
}

/** What is wrong with the text for an enum or flags, if anything is. */
export function objectToChoice(
  context: Context,
  name: string,
  property: CatalogProperty,
  text: string,
): Objection | undefined {
  const { kind, choices = [] } = property;
  const all = choices.reduce((mask, { value }) => mask | BigInt(value), 0n);
  if (kind === 'flags' && BigInt.asUintN(32, (readWhole(text) ?? 0n) & ~all) !== 0n) {
    return {
      problem: `${name} has no flags for all the bits of ${text}`,
      isAccepted: 'out-of-range',
    };
  }
  const inexact = (kind === 'flags' ? text.split(/[+/]/) : [text]).filter(
    (item) => !isExact(property, item),
  );
  if (inexact.length === 0) return undefined;
  const unknown = inexact.find((item) => !mayIgnoreCase(context) || !findLoosely(choices, item));
  if (unknown === undefined) {
    if (context.catalog?.ignoresCase) return undefined;
    return {
      problem: `Only newer versions of GLib take ${show(inexact[0])} for ${name}`,
      hint: `Write ${show(findLoosely(choices, inexact[0]!)!.nick)}`,
      isAccepted: 'version-dependent',
    };
  }
  const nicks = choices.map(({ nick }) => nick);
  const hint =
    kind === 'flags' && /[|,]/.test(unknown)
      ? 'Join flags with "+"'
      : context.hint(unknown, () => nicks);
  return {
    problem: `${name} takes ${kind === 'flags' ? 'any' : 'one'} of ${nicks.join(', ')}, not ${show(unknown)}`,
    hint,
  };
}
