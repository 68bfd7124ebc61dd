// Binds parameters for GStreamer's parser. Knowing the types of properties, it takes any value: what
// text cannot spell is set once the elements are made.
import { checkString, wrongType } from '../../common/check';
import { setProperty, typeOfProperty } from '../../core/object/properties';
import { propertiesOf, type Property } from '../../core/object/property-table';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import { applyEdits, bindingEdits, setRaw, type Edit } from '../../launch/bind';
import { Model, type Part } from '../../launch/graph/model';
import type { BinNode, Description, ElementNode, PropertyNode } from '../../launch/tree';
import { spell, spellOrThrow } from '../../launch/values';
import { childrenOf } from '../linking/topology';
import { kindOf } from '../registry/catalog';

/** A description with its parameters bound. */
export interface Bound {
  text: string;
  /** Completes what was built from the text. */
  complete(root: Handle): void;
}

type Owner = ElementNode | BinNode;

const takesObject = (type: string): boolean => ['element', 'pad', 'object'].includes(kindOf(type));
/** A string for one of these would be read as a description, and so could add elements. */
const refusesText = (type: string): boolean => takesObject(type) && type !== 'GstEncodingProfile';

function propertyOf({ factory }: Owner, { name }: PropertyNode): Property | undefined {
  const type = native().factoryType(factory);
  return type === null ? undefined : propertiesOf(type).get(name.replaceAll('_', '-'));
}

/** The text for a value, or undefined if it has to be set afterwards. */
function spellFor(
  property: Property | undefined,
  label: string,
  value: unknown,
): string | undefined {
  if (!property) return value === null || Array.isArray(value) ? undefined : spell(label, value);
  const kind = kindOf(property.type);
  if (typeof value === 'string' && refusesText(property.type))
    throw wrongType(label, `a ${property.type}`, value);
  // Text is read as if it had been typed there.
  if (typeof value === 'string') return spell(label, checkString(label, value));
  if (kind === 'string' && (typeof value === 'number' || typeof value === 'bigint'))
    return String(value);
  const wire = property.encode(label, value);
  if (kind === 'string' || (kind === 'caps' && wire !== null)) return spellOrThrow(label, wire);
  if (kind === 'fraction') return (wire as number[]).join('/');
  return typeof wire === 'object' || takesObject(property.type) ? undefined : String(wire);
}

/** The elements that the parser made, which keep the order in which they were written. */
function locate({ parts }: Model, root: Handle): Map<Owner, Handle> {
  const kept = parts.filter(({ isLost }) => !isLost);
  const tops = kept.filter(({ parent }) => parent === null);
  const isRoot =
    tops.length === 1 &&
    tops[0]!.node.type !== 'uri' &&
    native().factoryOf(root.id) === tops[0]!.node.factory;
  const waiting = new Map<Part | null, Handle[]>([
    [null, (isRoot ? [root] : childrenOf(root)).reverse()],
  ]);
  const found = new Map<Owner, Handle>();
  for (const part of kept) {
    const { node } = part;
    const siblings = waiting.get(part.parent) ?? [];
    let element = siblings.pop();
    if (node.type === 'uri') continue;
    // A typed bin may have elements of its own before ours.
    while (element && native().factoryOf(element.id) !== node.factory) element = siblings.pop();
    if (element) found.set(node, element);
    if (element && node.type === 'bin' && native().isA(element.id, 'GstBin'))
      waiting.set(part, childrenOf(element).reverse());
  }
  return found;
}

/** Throws for a parameter that is missing, or that does not fit its property. */
export function bindParameters(text: string, tree: Description, params: unknown): Bound {
  const steps: [Owner, (element: Handle) => void][] = [];
  const bindProperty = (
    owner: Owner,
    node: PropertyNode,
    label: string,
    value: unknown,
  ): Edit[] => {
    const raw = spellFor(propertyOf(owner, node), label, value);
    if (raw === undefined) {
      steps.push([owner, (element) => setProperty(element, node.name, value)]);
      return [{ span: node.span, text: '' }];
    }
    // The type of a child's property is known only once there is a child.
    if (node.name.includes('::') && typeof value === 'string') {
      const refuseObject = (element: Handle): void => {
        const type = typeOfProperty(element, node.name);
        if (type !== undefined && refusesText(type)) throw wrongType(label, `a ${type}`, value);
      };
      steps.push([owner, refuseObject]);
    }
    return [setRaw(node, raw)];
  };
  const [, minor] = native().version();
  return {
    text: applyEdits(text, bindingEdits(tree, params, bindProperty, minor)),
    complete(root) {
      const elements = steps.length > 0 ? locate(new Model(tree), root) : undefined;
      for (const [owner, step] of steps) if (elements?.has(owner)) step(elements.get(owner)!);
    },
  };
}
