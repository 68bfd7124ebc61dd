// Builds a description with GStreamer's parser, which stays the authority. Ours explains its failures.
import { checkString, show } from '../../common/check';
import { GstError } from '../../common/errors';
import { checkParsable, mayBeRefused } from '../../common/limits';
import { isSecret, MASK } from '../../common/mask';
import { Locator } from '../../common/span';
import { getProperty, setProperty } from '../../core/object/properties';
import { propertiesOf } from '../../core/object/property-table';
import { native } from '../../core/runtime/addon';
import { adoptNew } from '../../core/runtime/building';
import type { Handle } from '../../core/runtime/handle';
import type { Id } from '../../core/runtime/wire';
import { adopt } from '../../core/runtime/wrappers';
import type { ValueInput } from '../../core/values/value';
import { check } from '../../launch/check/check';
import { error as toDiagnostic, toError, type Diagnostic } from '../../launch/diagnostic';
import type { ParamsArgument } from '../../launch/parameter-types';
import { readLeniently, refusalOf } from '../../launch/parse';
import { itemsIn, linksIn, type Description } from '../../launch/tree';
import { watchParsedLinks } from '../linking/parsed-links';
import { lazyCatalog } from '../registry/catalog';
import { bindParameters } from './parameters';
import { checkReferences } from './references';

/** The values of a description's `$name`s. */
export type Params = { readonly [name: string]: ValueInput };

/** The argument that a description needs for them. */
export type ParamsFor<Text extends string> = ParamsArgument<Text, ValueInput>;

/** Our warnings for faults that GLib also warns of. The addon turns GLib's warning into an error. */
const WARNED_OF = ['out-of-range', 'read-only', 'repeated-property'];

/** Guesses the span that GStreamer's message refers to, for a fault that static checks cannot find. */
function guessSpan({ code, message }: GstError, tree: Description): Diagnostic['span'] {
  const items = [...itemsIn(tree.chains)];
  if (code === 'link') {
    const [, from = '', to = ''] = /link (\S+) to ([^\s,]+)/.exec(message) ?? [];
    const isCalled = (item: (typeof items)[number] | undefined, name: string): boolean => {
      if (item?.type !== 'element') return item?.type === 'reference' ? item.name === name : true;
      const given = item.properties.find((property) => property.name === 'name');
      return given ? given.value === name : name.startsWith(item.factory.replace(/[-_]/g, ''));
    };
    const chains = [
      ...tree.chains,
      ...items.flatMap((item) => (item.type === 'bin' ? item.chains : [])),
    ];
    const links = chains.flatMap(({ items, links }) =>
      links.filter((_, at) => isCalled(items[at], from) && isCalled(items[at + 1], to)),
    );
    return (links.at(-1) ?? [...linksIn(tree.chains)].at(-1) ?? tree).span;
  }
  const properties = items.flatMap((item) => ('properties' in item ? item.properties : []));
  const named = /property ["']([^"']*)/.exec(message)?.[1];
  return (
    properties.find(({ name }) => name === named || name.replaceAll('_', '-') === named) ?? tree
  ).span;
}

function explain(failure: GstError, text: string, hasParams: boolean): GstError {
  const problems = check(text, { catalog: lazyCatalog(), params: hasParams });
  const known =
    problems.find(({ code }) => code === failure.code) ??
    (failure.code === 'could-not-set-property'
      ? problems.find(({ code }) => WARNED_OF.includes(code))
      : undefined);
  if (known) return toError({ ...known, code: failure.code }, text);
  // GStreamer's message has "(null)" for a name that it did not find.
  const automatic = problems.find(({ code }) => code === 'automatic-name');
  if (automatic && failure.message.includes('(null)')) {
    const [name] = text.slice(automatic.span.offset).split('.', 1);
    const message = `No element is named ${show(name)}. ${automatic.message}`;
    return toError({ ...automatic, code: failure.code, message }, text);
  }
  const property = /property "([^"]*)"/.exec(failure.message)?.[1] ?? '';
  const message = isSecret(property)
    ? failure.message.replace(/ to ".*/s, ` to ${MASK}`)
    : failure.message;
  const { tree } = readLeniently(text);
  const span = tree ? guessSpan(failure, tree) : new Locator(text).span(0, text.length);
  return toError(toDiagnostic(failure.code, message, span), text);
}

/** GStreamer's parser sets a caption as it is, and `set` makes markup of it. */
function escapeCaptions(root: Handle): void {
  for (const id of native().textOverlaysOf(root.id)) {
    const overlay = adopt(id);
    for (const { name, isMarkup } of propertiesOf(overlay.type).values())
      if (isMarkup) setProperty(overlay, name, getProperty(overlay, name));
  }
}

/** Builds a description with one of the addon's parsers. */
export function build(parse: (text: string) => Id, description: unknown, params: unknown): Handle {
  const text = checkString('description', description);
  // In this order, since most text then needs no parser of ours to be loaded.
  const refusal = mayBeRefused(text) && refusalOf(text);
  if (refusal) throw toError(refusal);
  let bound;
  if (params !== undefined) {
    const { tree, problems } = readLeniently(text);
    const fault = problems.find(({ severity }) => severity === 'error');
    if (fault) throw toError(fault, text);
    bound = bindParameters(text, tree!, params);
  }
  const final = checkParsable('description', bound?.text ?? text);
  let root: Handle;
  try {
    checkReferences(final);
    root = adoptNew(() => parse(final));
  } catch (error) {
    const isParsers = error instanceof GstError && error.element === undefined;
    throw isParsers ? explain(error, text, bound !== undefined) : error;
  }
  try {
    watchParsedLinks(root);
    if (/[<&]/.test(final)) escapeCaptions(root);
    bound?.complete(root);
  } catch (error) {
    root.close();
    throw error;
  }
  return root;
}
