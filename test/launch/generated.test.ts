// Seeded property tests, many of which compare with the installed GStreamer.
import fc from 'fast-check';
import { Caps, launch } from 'gst-node';
import {
  bind,
  check,
  format,
  formatCaps,
  fromFile,
  fromShell,
  parse,
  parseCaps,
  quote,
  render,
  toDescription,
  toGraph,
  toShell,
} from 'gst-node/launch';

import { isWindows } from '../support';
import {
  catalog,
  holds,
  installed,
  libraryVerdict,
  meaningOf,
  nastyString,
  validDescription,
  verdictOf,
  wordSoup,
} from './support';

/** What GStreamer builds: each element's name, factory, parent and location, and the links between them. */
function built(text: string) {
  using pipeline = launch(text);
  const walk = (bin, parent) =>
    bin.elements.flatMap((element) => {
      return [
        { element, parent },
        ...(element.factory === 'bin' ? walk(element, element.name) : []),
      ];
    });
  const all = walk(pipeline, null).filter(({ element }) => element.factory !== 'capsfilter');
  const elements = all.map(({ element: e, parent }) => [
    e.name,
    e.factory,
    parent,
    e.factory === 'filesrc' ? e.get('location') : null,
  ]);
  // toDot() follows links through ghost pads, whose internal pads the public API does not expose.
  const dot = pipeline.toDot();
  const names = new Map(
    Array.from(dot.matchAll(/(n\d+) \[label="(\w+)\\n(\w+)"/g), ([, id, name, factory]) => [
      id,
      factory === 'capsfilter' ? undefined : name,
    ]),
  );
  const edges = Array.from(dot.matchAll(/(n\d+) -> (n\d+)/g), ([, from, to]) => [from, to]);
  const reach = (id) => names.get(id) ?? reach(edges.find(([from]) => from === id)[1]);
  const links = edges
    .filter(([from]) => names.get(from))
    .map(([from, to]) => `${names.get(from)}>${reach(to)}`);
  return { elements, links: links.sort() };
}

function predicted(text: string) {
  const { elements, links } = toGraph(text);
  const nameOf = (id) => elements[id]?.name ?? null;
  return {
    elements: elements.map(({ name, factory, parent, properties: p }) => [
      name,
      factory,
      nameOf(parent),
      p.location ?? null,
    ]),
    links: links.map(({ from, to }) => `${nameOf(from)}>${nameOf(to)}`).sort(),
  };
}

describe("our parser and GStreamer's", () => {
  test('find the same elements, links and values', () => {
    holds(
      validDescription,
      (text) => {
        expect(verdictOf(text)).toBe('ok');
        expect(predicted(text)).toEqual(built(text));
      },
      300,
    );
  });

  test('split any text after "location=" in the same way', () => {
    holds(
      nastyString,
      (raw) => {
        const text = `filesrc name=in location=${raw}`;
        const verdict = libraryVerdict(text);
        expect(verdictOf(text)).toBe(verdict);
        if (verdict === 'ok')
          expect(predicted(text).elements).toEqual(
            built(text).elements.map((e, i) => e.with(0, i ? null : e[0])),
          );
      },
      1500,
    );
  });

  test('refuse the same nonsense, with the same code', () => {
    holds(
      wordSoup,
      (text) => {
        const [ours, theirs] = [verdictOf(text), libraryVerdict(text)];
        const isWarnedOf = ours === 'ok' && check(text, { catalog }).length > 0;
        if (!(ours === 'ok' && theirs === 'link') && !isWarnedOf) expect(ours).toBe(theirs);
      },
      3000,
    );
  });

  test('take the same values for properties', () => {
    const properties = [
      'fakesrc num-buffers',
      'fakesrc blocksize',
      'fakesink ts-offset',
      'queue max-size-time',
      'volume volume',
      'audiopanorama panorama',
      'volume mute',
      'videotestsrc pattern',
      'playbin flags',
      'rawvideoparse framerate',
    ];
    const values =
      '"" 0 1 -1 +2 010 08 0x1f 0x 4294967295 4294967296 -2147483649 18446744073709551615 18446744073709551616 1.0 .5 1e-1 1e 0,5 inf min MAX yes T on ball Ball 18 999 audio+video audio|video 3/2 3/0 1/max NULL'.split(
        ' ',
      );
    for (const text of properties.flatMap((property) =>
      values.map((value) => `${property}=${value}`),
    )) {
      // The C library parses these numbers, and check() models their overflow as on 64-bit Linux.
      if (isWindows && /(pattern|flags|framerate)=-?\d{10}/.test(text)) continue;
      const isClean = check(text, { catalog: installed() }).length === 0;
      expect({ text, isClean }).toEqual({ text, isClean: libraryVerdict(text) === 'ok' });
    }
  });

  test('read the same caps', () => {
    const pieces = fc.constantFrom(
      ...'a/b , , = = w h 1 5 0x10 1.5 3/2 yes x "x\\ y" (int) (string) (double) [1,5] { } < > [ ] ;'.split(
        ' ',
      ),
      ' ',
      '\\ ',
    );
    holds(
      fc.array(pieces, { maxLength: 7 }),
      (parts) => {
        const text = `a/b,w=${parts.join('')}`;
        const attempt = (read) => {
          try {
            return read();
          } catch {
            return null;
          }
        };
        const [ours, theirs] = [attempt(() => parseCaps(text)), attempt(() => new Caps(text))];
        if (theirs) expect(String(new Caps(formatCaps(ours)))).toBe(String(theirs));
        else if (ours) expect(check(`queue ! ${text} ! queue`)).not.toEqual([]);
      },
      3000,
    );
  });
});

describe('writing', () => {
  test.each([false, true])(
    'format keeps the meaning and is idempotent, with multiline %p',
    (multiline) => {
      holds(
        fc.oneof(validDescription, wordSoup),
        (text) => {
          if (check(text).some(({ severity }) => severity === 'error')) return;
          const formatted = format(text, { multiline });
          expect(meaningOf(formatted)).toEqual(meaningOf(text));
          expect(format(formatted, { multiline })).toBe(formatted);
        },
        1500,
      );
    },
  );

  test('a graph is written as a description of the same graph', () => {
    const shape = (text) => ({ ...predicted(text), elements: predicted(text).elements.sort() });
    holds(validDescription, (text) =>
      expect(shape(toDescription(toGraph(text)))).toEqual(shape(text)),
    );
  });

  test('a shell command reads back', () => {
    holds(validDescription, (text) =>
      expect(meaningOf(fromShell(toShell(text)))).toEqual(meaningOf(text)),
    );
  });

  test('any bound string reads back from the element, and injects no element', () => {
    holds(fc.oneof(nastyString, fc.string({ unit: 'grapheme' })), (value) => {
      const text =
        'filesrc name=in location=$v ! a/b,s=(string)$v ! capsfilter name=f caps=a/b,s=(string)$v ! filesink name=out location=$v';
      for (const pipeline of [launch(text, { v: value }), launch(bind(text, { v: value }))]) {
        const [source, given, sink, implied, ...more] = pipeline.elements;
        const read = [
          source.get('location'),
          sink.get('location'),
          given.get('caps').fields.s,
          implied.get('caps').fields.s,
        ];
        expect([read, more]).toEqual([Array(4).fill(value), []]);
        pipeline[Symbol.dispose]();
      }
      expect(
        toGraph(`filesrc location=${quote(value)} tee name="x"`).elements[0].properties.location,
      ).toBe(value);
    });
  });
});

test('random text gives a result or a GstError, never anything else', () => {
  const readers = [parse, format, toGraph, toShell, fromShell, fromFile, parseCaps];
  holds(
    fc.oneof(wordSoup, nastyString, fc.string({ unit: 'grapheme' })),
    (text) => {
      for (const diagnostic of check(text, { catalog }))
        expect(render(text, diagnostic)).toContain('^');
      for (const read of readers) {
        try {
          read(text);
        } catch (error) {
          expect(`${read.name}: ${error.name}`).toBe(`${read.name}: GstError`);
        }
      }
    },
    3000,
  );
});
