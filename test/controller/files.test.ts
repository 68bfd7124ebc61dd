import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import Ajv from 'ajv';
import { make } from 'gst-node';
import * as gst from 'gst-node/controller';

import { bytesOf, open, ROOT, runAndCollect, tempFile } from '../support';

const { applyAutomation, automate, parseAutomation } = gst;

const SHOW = `audiotestsrc name=src num-buffers=50 ! volume name=my.gain ! audiomixer name=mix ! appsink name=out sync=false
  videotestsrc name=picture num-buffers=1 ! fakesink`;

function compose(pipeline) {
  automate(pipeline.element('src'), 'freq', gst.lfo({ min: 400, max: 480, timeShift: -0.1 }));
  automate(pipeline.element('src'), 'wave', [[0.5, 'saw']], { mode: 'trigger' });
  automate(
    pipeline.element('my.gain'),
    'volume',
    [
      [0, 0],
      [0.3, 1],
      [2n ** 60n + 1n, 0],
    ],
    { mode: 'cubic-monotonic' },
  );
  automate(pipeline.element('my.gain'), 'mute', [[0, true]]).disabled = true;
  automate(pipeline.element('mix').pad('sink_0'), 'volume', [
    [0, 1],
    [1, 0.25],
  ]);
  automate(pipeline.element('picture'), 'foreground-color', [[0, 0x80112233]]);
  return pipeline;
}

const digestOf = async (pipeline) =>
  createHash('sha1')
    .update(bytesOf(await runAndCollect(pipeline)))
    .digest('hex');

/** Expects two automated pipelines to give the same output, which differs from the plain pipeline's. */
async function expectSameOutput(first, second, plain) {
  const [a, b, c] = await Promise.all([first, second, plain].map(digestOf));
  expect(b).toBe(a);
  expect(c).not.toBe(a);
}

test('a saved file has the current version, and reloads to the same output', async () => {
  const [first, second, path] = [compose(open(SHOW)), open(SHOW), tempFile('show.json')];
  await gst.saveAutomation(first, path);
  expect(JSON.parse(readFileSync(path, 'utf8')).version).toBe(2);
  expect(applyAutomation(second, await gst.loadAutomation(path))).toHaveLength(6);
  expect(gst.formatAutomation(second)).toBe(gst.formatAutomation(first));
  await expectSameOutput(first, second, open(SHOW));
});

test('a stored file of version 1 loads in full', async () => {
  const [first, second] = [compose(open(SHOW)), open(SHOW)];
  applyAutomation(second, await gst.loadAutomation(join(__dirname, 'version-1.json')));
  expect(gst.formatAutomation(second)).toBe(gst.formatAutomation(first));
  await expectSameOutput(first, second, open(SHOW));
});

describe('version 2', () => {
  const FILM = `videotestsrc name=bars num-buffers=3 ! video/x-raw,width=64,height=32,framerate=10/1
    ! textoverlay name=captions ! appsink name=out sync=false
    audiotestsrc num-buffers=1 ! equalizer-3bands name=eq ! fakesink`;
  const isValid = new Ajv({ strict: false }).compile(
    JSON.parse(readFileSync(join(ROOT, 'automation.schema.json'), 'utf8')),
  );
  const faultsIn = (file) => (isValid(file) ? [] : isValid.errors);

  test('holds per-buffer properties, text and children', async () => {
    const [first, second] = [open(FILM), open(FILM)];
    automate(first.element('bars'), 'horizontal-speed', [[0, 0], [0.2, 8]], { perBuffer: true }); // prettier-ignore
    automate(first.element('captions'), 'text', [[0.1, '/* "a", ] // b']]);
    automate(first.element('eq'), 'band2::gain', [[0, -6]]);
    const text = gst.formatAutomation(first);
    expect(text).toBe(readFileSync(join(__dirname, 'version-2.json'), 'utf8'));
    applyAutomation(second, parseAutomation(text));
    expect(gst.formatAutomation(second)).toBe(text);
    await expectSameOutput(first, second, open(FILM));
  });

  test("saves a pad's property with the pad as its target", () => {
    const pipeline = open(SHOW);
    automate(pipeline.element('mix'), 'sink_0::volume', [[0, 1]], { perBuffer: true });
    expect(JSON.parse(gst.formatAutomation(pipeline))).toEqual({
      version: 2,
      automations: [{ target: 'mix.sink_0.volume', mode: 'linear', keyframes: [[0, 1]] }],
    });
  });

  test('the schema takes both versions, and refuses what parseAutomation refuses', () => {
    for (const name of ['version-1.json', 'version-2.json'])
      expect(faultsIn(JSON.parse(readFileSync(join(__dirname, name), 'utf8')))).toEqual([]);
    for (const entry of [
      { target: 'v', keyframes: [] },
      { target: 'v.volume' },
      { target: 'v.volume', keyframes: [], lfo: { min: 0, max: 1 } },
      { target: 'v.volume', keyframes: [], perbuffer: true },
    ]) {
      const file = { version: 2, automations: [entry] };
      expect({ entry, faults: faultsIn(file) }).not.toEqual({ entry, faults: [] });
      expect(() => parseAutomation(JSON.stringify(file))).toThrow(/automations\[0\]/);
    }
  });
});

test('a file may have comments, trailing commas and a $schema', async () => {
  const text = `// The opening
    { "$schema": "https://example.com/a//b.json", "version": 1, /* two
      lines */ "automations": [{ "target": "v.volume", "keyframes": [[0, 1,], /* ] */ ], }, ], } // End`;
  expect(parseAutomation(text)).toEqual({
    $schema: 'https://example.com/a//b.json',
    version: 1,
    automations: [{ target: 'v.volume', keyframes: [[0, 1]] }],
  });
  await expect(() => parseAutomation('/* a\n */ [,]')).toFailWith('syntax', /line 2, column 6/);
  await expect(() => parseAutomation('{} /* open')).toFailWith('syntax', /line 1, column 4/);
});

