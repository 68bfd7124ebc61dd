// GStreamer's parser crashes if it has a link to a name to resolve and has made no element at all, as
// with "a. ! b.", or when its recovery from an error drops them all. Such text must not reach it.
import { show } from '../../common/check';
import { GstError, type GstErrorCode } from '../../common/errors';
import { propertiesOf } from '../../core/object/property-table';
import { native } from '../../core/runtime/addon';
import { adoptNew } from '../../core/runtime/building';
import { check } from '../../launch/check/check';
import { readLeniently } from '../../launch/parse';
import { itemsIn, type ItemNode, type PropertyNode } from '../../launch/tree';
import { literalOf } from '../../launch/values';
import { kindOf, lazyCatalog } from '../registry/catalog';

/** True of all text with a reference and a link, and much quicker than reading it. */
const mayLinkToName = (text: string): boolean => text.includes('.') && /[!:]/.test(text);

/** The parser drops an element if it refuses one of its properties. It never refuses a `name`. */
const isSureToBeMade = (item: ItemNode): boolean =>
  'factory' in item &&
  item.properties.every(({ name, value }) => name === 'name' && value !== null) &&
  item.properties.length < 2 &&
  native().factoryType(item.factory) !== null;

/** The type of a child's property is not known until there is a child. */
function mayTakeElement(factory: string, { name }: PropertyNode): boolean {
  if (name.includes('::')) return true;
  const type = native().factoryType(factory);
  const property = type === null ? undefined : propertiesOf(type).get(name.replaceAll('_', '-'));
  return property !== undefined && kindOf(property.type) === 'element';
}

/** The value of such a property is a description, for the same parser. */
function checkNested(factory: string, node: PropertyNode): void {
  const text = literalOf(node.raw);
  if (!mayLinkToName(text) || !mayTakeElement(factory, node)) return;
  try {
    checkReferences(text);
  } catch (cause) {
    const message = `Could not set property ${show(node.name)}: it links to a name, and has faults`;
    throw new GstError('could-not-set-property', message, { cause });
  }
}

/** The parser stops at the first fault that it comes upon, which may be one before the syntax's. */
const firstCodeOf = (text: string): GstErrorCode =>
  check(text, { catalog: lazyCatalog() }).find(({ severity }) => severity === 'error')!
    .code as GstErrorCode;

/** Throws what the parser should, where it could crash instead. */
export function checkReferences(text: string): void {
  if (!mayLinkToName(text)) return;
  const { tree, problems } = readLeniently(text);
  const fault = problems.find(({ severity }) => severity === 'error');
  if (!tree) throw new GstError('limit', fault!.message);
  const items = [...itemsIn(tree.chains)];
  for (const item of items)
    if ('factory' in item) for (const node of item.properties) checkNested(item.factory, node);
  if (!items.some(({ type }) => type === 'reference')) return;
  if (fault) throw new GstError(firstCodeOf(text), fault.message);
  // An extra `bin` keeps the parser from crashing. If that parses, the real text makes an element too.
  if (!items.some(isSureToBeMade)) adoptNew(() => native().parseBin(`bin ${text}`)).close();
}
