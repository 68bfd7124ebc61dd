import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { bind, format, formatCaps, parse, parseCaps, quote } from 'gst-node/launch';

import { capsGrammarText } from '../../lib/launch/caps/grammar';
import { grammarText } from '../../lib/launch/grammar';
import { ROOT } from '../support';

describe('parse', () => {
  test('gives plain data, with spans', () => {
    const tree = parse('filesrc location="a b"\n  ! a/b,w=1 : tee');
    expect(JSON.parse(JSON.stringify(tree))).toEqual(tree);
    const [{ items, links }] = tree.chains;
    expect(items[0]).toMatchObject({
      factory: 'filesrc',
      span: { offset: 0, length: 22, line: 1, column: 1 },
    });
    expect(items[0].properties).toMatchObject([{ name: 'location', value: 'a b', raw: '"a b"' }]);
    expect(links[0]).toMatchObject({
      all: true,
      caps: { text: 'a/b,w=1' },
      span: { offset: 25, line: 2, column: 3 },
    });
  });

  test('has bins, references, pads, presets and URIs', () => {
    const { chains } = parse(
      'file:///a\\ b : .p,q pipeline.( name=b x @preset=P\\ Q ) .r ! a/b ! m.x,y',
    );
    expect(chains[0].items).toMatchObject([
      { type: 'uri', uri: 'file:///a b' },
      { type: 'bin', factory: 'pipeline', chains: [{ items: [{ presets: [{ name: 'P Q' }] }] }] },
      { type: 'reference', name: 'm', pads: ['x', 'y'] },
    ]);
  });

  test.each([
    ['queue\n ! ! tee', 'syntax', { offset: 7, length: 1, line: 2, column: 2 }],
    ['tee ( queue name=q)', 'syntax', { offset: 4, length: 1, line: 1, column: 5 }],
    ['a ( )', 'empty-bin', { offset: 2, length: 3, line: 1, column: 3 }],
    [' ', 'empty', { offset: 0, length: 0, line: 1, column: 1 }],
  ])('%p throws %s with a span', (text, code, span) => {
    expect(() => parse(text)).toThrow(expect.objectContaining({ name: 'GstError', code, span }));
  });

  test('has limits', async () => {
    const nested = (depth) => `${'( '.repeat(depth)}queue${' )'.repeat(depth)}`;
    expect(format(nested(64))).toBe(nested(64));
    await expect(() => parse(nested(65))).toFailWith('limit', /64 deep/);
    expect(parse(`a b=${'c'.repeat(2 ** 20 - 4)}`).chains).toHaveLength(1);
    await expect(() => parse(`a b=${'é'.repeat(2 ** 19)}`)).toFailWith('limit', /1 MiB/);
    await expect(() => parseCaps(`a/b,c=${'{'.repeat(9999)}`)).toFailWith('limit');
  });
});

describe('format', () => {
  const text =
    'a  x = 1 y=\'b\' z="$z" !video/x-raw , w = { 1, 2 }!( name=b c!d ) t.src_0 :e ! m. bin.(f)';

  test('on one line', () => {
    expect(format(text)).toBe(
      `a x=1 y="'b'" z=$z ! video/x-raw,w={1,2} ! ( name=b c ! d ) t.src_0 : e ! m. bin.( f )`,
    );
  });

  test('on several', () => {
    expect(format(text, { multiline: true }).split('\n')).toEqual([
      `a x=1 y="'b'" z=$z`,
      '  ! video/x-raw,w={1,2}',
      '  ! ( name=b',
      '    c',
      '      ! d',
      '  )',
      't.src_0',
      '  : e',
      '  ! m.',
      'bin.(',
      '  f',
      ')',
    ]);
  });

  test('writes an edited tree, in which text stays text', () => {
    const tree = parse('filesrc location=a');
    const [element] = tree.chains[0].items;
    element.properties[0].value = 'b ! c';
    expect(format(tree)).toBe('filesrc location="b ! c"');
    element.factory = 'a ! b';
    expect(() => format(tree)).toThrow(RangeError);
  });
});

describe('bind and quote', () => {
  test('replace only whole values', () => {
    const params = { a: 'x y', n: 5, r: { num: 30, den: 1 }, f: ['A', 'B'] };
    expect(bind('e p=$a q="$n" s=$a/b t=\\$a ! v/r,w=[1,$n],r=$r,f=$f,s="$a" ! e', params)).toBe(
      'e p="x y" q=5 s=$a/b t=\\$a ! v/r,w=[1,5],r=30/1,f={A,B},s="$a" ! e',
    );
  });

  test('spell each kind of value', () => {
    const values = [
      true,
      2n ** 63n,
      0.5,
      null,
      ['a', 'b'],
      new URL('http://h/a'),
      parseCaps('a/b, w=1'),
      '$x',
    ];
    expect(values.map(quote)).toEqual([
      'true',
      '9223372036854775808',
      '0.5',
      'NULL',
      'a+b',
      'http://h/a',
      'a/b,w=1',
      '\\$x',
    ]);
  });

  test('throw for what is missing or cannot be spelled', () => {
    expect(() => bind('e p=$toString', {})).toThrow(/parameter \$toString/);
    for (const value of ['a\0', '\ud800', NaN]) expect(() => quote(value)).toThrow(RangeError);
    for (const value of [undefined, {}, [1], () => {}])
      expect(() => quote(value)).toThrow(TypeError);
  });
});

test('caps are data, and go back to text', () => {
  const text =
    'a/b(memory:X),i=1,d=(double)2,s=(string)3,u=(uint)4,f=3/2,b=true,l={x,y},r=[0,8,2],v=<0.5>;c/d';
  const caps = parseCaps(text);
  expect(caps.structures[0]).toEqual({
    name: 'a/b',
    features: ['memory:X'],
    fields: {
      i: 1,
      d: { type: 'double', value: 2 },
      s: '3',
      u: { type: 'uint', value: 4 },
      f: { num: 3, den: 2 },
      b: true,
      l: ['x', 'y'],
      r: { min: 0, max: 8, step: 2 },
      v: { array: [0.5] },
    },
  });
  expect([formatCaps(caps), formatCaps(parseCaps('ANY')), formatCaps(parseCaps('NONE'))]).toEqual([
    text,
    'ANY',
    'EMPTY',
  ]);
  expect(() => parseCaps('a/b,w=(int)x')).toThrow(
    'Expected a value that fits its type, got "(" at line 1, column 7',
  );
});

test("the manual's grammars are those in use", () => {
  const manual = readFileSync(join(ROOT, 'docs', 'language.md'), 'utf8');
  expect(manual).toContain(grammarText());
  expect(manual).toContain(capsGrammarText());
});
