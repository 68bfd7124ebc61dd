// The grammar of descriptions, over the tokens of tokens.ts.
//
// It accepts any text: what fits nowhere is a `stray`, noted as a fault and passed over. So a check
// can go on after a syntax error, and no rule ever backtracks by more than a link.
import { endOf, type Span } from '../common/span';
import {
  action,
  box,
  choice,
  compile,
  type CompiledParser,
  ensureNot,
  keepLeft,
  keepRight,
  optional,
  repeat0,
  rule,
  scan,
  seq,
  sp,
  toEbnf,
  type Match,
  type Parser,
} from '../peg';
import { toLink, toPreset, toProperty, toUri } from './leaves';
import { Tokenizer, type TokenKind } from './tokens';
import type {
  BinNode,
  ChainNode,
  Description,
  ElementNode,
  ItemNode,
  LinkNode,
  ReferenceNode,
} from './tree';

/** A place where the text breaks the grammar: a token out of place, or what a bin or chain lacks. */
export interface Fault {
  kind: TokenKind | 'unclosed' | 'empty-bin' | 'unlinked';
  span: Span;
}

const tokens = new Tokenizer();
let faults: Fault[] = [];

/** A token of one kind, and what `make` makes of it. */
function token<T>(kind: TokenKind, make: (text: string, at: Match) => T): Parser<T> {
  return sp(
    action(
      scan((_, at) => (tokens.read(at) === kind ? tokens.end : -1), kind),
      make,
    ),
  );
}

const asText = (text: string): string => text;
const from = (first: Span, at: Match): Span => at.span(first.offset, at.end);

const property = token('assignment', toProperty);
const preset = token('preset', toPreset);
const uri = token('uri', toUri);
const link = token('link', toLink);

const morePads = repeat0(keepRight(token('comma', asText), token('name', asText)));

const pads = rule(
  'pads',
  action(seq(token('pad', asText), morePads), ([first, more]) => [first.slice(1), ...more]),
);

const reference = rule(
  'reference',
  action(
    seq(
      token('reference', (text, at) => ({ parts: text.split('.'), span: at.span() })),
      morePads,
    ),
    ([{ parts, span }, more], at): ReferenceNode => {
      const pads = parts[1] ? [parts[1], ...more] : more;
      return { type: 'reference', name: parts[0]!, pads, span: from(span, at) };
    },
  ),
);

const element = rule(
  'element',
  action(
    seq(
      token('name', (factory, at): ElementNode => ({
        type: 'element',
        factory,
        properties: [],
        presets: [],
        span: at.span(),
      })),
      repeat0(choice(property, preset)),
    ),
    ([node, settings], at) => {
      for (const setting of settings) {
        if (setting.type === 'property') node.properties.push(setting);
        else node.presets.push(setting);
      }
      node.span.length = at.end - node.span.offset;
      return node;
    },
  ),
);

const close = token('close', asText);

const bin: Parser<BinNode> = rule(
  'bin',
  action(
    seq(
      token('open', (text, at) => ({ factory: text.split(/[\s.(]/)[0] || 'bin', span: at.span() })),
      repeat0(property),
      repeat0(
        keepRight(
          ensureNot(close),
          box(() => chainOrStray),
        ),
      ),
      optional(close),
    ),
    ([{ factory, span }, properties, content, closer], at): BinNode => {
      if (closer === null) faults.push({ kind: 'unclosed', span });
      else if (content.length === 0) faults.push({ kind: 'empty-bin', span: from(span, at) });
      const chains = content.filter((chain) => chain !== null);
      return { type: 'bin', factory, properties, chains, span: from(span, at) };
    },
  ),
);

type Step = [fromPads: string[] | null, link: LinkNode, toPads: string[] | null, item: ItemNode];

const step: Parser<Step> = rule(
  'step',
  seq(optional(pads), link, optional(pads), choice(element, bin)),
);

const lastStep = rule(
  'last-step',
  action(seq(optional(pads), link, choice(reference, uri)), ([pads, link, item]): Step => [
    pads,
    link,
    null,
    item,
  ]),
);

const chain = rule(
  'chain',
  action(
    seq(choice(element, bin, reference, uri), repeat0(step), optional(lastStep)),
    ([first, steps, last], at): ChainNode => {
      const node: ChainNode = {
        type: 'chain',
        items: [first],
        links: [],
        span: from(first.span, at),
      };
      if (last) steps.push(last);
      for (const [fromPads, link, toPads, item] of steps) {
        if (fromPads) link.fromPads = fromPads;
        if (toPads) link.toPads = toPads;
        node.links.push(link);
        node.items.push(item);
      }
      if (first.type === 'reference' && steps.length === 0)
        faults.push({ kind: 'unlinked', span: first.span });
      // Only an element or a bin can have a list of pads beside it.
      if (first.type !== 'element' && first.type !== 'bin' && steps[0]?.[0]) {
        faults.push({ kind: 'pad', span: at.span(endOf(first.span), steps[0][1].span.offset) });
      }
      return node;
    },
  ),
);

const stray = sp(
  action(
    scan((_, at) => (['cut', 'end'].includes(tokens.read(at)) ? -1 : tokens.end), 'stray'),
    (_, at) => (faults.push({ kind: tokens.kind, span: at.span() }), null),
  ),
);

const chainOrStray: Parser<ChainNode | null> = choice(chain, stray);

const description = rule(
  'description',
  keepLeft(
    action(repeat0(chainOrStray), (content, at): Description => {
      const chains = content.filter((chain) => chain !== null);
      return { type: 'description', chains, span: at.span() };
    }),
    choice(
      token('cut', (_, at) => faults.push({ kind: 'cut', span: at.span() })),
      token('end', asText),
    ),
  ),
);

let parser: CompiledParser<Description> | undefined;

/** The tree of as much as can be read, and the faults in the text. */
export function read(text: string): { tree: Description; faults: Fault[] } {
  tokens.reset(text);
  faults = [];
  return { tree: (parser ??= compile(description)).parse(text), faults };
}

/** The grammar, for the manual. */
export const grammarText = (): string => toEbnf(description);
