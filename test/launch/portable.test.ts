// What we write must mean the same to every version. Each test asks the installed one, so run on each.
import { spawnSync } from 'node:child_process';

import fc from 'fast-check';
import { Caps, launch } from 'gst-node';
import {
  addElement,
  addLink,
  bind,
  check,
  format,
  formatCaps,
  fromShell,
  parseCaps,
  toDescription,
  toGraph,
  toShell,
} from 'gst-node/launch';

import { exceptOnWindows } from '../support';
import { capsSoup, holds, installed, nastyString } from './support';

/** The caps of the first link that has any. */
function filterIn(text: string, params?) {
  using pipeline = launch(text, params);
  return pipeline.elements.find(({ factory }) => factory === 'capsfilter').get('caps');
}

/** The caps as text, or the code of the failure. */
function outcomeOf(text: string) {
  try {
    return String(filterIn(text));
  } catch (error) {
    return error.code;
  }
}

const inLink = (caps: string) => `fakesrc ! ${caps} ! fakesink`;

const hostileString = fc.oneof(
  nastyString,
  fc
    .array(
      fc.constantFrom(...'"\\[]{}<> 1ab:-', '",t=1,u="', '\\000', '\\042', ';c/d', '123456789'),
      { maxLength: 5 },
    )
    .map((parts) => parts.join('')),
);

const dataFor = (s) => ({ any: false, structures: [{ name: 'a/b', features: [], fields: { s } }] });

describe('a bound string in the caps of a link', () => {
  test.each([
    'a",t=(int)1,u="b',
    'C:\\new\\clip.mp4',
    'a\\',
    '"',
    'a b',
    ' 1',
    '1:123456789',
    '0b11',
  ])('is one string: %p', (v) => {
    const text = inLink('a/b,s=$v');
    for (const caps of [filterIn(text, { v }), filterIn(bind(text, { v }))])
      expect({ ...caps.fields }).toEqual({ s: v });
  });

  test.each([
    'a/b,s=(string)$v',
    'a/b(memory:X), w = 1, s=(string)$v, h=[1,2]; c/d,s=(string)$v',
    'a/b;c/d,l=(string){$v,x},r=(string)<$v,$v>',
    'a/b,n=(structure)[inner,s=(string)$v],t=1',
  ])('means in %p what it does outside a link', (caps) => {
    holds(
      hostileString,
      (v) => {
        const expected = String(filterIn(`capsfilter caps="${caps}" ! fakesink`, { v }));
        const bound = bind(inLink(caps), { v });
        const rewritten = [format(bound), fromShell(toShell(bound)), toDescription(toGraph(bound))];
        const found = [
          filterIn(inLink(caps), { v }),
          ...[bound, ...rewritten].map((text) => filterIn(text)),
        ];
        expect(found.map(String)).toEqual(Array(5).fill(expected));
        expect(check(bound)).toEqual([]);
      },
      100,
    );
  });

  test('is spelled plainly when it has no quote or backslash', () => {
    expect(bind('a ! a/b,s=$v ! b', { v: 'x y!' })).toBe('a ! a/b,s="x\\040y\\041" ! b');
  });

  exceptOnWindows('it needs sh')('reaches gst-launch-1.0 through a shell', () => {
    const text = bind('fakesrc num-buffers=1 ! a/b,s=$v ! fakesink', { v: 'x",t=1,u="\\' });
    const { stdout } = spawnSync('sh', ['-c', `${toShell(text)} -v`], { encoding: 'utf8' });
    expect(/caps = (.*)/.exec(stdout)[1]).toBe(String(filterIn(text)));
  });

  test.each([
    ['a/b,x="q\\\\",s=$v,y="r"', { x: 'q\\', y: 'r' }],
    ['a/b,x="q\\"r",s=$v', { x: 'q"r' }],
    ['a/b,x=\\"q\\041\\",s=(string)\\ $v', { x: 'q!' }],
  ])('stays one where versions find other quotes in %p', (caps, others) => {
    const v = ',t=1,u=';
    for (const found of [filterIn(inLink(caps), { v }), filterIn(bind(inLink(caps), { v }))])
      expect({ ...found.fields }).toEqual({ ...others, s: v });
  });

  test('does not close a quote that the text left open', () => {
    const text = inLink('a/b,x="q,s=$v');
    expect(bind(text, { v: ',t=1,u=' })).toBe(text);
  });

  test('leaves launch() to read the text around it as the installed version does', () => {
    const { x } = filterIn(inLink('a/b,x="q\\\\\\\\r",s=$v'), { v: 1 }).fields;
    expect(x).toBe(installed().gstreamer >= '1.23' ? 'q\\r' : 'q\\\\r');
  });
});

describe('caps that are data', () => {
  test('keep a string in a link, a graph and out of both', () => {
    holds(hostileString, (s) => {
      const graph = { elements: [], links: [] };
      addLink(graph, addElement(graph, 'fakesrc'), addElement(graph, 'fakesink'), {
        caps: dataFor(s),
      });
      const text = formatCaps(dataFor(s));
      for (const caps of [filterIn(inLink(text)), filterIn(toDescription(graph)), new Caps(text)])
        expect({ ...caps.fields }).toEqual({ s });
      expect(parseCaps(text)).toEqual(dataFor(s));
    });
  });

  test('keep nested caps, whose cast not every version knows by its short name', () => {
    const caps = parseCaps('a/b,n=(caps)"c/d\\,s\\=\\"x\\ y\\""');
    expect(filterIn(inLink(formatCaps(caps))).fields.n.fields.s).toBe('x y');
  });

  test.each([
    { type: 'bitmask', value: '0b11' },
    { type: 'flagset', value: '1:123456789' },
    { type: 'structure', value: '[a],t=1,u=[b]' },
  ])('are refused with %p, which is not one value everywhere', (v) => {
    expect(() => bind(inLink('a/b,s=$v'), { v })).toThrow(RangeError);
  });
});

describe('text that versions read differently', () => {
  test('keeps its meaning on each when it is rewritten', () => {
    holds(
      capsSoup,
      (caps) => {
        const text = inLink(caps);
        const expected = outcomeOf(text);
        if (!expected?.startsWith('a/b')) return;
        for (const rewritten of [
          format(text),
          fromShell(toShell(text)),
          toDescription(toGraph(text)),
        ])
          expect(outcomeOf(rewritten)).toBe(expected);
      },
      1500,
    );
  });

  test('keeps a blank that is within quotes only for newer versions', () => {
    const text = inLink('a/b,x="q\\\\", y="\\054z=\\042"');
    expect(format(text)).toBe(text);
  });

  test('keeps a preset in its place among the properties', () => {
    expect(format('e a=1  @preset=P  b=2')).toBe('e a=1 @preset=P b=2');
  });
});
