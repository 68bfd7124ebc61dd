// The grammar of caps.
import { wrongType } from '../../common/check';
import { GstError } from '../../common/errors';
import { isTooLong } from '../../common/limits';
import {
  action,
  box,
  choice,
  compile,
  type CompiledParser,
  end,
  hide,
  keepLeft,
  keepRight,
  optional,
  regex,
  repeat0,
  rule,
  semantic,
  separated0,
  separated1,
  seq,
  sp,
  toEbnf,
  type Outcome,
  type Parser,
} from '../../peg';
import { readAll, toRange, type Written } from './composites';
import type { CapsData, CapsEntry } from './data';
import { isType, readScalar } from './scalars';

/** Between fields, and only there, GStreamer puts up with the `\ ` that gst-launch-1.0 adds. */
const gap = hide(rule('gap', regex(/(?:\\?\s)*/)));
const word = rule('word', regex(/[\w+./:-]+/, 'a word'));
const quoted = rule('quoted', regex(/"(?:\\[^]|[^"\\])*"/, 'a quoted string'));

const inner: Parser<Written> = box(() => value);
const items = (open: string, close: string): Parser<Written[]> =>
  keepRight(
    seq(open, optional(sp(','))),
    keepLeft(separated0(inner, sp(',')), seq(optional(sp(',')), sp(close))),
  );

const scalar = action(
  choice(word, quoted),
  (text): Written =>
    (type) =>
      readScalar(text, type),
);
const list = rule(
  'list',
  action(
    items('{', '}'),
    (all): Written =>
      (type) =>
        readAll(all, type),
  ),
);
const array = rule(
  'array',
  action(items('<', '>'), (all): Written => (type) => {
    const array = readAll(all, type);
    return array && { array };
  }),
);
const range = rule(
  'range',
  action(
    keepRight('[', keepLeft(separated1(inner, sp(',')), sp(']'))),
    (all): Written =>
      (type) =>
        toRange(readAll(all, type)),
  ),
);
const nested = rule(
  'nested',
  action(
    seq(
      hide('('),
      sp(choice('structure', 'caps', 'GstStructure', 'GstCaps')),
      hide(sp(')')),
      sp(regex(/\[(?:[^[\]]|\[[^[\]]*\])*\]/, 'text in [ ]')),
    ),
    ([type, value]): Written =>
      () => ({ type, value }),
  ),
);
/** A structure or caps as a value. With no cast, GStreamer tries a structure first. */
const embedded: Parser<Written> = rule(
  'embedded',
  action(
    seq(
      hide('['),
      separated1(
        box(() => structure),
        ';',
      ),
      hide(seq(optional(';'), sp(']'))),
    ),
    ([all], { text }): Written =>
      (type) => {
        const isCaps = all.length > 1 || all[0]!.features.length > 0;
        const own = type ?? (isCaps ? 'GstCaps' : 'structure');
        return /structure|caps/i.test(own) ? { type: own, value: text } : undefined;
      },
  ),
);
const cast = rule(
  'cast',
  keepRight('(', keepLeft(sp(semantic(word, isType, 'a type such as int')), sp(')'))),
);

const value: Parser<Written> = rule(
  'value',
  sp(
    choice(
      nested,
      action(
        seq(optional(cast), sp(choice(scalar, list, array, embedded, range))),
        ([own, written]): Written =>
          (type) =>
            written(own ?? type),
      ),
    ),
  ),
);

const field = rule(
  'field',
  seq(
    word,
    gap,
    hide('='),
    action(value, (written, match) => {
      const read = written(null);
      return read === undefined ? match.fail('a value that fits its type') : read;
    }),
  ),
);

const feature = sp(rule('feature', regex(/[^\s,)]+/, 'a feature such as memory:GLMemory')));
const features = rule(
  'features',
  keepRight('(', keepLeft(separated0(feature, sp(',')), sp(choice(')', end)))),
);

const structure: Parser<CapsEntry> = rule(
  'structure',
  action(
    seq(
      gap,
      regex(/[A-Za-z][\w+./:-]*/, 'a media type'),
      optional(features),
      repeat0(keepRight(seq(gap, ',', gap), field)),
      gap,
      hide(optional(seq(',', gap))),
    ),
    ([name, features, fields]): CapsEntry => ({
      name,
      features: features ?? [],
      fields: Object.fromEntries(fields),
    }),
  ),
);

const caps = rule(
  'caps',
  choice(
    action(seq(choice('ANY', 'EMPTY', 'NONE'), end), ([name]): CapsData => ({
      any: name === 'ANY',
      structures: [],
    })),
    action(
      keepLeft(separated0(structure, ';'), seq(optional(';'), sp(end))),
      (structures): CapsData => ({ any: false, structures }),
    ),
  ),
);

let parser: CompiledParser<CapsData> | undefined;

/** Like `parseCaps`, but gives its failures. */
export function tryParseCaps(text: string): Outcome<CapsData> {
  try {
    if (isTooLong(text)) throw new GstError('limit', 'The caps are longer than 1 MiB');
    return (parser ??= compile(caps)).tryParse(text);
  } catch (error) {
    if (!(error instanceof GstError)) throw error;
    return { ok: false, offset: error.span?.offset ?? 0, expected: [], error };
  }
}

/**
 * Caps as data. Throws a `GstError` with the code `syntax` and a span.
 *
 * @example
 * ```ts
 * import { formatCaps, parseCaps } from 'gst-node/launch';
 *
 * const caps = parseCaps('audio/x-raw, rate = 8000');
 * formatCaps(caps); // => 'audio/x-raw,rate=8000'
 * ```
 */
export function parseCaps(text: string): CapsData {
  if (typeof text !== 'string') throw wrongType('caps', 'a string', text);
  const outcome = tryParseCaps(text);
  if (outcome.ok) return outcome.value;
  throw outcome.error;
}

/** The grammar, for the manual. */
export const capsGrammarText = (): string => toEbnf(caps);
