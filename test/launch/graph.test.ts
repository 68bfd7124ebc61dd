import {
  addElement,
  addLink,
  downstream,
  inLinks,
  outLinks,
  removeElement,
  removeLink,
  toDescription,
  toDot,
  toGraph,
  toMermaid,
  topologicalOrder,
  upstream,
} from 'gst-node/launch';

const TEXT =
  'mux name=m ! sink name=out  src name=in ! tee name=t ! a name=a ! m.  t.src_1 ! x/y ! ( name=bin b name=b ) ! m.';
const names = (elements) => elements.map(({ name }) => name).join(' ');

test('elements are flat, and links carry pads and caps', () => {
  const { elements, links } = toGraph('file:///a ! x/y ! .in ( name=b queue max_size_time=0 )');
  expect(elements).toEqual([
    {
      id: 0,
      factory: null,
      uri: 'file:///a',
      name: null,
      properties: {},
      presets: [],
      parent: null,
    },
    { id: 1, factory: 'bin', name: 'b', properties: {}, presets: [], parent: null },
    {
      id: 2,
      factory: 'queue',
      name: null,
      properties: { 'max-size-time': '0' },
      presets: [],
      parent: 1,
    },
  ]);
  expect(links).toEqual([{ from: 0, fromPad: null, to: 2, toPad: 'in', caps: 'x/y', all: false }]);
});

test('closures, edges and order', async () => {
  const graph = toGraph(TEXT);
  expect([names(upstream(graph, 'm')), names(downstream(graph, 'b'))]).toEqual([
    'a b t in',
    'm out',
  ]);
  expect([inLinks(graph, 'm').length, outLinks(graph, 't').map((link) => link.fromPad)]).toEqual([
    2,
    [null, 'src_1'],
  ]);
  expect(names(topologicalOrder(graph))).toBe('in bin t a b m out');
  addLink(graph, 'm', 't');
  await expect(() => topologicalOrder(graph)).toFailWith('link', /loop/);
  await expect(() => upstream(graph, 'none')).toFailWith('no-such-element');
  await expect(() => toGraph('a ! b.')).toFailWith('no-such-element');
});

test('is edited, and written again', async () => {
  const graph = toGraph(
    'filesrc location=$in ! decodebin ! volume name=v ! ( name=b queue ) ! fakesink',
  );
  const [, decoder] = graph.elements;
  removeElement(graph, 'b');
  removeLink(graph, decoder, 'v');
  const tee = addElement(graph, 'tee');
  addLink(graph, decoder, tee, { caps: 'audio/x-raw, rate=8000' });
  addLink(graph, tee, 'v');
  addLink(graph, tee, addElement(graph, 'filesink', { location: 'a ! b', sync: false }));
  expect(toDescription(graph)).toBe(
    'filesrc location=$in ! decodebin ! audio/x-raw,rate=8000 ! tee name=tee_6 ! volume name=v tee_6. ! filesink location="a ! b" sync=false fakesink',
  );
  await expect(() => removeLink(graph, 'v', tee)).toFailWith('link');
  expect(() => addElement(graph, 'queue', { name: 'v' })).toThrow(RangeError);
});

test('keeps the order of links, which numbers request pads', () => {
  const graph = toGraph('a name=a ! m.  bin.( b name=b ! mixer name=m )');
  const again = toGraph(toDescription(graph));
  expect(inLinks(again, 'm').map(({ from }) => again.elements[from].name)).toEqual(['a', 'b']);
});

describe('pictures keep text as text, and hide passwords', () => {
  const graph = toGraph('src text="<b>\\"x\\"</b>" user-pw=hunter2 ! a/b,w=1 ! ( name=b sink )');

  test('DOT', () => {
    expect(toDot(graph).split('\n').slice(3)).toEqual([
      '  n0 [label="src\\ntext=<b>\\"x\\"</b>\\nuser-pw=***"];',
      '  subgraph cluster_n1 {',
      '    label="b (bin)";',
      '    n2 [label="sink"];',
      '  }',
      '  n0 -> n2 [label="a/b\\nw=1"];',
      '}',
      '',
    ]);
  });

  test('Mermaid', () => {
    expect(toMermaid(graph).split('\n')).toEqual([
      'flowchart LR',
      '  n0["src<br>text=#60;b#62;#34;x#34;#60;/b#62;<br>user-pw=#42;#42;#42;"]',
      '  subgraph n1 ["b (bin)"]',
      '    n2["sink"]',
      '  end',
      '  n0 -->|"a/b<br>w=1"| n2',
      '',
    ]);
  });
});
