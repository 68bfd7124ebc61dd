import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

import { discover, launch, liveObjects, make, Pipeline } from 'gst-node';
import { quote } from 'gst-node/launch';

import { makeClip, open, reference, tempFile, track } from '../support';

const TONE = 'audiotestsrc num-buffers=50 freq=330 ! volume volume=0.5 ! wavenc';

test("a WAV equals gst-launch-1.0's byte for byte, from a description and by hand", async () => {
  const expected = readFileSync(reference(TONE));
  const [parsed, built] = [tempFile('parsed.wav'), tempFile('built.wav')];
  await open(`${TONE} ! filesink location=${quote(parsed)}`).run();

  const chain = [
    make('audiotestsrc', { 'num-buffers': 50, freq: 330 }),
    make('volume', { volume: 0.5 }),
    make('wavenc'),
    make('filesink', { location: built }),
  ];
  const pipeline = track(new Pipeline().add(...chain));
  chain.reduce((previous, next) => previous.link(next));
  await pipeline.run();

  expect(expected.length).toBeGreaterThan(100_000);
  expect(readFileSync(parsed)).toEqualBytes(expected);
  expect(readFileSync(built)).toEqualBytes(expected);
});

test('always gives a pipeline', () => {
  expect(open('fakesink').elements.map(({ factory }) => factory)).toEqual(['fakesink']);
  expect(open('playbin')).toBeInstanceOf(Pipeline);
  expect(open('( fakesrc ! fakesink )')).toBeInstanceOf(Pipeline);
});

test.each([
  ['', 'empty', /empty/],
  ['fakesrc ! ! fakesink', 'syntax', /needs an element/],
  ['fakesrc ! fakesnik', 'no-such-element', /Did you mean "fakesink"/],
  ['fakesrc ! zzqqzz ! fakesink', 'no-such-element', /plugin .* missing/],
  ['volume volmue=1', 'no-such-property', /Did you mean "volume"/],
  ['audiotestsrc wave=nope ! fakesink', 'could-not-set-property', /wave/],
  ['volume volume=99', 'could-not-set-property', /volume/],
  ['audiotestsrc ! videoconvert ! fakesink', 'link', /audiotestsrc/],
  ['identity name=a ! identity ! a.', 'link', /back into itself/],
  ['tee : input-selector', 'limit', /never ends/],
  ['bin.( )', 'empty-bin', /empty/],
  ['( '.repeat(5000), 'limit', /nest/],
])('description %# throws its code', async (description, code, message) => {
  const before = liveObjects();
  await expect(() => launch(description)).toFailWith(code, message);
  expect(liveObjects()).toEqual(before);
});

test('a NUL character is refused, and does not cut the text short', () => {
  expect(() => launch('fakesrc\0 ! fakesink')).toThrow(/no NUL for description/);
  expect(() => make('filesrc', { location: 'a\0b' })).toThrow(/no NUL for location/);
});

test('paths and file URLs may have spaces and any script', async () => {
  const path = tempFile('naïve 曲 🎵 100% #1.wav');
  await open(`${TONE} ! filesink location=${quote(path)}`).run();
  const player = track(
    make('playbin', { uri: pathToFileURL(path), 'audio-sink': make('fakesink') }),
  );
  await player.pause();
  expect(player.duration).toBe((await discover(path)).duration);
  expect((await discover(pathToFileURL(path))).duration).toBe(1_160_997_733n);
});

describe('toDot', () => {
  test('draws elements, bins and the caps in use', async () => {
    const pipeline = open(
      'audiotestsrc name=a ! audio/x-raw,rate=8000 ! ( name=b fakesink name=c )',
    );
    await pipeline.pause();
    const dot = pipeline.toDot();
    const node = (label) => new RegExp(`(n\\d+) \\[label="${label}`).exec(dot)[1];
    expect(dot).toMatch(/subgraph cluster\d+ \{\n\s+label="b\\nbin";/);
    expect(dot).toMatch(new RegExp(`${node('a\\\\n')} -> ${node('capsfilter')} .*rate=8000`));
    expect(dot).toContain(`-> ${node('c\\\\n')} `);
  });

  test('keeps names as text', () => {
    const pipeline = track(new Pipeline('p').add(make('queue', { name: 'a"]; x [\\N&lt;' })));
    expect(pipeline.toDot()).toContain('[label="a\\"]; x [\\\\N&amp;lt;\\nqueue"];');
  });
});

describe('discover', () => {
  test('reports container, duration and streams', async () => {
    const info = await discover(makeClip());
    expect(info).toMatchObject({ container: 'video/webm', seekable: true });
    expect(Number(info.duration) / 1e9).toBeCloseTo(2, 1);
    expect(info.streams.sort((a, b) => a.type.localeCompare(b.type))).toMatchObject([
      { type: 'audio', codec: 'Vorbis', rate: 8000, channels: 1 },
      { type: 'video', codec: 'VP8', width: 64, height: 48, framerate: { num: 10, den: 1 } },
    ]);
  });

  test('reports tags', async () => {
    const chain = 'audiotestsrc num-buffers=9 ! taginject tags=title=Prelude ! vorbisenc ! oggmux';
    expect((await discover(reference(chain))).tags.title).toBe('Prelude');
  });

  test('rejects if the file is missing or is not media, or the call is aborted', async () => {
    await expect(discover(tempFile('none'))).toFailWith('resource/not-found', /none/);
    await expect(discover(reference('fakesrc num-buffers=0'))).toFailWith('stream/type-not-found');
    const controller = new AbortController();
    const discovering = discover(makeClip(), { signal: controller.signal });
    controller.abort('enough');
    await expect(discovering).rejects.toBe('enough');
  });
});
