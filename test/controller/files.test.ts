import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { make } from 'gst-node';
import * as gst from 'gst-node/controller';

import { bytesOf, open, runAndCollect, tempFile } from '../support';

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

const outputOf = async (pipeline) => bytesOf(await runAndCollect(pipeline)).toString('base64');

test('a saved file reloads to the same output, and is version 1 as it was released', async () => {
  const [first, second, path] = [compose(open(SHOW)), open(SHOW), tempFile('show.json')];
  await gst.saveAutomation(first, path);
  expect(readFileSync(path, 'utf8')).toBe(readFileSync(join(__dirname, 'version-1.json'), 'utf8'));
  expect(applyAutomation(second, await gst.loadAutomation(path))).toHaveLength(6);
  expect(gst.formatAutomation(second)).toBe(gst.formatAutomation(first));
  const [a, b, plain] = await Promise.all([first, second, open(SHOW)].map(outputOf));
  expect([a === b, a === plain]).toEqual([true, false]);
});

test('a file may have a BOM, or be UTF-16', () => {
  const text = '\ufeff{"version":1,\r\n"automations":[]}';
  for (const content of [text, Buffer.from(text), Buffer.from(text, 'utf16le')])
    expect(parseAutomation(content)).toEqual({ version: 1, automations: [] });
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
  ['{"target":"src.freq",}', 'syntax', /line 2, column 22/],
])('%s is refused with its place, and nothing is applied', async (entry, code, message) => {
  const pipeline = open(SHOW);
  const text = `{"version":1,"automations":[{"target":"src.volume","keyframes":[]},\n${entry}]}`;
  await expect(() => applyAutomation(pipeline, parseAutomation(text))).toFailWith(code, message);
  expect(gst.automationsOf(pipeline)).toEqual([]);
});

test('a later version, and names that could mean two elements, are refused', async () => {
  await expect(() => parseAutomation('{"version":2}')).toFailWith('syntax', /newer gst-node/);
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

  test("takes every kind, and keeps users' text as text", () => {
    const odd = automate(make('volume', { name: '<script>"&' }), 'volume');
    const svg = gst.plot([...gst.automationsOf(compose(open(SHOW))), odd], { duration: 1 });
    expect(svg).not.toMatch(/NaN|undefined|Infinity|<script/);
    expect(svg).toMatch(/>saw<[^]*fill="#112233"[^]*&#60;script&#62;&#34;&#38;/);
  });
});