test('a file may have a BOM, or be UTF-16', () => {
  const text = '\ufeff{"version":1,\r\n"automations":[]}';
  for (const content of [text, Buffer.from(text), Buffer.from(text, 'utf16le')])
    expect(parseAutomation(content)).toEqual({ version: 1, automations: [] });
});

test('a file that does not decode cleanly is refused, and one that holds U+FFFD is not', async () => {
  const text = '{"version":2,"automations":[\n{"target":"t.text","keyframes":[[0,"é \ufffd"]]}]}';
  expect(parseAutomation(Buffer.from(text))).toEqual(JSON.parse(text));
  for (const [encoding, message] of [
    ['latin1', /not UTF-8, at line 2, column 37/],
    ['utf16le', /zero byte, as UTF-16 with no byte order mark/],
  ] as const)
    await expect(() => parseAutomation(Buffer.from(text, encoding))).toFailWith('syntax', message);
});

test('brackets that are nested too deeply are refused', async () => {
  await expect(() => parseAutomation('['.repeat(1e6))).toFailWith('limit', /nested too deeply/);
});

test.each([
  [
    '{"target":"src.freq","keyframes":[[0,1],[1,-5]]}',
    'syntax',
    /automations\[1\] \(src.freq\).*keyframes\[1\], got -5/,
  ],
  [
    '{"target":"sorc.freq","keyframes":[]}',
    'no-such-element',
    /automations\[1\].*Did you mean "src"/,
  ],
  ['{"target":"mix.sink_9.volume","keyframes":[]}', 'syntax', /automations\[1\].*no pad "sink_9"/],
  [
    '{"target":"src.is-live","keyframes":[]}',
    'no-such-property',
    /automations\[1\].*not controllable/,
  ],
  ['{"target":"src.freq","keyframe":[]}', 'syntax', /automations\[1\].*got "keyframe"/],
  [
    '{"target":"src.volume","keyframes":[]}',
    'syntax',
    /automations\[1\].*automations\[0\] is for the same/,
  ],
  ['{"target":"src.freq","keyframes":[["5ms",1]]}', 'syntax', /"123ns".*got "5ms"/],
  ['{"target":"src.freq",1}', 'syntax', /line 2, column 22/],
])('%s is refused with its position, and nothing is applied', async (entry, code, message) => {
  const pipeline = open(SHOW);
  const text = `{"version":1,"automations":[{"target":"src.volume","keyframes":[]},\n${entry}]}`;
  await expect(() => applyAutomation(pipeline, parseAutomation(text))).toFailWith(code, message);
  expect(gst.automationsOf(pipeline)).toEqual([]);
});

test('a later version, and names that could mean two elements, are refused', async () => {
  await expect(() => parseAutomation('{"version":3}')).toFailWith('syntax', /newer gst-node/);
  const pipeline = open('( volume name=v ) ( volume name=v )');
  for (const bin of pipeline.elements) automate(bin.elements[0], 'volume');
  await expect(() => gst.formatAutomation(pipeline)).toFailWith('state', /two elements/);
});

describe('plot', () => {
  test('draws each value where its axes say', () => {
    const svg = gst.plot([
      automate(make('audiotestsrc', { name: 's' }), 'freq', [
        [0, 100],
        [1, 300],
        [4, 200],
      ]),
    ]);
    const placeOf = (text) =>
      new RegExp(`x="([\\d.]+)" y="([\\d.]+)"[^>]*>${text}<`).exec(svg).slice(1).map(Number);
    expect(svg).toContain('s.freq (Hz)');
    expect(svg).toContain(`<circle cx="${placeOf('1')[0]}" cy="${placeOf('300')[1] - 4}"`);
    expect(svg).toContain(`<circle cx="${placeOf('4')[0]}" cy="${placeOf('200')[1] - 4}"`);
  });

  const heightsOf = (svg) =>
    [.../<path d="([^"]*)" fill="none" stroke="#1f6feb"/.exec(svg)[1].matchAll(/ ([\d.]+)/g)].map(
      ([, y]) => Number(y),
    );

  test.each([
    ['a short dip', [[0, 1], [30, 1], [30.02, 0], [30.04, 1], [60, 1]]], // prettier-ignore
    ['a wave that is too fast to draw', gst.lfo({ min: 0, max: 1, frequency: 20.4 })],
  ])('the line reaches the minimum and maximum of %s', (_, course) => {
    const svg = gst.plot([automate(make('volume'), 'volume', course)], { duration: 60 });
    const [top, bottom] = ['1', '0'].map(
      (text) => Number(new RegExp(`y="([\\d.]+)" text-anchor="end">${text}<`).exec(svg)[1]) - 4,
    );
    expect([Math.min(...heightsOf(svg)), Math.max(...heightsOf(svg))]).toEqual([top, bottom]);
  });

  test('shows the values of a text property', () => {
    const svg = gst.plot([automate(make('textoverlay'), 'text', [[0, '<b>one'], [1, ''], [2, 'two']])]); // prettier-ignore
    expect(svg).toMatch(/>&#60;b&#62;one<\/text>[^]*>two<\/text>/);
  });

  test("draws every kind of automation, and escapes users' text", () => {
    const odd = automate(make('volume', { name: '<script>"&' }), 'volume');
    const svg = gst.plot([...gst.automationsOf(compose(open(SHOW))), odd], { duration: 1 });
    expect(svg).not.toMatch(/NaN|undefined|Infinity|<script/);
    expect(svg).toMatch(/>saw<[^]*fill="#112233"[^]*&#60;script&#62;&#34;&#38;/);
  });
});
