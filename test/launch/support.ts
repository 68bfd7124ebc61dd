import fc from 'fast-check';
import { catalog as readCatalog, launch } from 'gst-node';
import { standardCatalog as catalog } from 'gst-node/catalog';
import { check, toGraph } from 'gst-node/launch';

import GOOD_PLUGINS from './good-plugins.json';

export { catalog };

export const SEED = { seed: 20, numRuns: 500 };

/** The shipped catalog, cut down to 1.22's core, base and good plugins, which gave the recorded verdicts. */
export const catalogOf122 = {
  ...catalog,
  elements: Object.fromEntries(
    Object.entries(catalog.elements).filter(([, { plugin }]) => GOOD_PLUGINS.includes(plugin)),
  ),
  otherVersions: undefined,
};

let read;

/** The catalog of what is installed. */
export const installed = () => (read ??= readCatalog());

/** A seeded property test. */
export function holds<T>(
  arbitrary: fc.Arbitrary<T>,
  test: (value: T) => void,
  numRuns = SEED.numRuns,
) {
  fc.assert(
    fc.property(arbitrary, (value) => void test(value)),
    { ...SEED, numRuns },
  );
}

/** "ok", or the code that launch() throws. Unlike GStreamer's parser, it also fails on a GLib warning. */
export function libraryVerdict(text: string) {
  try {
    launch(text)[Symbol.dispose]();
    return 'ok';
  } catch (error) {
    return error.code;
  }
}

export const errorsIn = (text: string) =>
  check(text, { catalog: catalogOf122 }).filter(({ severity }) => severity === 'error');

/** The code of the first error on 1.22, or "ok". */
export const verdictOf = (text: string) => errorsIn(text)[0]?.code ?? 'ok';

/** The graph of a description, with whitespace removed from its caps. */
export function meaningOf(text) {
  const { elements, links } = toGraph(text);
  return {
    elements,
    links: links.map((link) => ({ ...link, caps: link.caps?.replace(/\\?\s/g, '') })),
  };
}

const NASTY = [...' \t\n"\'\\!:;,.=()$#/a0é曲🎵', 'NULL', ' ! fakesink ', '\\"', '$x', '\\041'];

/** Strings made of characters and words that are special in gst-launch syntax. */
export const nastyString = fc
  .array(fc.constantFrom(...NASTY), { maxLength: 8 })
  .map((parts) => parts.join(''));

const VALUES = [
  ...'1 x 0x10 3/2 a-b (int) (string) (int/uniquelist) [1,5] [n,v=1] {1,2} <x> " " "x" "1" \\" \\\\ \\042 \\134 \\061 \\, \\! \\0 , ,h= ,h= ;c/d é'.split(
    ' ',
  ),
  ' ',
  '\\ ',
];

/** Caps as people write them, with escapes that versions of GStreamer read differently. */
export const capsSoup = fc
  .array(
    fc.tuple(
      fc.constantFrom(',w=', ', s = ', ',\\ t='),
      fc.constantFrom('', '"', '"', '\\"'),
      fc.array(fc.constantFrom(...VALUES), { minLength: 1, maxLength: 3 }),
    ),
    { minLength: 1, maxLength: 2 },
  )
  .map(
    (fields) =>
      `a/b${fields.map(([key, quote, parts]) => key + quote + parts.join('') + quote).join('')}`,
  );

const WORDS = `queue tee fakesrc fakesink funnel identity bin.( pipeline.( ( ( ) ) ! ! ! ! ! : name=a name=b a. b. a.src_0
  .src .sink .src_0,src_1 , a/b a/b,w=1 a/b;c/d "a/b" silent=true silent=no silent= = nope " ' \\ ; é file:///x /x @preset=x`;

/** Random sequences of gst-launch tokens, most of which are invalid. */
export const wordSoup = fc
  .array(
    fc.tuple(fc.constantFrom(...WORDS.split(/\s+/)), fc.constantFrom(' ', ' ', ' ', ' ', '', '\n')),
    { maxLength: 9 },
  )
  .map((pairs) => pairs.flat().join(''));

const blank = fc.constantFrom(' ', '  ', '\n', '\t');
const rawValue = nastyString.chain((text) =>
  fc.constantFrom(
    `"${text.replace(/["\\]/g, '\\$&')}."`,
    `x${text.replace(/\s/g, '').replace(/["\\]/g, '\\$&')}.`,
  ),
);

const filter = fc.letrec((tie) => ({
  filter: fc.oneof(
    { maxDepth: 2 },
    fc.record({ factory: fc.constantFrom('queue', 'identity', 'valve') }),
    fc.record({
      factory: fc.constant('bin'),
      inner: fc.array(tie('filter'), { minLength: 1, maxLength: 3 }),
    }),
  ),
})).filter;

/** Descriptions that GStreamer accepts, in which every element has a name. */
export const validDescription = fc
  .record({
    branches: fc.array(fc.array(filter, { maxLength: 3 }), { minLength: 1, maxLength: 3 }),
    location: rawValue,
    blanks: fc.infiniteStream(blank),
    links: fc.infiniteStream(fc.constantFrom('!', '!', ':', '! a/b !', '!a/b , w = [1, 5]; c/d!')),
  })
  .map(({ branches, location, blanks, links }) => {
    let count = 0;
    const gap = () => blanks.next().value;
    const chain = (items) =>
      items.reduce((text, item) => `${text}${gap()}${links.next().value}${gap()}${item}`);
    const write = ({ factory, inner }) => {
      const name = `name${gap()}=${gap()}e${count++}`;
      if (inner) return `(${gap()}${name} ${chain(inner.map(write))}${gap()})`;
      return `${factory}${gap()}${name}`;
    };
    const tails = branches.map(
      (filters, i) =>
        `t.src_${i} ! ${chain([`queue name=q${i}`, ...filters.map(write)])} ! f.sink_${i}`,
    );
    return `filesrc name=in location=${location} ! tee name=t funnel name=f ! fakesink name=out ${tails.join(gap())}`;
  });
