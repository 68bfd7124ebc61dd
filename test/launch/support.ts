import fc from 'fast-check';
import { standardCatalog as catalog } from 'gst-node/catalog';
import { check, toGraph } from 'gst-node/launch';

export { catalog };

export const SEED = { seed: 20, numRuns: 500 };

export const errorsIn = (text: string) =>
  check(text, { catalog }).filter(({ severity }) => severity === 'error');

/** The code of the first error, or "ok". */
export const verdictOf = (text: string) => errorsIn(text)[0]?.code ?? 'ok';

/** A graph, with its caps as far as they matter. */
export function meaningOf(text) {
  const { elements, links } = toGraph(text);
  return {
    elements,
    links: links.map((link) => ({ ...link, caps: link.caps?.replace(/\\?\s/g, '') })),
  };
}

const NASTY = [...' \t\n"\'\\!:;,.=()$#/a0é曲🎵', 'NULL', ' ! fakesink ', '\\"', '$x', '\\041'];

/** Strings made of what the language gives a meaning to. */
export const nastyString = fc
  .array(fc.constantFrom(...NASTY), { maxLength: 8 })
  .map((parts) => parts.join(''));

const WORDS = `queue tee fakesrc fakesink funnel identity bin.( pipeline.( ( ( ) ) ! ! ! ! ! : name=a name=b a. b. a.src_0
  .src .sink .src_0,src_1 , a/b a/b,w=1 a/b;c/d "a/b" silent=true silent=no silent= = nope " ' \\ ; é file:///x /x @preset=x`;

/** Mostly nonsense, from the words of the language. */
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
