// Puts values in the place of `$name`.
import { checkRecord } from '../common/check';
import { endOf, type Span } from '../common/span';
import { bindLink } from './caps/bind-link';
import { spellField } from './caps/format';
import { replacePlaceholders, type FieldSpeller } from './caps/placeholders';
import { REFERENCE_MINOR } from './catalog/versions';
import type { ParamsArgument } from './parameter-types';
import { parse } from './parse';
import {
  itemsIn,
  linksIn,
  type BinNode,
  type Description,
  type ElementNode,
  type PropertyNode,
} from './tree';
import { literalOf, placeholderIn, spellLiteral, spellOrThrow, type Spellable } from './values';

/** Text to put in the place of a span. */
export interface Edit {
  span: Pick<Span, 'offset' | 'length'>;
  text: string;
}

/** Gives the edits for a property whose whole value is a parameter. */
export type PropertyBinder = (
  owner: ElementNode | BinNode,
  property: PropertyNode,
  label: string,
  value: unknown,
) => Edit[];

/** Whether a property takes caps, going by its name. Their fields can be parameters too. */
export function holdsCaps({ name }: PropertyNode): boolean {
  return /(^|[-_:])caps$/.test(name);
}

/** The edit that gives a property another value. */
export function setRaw({ name, span }: PropertyNode, raw: string): Edit {
  return { span, text: `${name}=${raw}` };
}

/** The edits that bind all parameters. The text around them is read as by GStreamer 1.`minor`. */
export function bindingEdits(
  tree: Description,
  params: unknown,
  bindProperty: PropertyBinder,
  minor = REFERENCE_MINOR,
): Edit[] {
  const values = checkRecord('params', params);
  const valueFor = (name: string): unknown => {
    if (Object.hasOwn(values, name) && values[name] !== undefined) return values[name];
    throw new TypeError(`Expected a value for the parameter $${name}, got none in params`);
  };
  const field: FieldSpeller = (name, cast) => spellField(`$${name}`, valueFor(name), cast);
  const edits: Edit[] = [];
  for (const item of itemsIn(tree.chains)) {
    if (item.type !== 'element' && item.type !== 'bin') continue;
    for (const property of item.properties) {
      const name = placeholderIn(property.raw);
      if (name !== undefined) {
        edits.push(...bindProperty(item, property, `$${name}`, valueFor(name)));
      } else if (holdsCaps(property)) {
        const caps = literalOf(property.raw);
        const bound = replacePlaceholders(caps, field);
        if (bound !== caps) edits.push(setRaw(property, spellLiteral(bound)));
      }
    }
  }
  for (const { caps } of linksIn(tree.chains)) {
    if (caps) edits.push({ span: caps.span, text: bindLink(caps.text, field, minor) });
  }
  return edits;
}

/** `text` with edits made, which must not overlap. */
export function applyEdits(text: string, edits: Edit[]): string {
  let result = '';
  let at = 0;
  for (const edit of edits.sort((a, b) => a.span.offset - b.span.offset)) {
    result += text.slice(at, edit.span.offset) + edit.text;
    at = endOf(edit.span as Span);
  }
  return result + text.slice(at);
}

/**
 * `text` with each `$name` that is the whole value of a property or of a field of caps replaced. Throws
 * for a parameter that is missing, and for a value that the language cannot spell.
 *
 * @example
 * ```ts
 * import { bind } from 'gst-node/launch';
 *
 * bind('filesrc location=$in', { in: 'a ! b.ogg' }); // => 'filesrc location="a ! b.ogg"'
 * ```
 */
export function bind<Text extends string>(
  text: Text,
  params: NonNullable<ParamsArgument<Text, Spellable>[0]>,
): string;
export function bind(text: string, params: unknown): string {
  const binder: PropertyBinder = (_, property, label, value) => [
    setRaw(property, spellOrThrow(label, value)),
  ];
  return applyEdits(text, bindingEdits(parse(text), params, binder));
}
