import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';

import { Caps, make } from 'gst-node';
import { quote } from 'gst-node/launch';

import { open, reportOf, runAndCollect, tempFile, track } from '../support';

test('every property of every element reads, and takes its own value back', async () => {
  const { elements, read, written, problems } = await reportOf('every-property');
  expect(problems).toEqual([]);
  expect(elements).toBeGreaterThan(300);
  expect(Math.min(read, written)).toBeGreaterThan(2000);
});

describe('types', () => {
  test('64-bit integers are exact', () => {
    const queue = make('queue', { 'max-size-time': 2n ** 64n - 2n });
    expect(queue.get('max-size-time')).toBe(2n ** 64n - 2n);
    expect(queue.set('max-size-time', 5).get('max-size-time')).toBe(5n);
    expect(() => queue.set('max-size-time', 2 ** 60)).toThrow(/pass a bigint/);
    expect(make('fakesink', { 'ts-offset': -(2n ** 63n) }).get('ts-offset')).toBe(-(2n ** 63n));
  });

  test.each(['glong', 'gulong'])("a %s has the range of this system's C", (type) => {
    const is32Bits = process.platform === 'win32' || ['arm', 'ia32'].includes(process.arch);
    const count = is32Bits ? 2n ** 32n : 2n ** 64n;
    const [min, max] = type === 'glong' ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n];
    const structure = make('capsfilter', { caps: `a/b,n=(${type})1` }).get('caps').structures[0];
    const through = (n: bigint) => {
      structure.fields.n = n;
      return new Caps(structure).fields.n;
    };
    expect([through(min), through(max)]).toEqual([min, max]);
    for (const n of [min - 1n, max + 1n]) expect(() => through(n)).toThrow(RangeError);
  });

  test('enums are nicks, and take numbers', () => {
    const source = make('audiotestsrc');
    expect(source.get('wave')).toBe('sine');
    expect(source.set('wave', 2).get('wave')).toBe('saw');
  });

  test('flags are arrays of nicks', () => {
    const player = track(make('playbin'));
    expect(player.set('flags', ['text', 'audio']).get('flags')).toEqual(['audio', 'text']);
    expect(player.set('flags', 'video+audio').get('flags')).toEqual(['video', 'audio']);
    expect(player.set('flags', []).get('flags')).toEqual([]);
  });

  test('fractions', () => {
    const parser = make('rawvideoparse', { framerate: { num: 30000, den: 1001 } });
    expect(parser.get('framerate')).toEqual({ num: 30000, den: 1001 });
    expect(parser.set('framerate', '50/2').get('framerate')).toEqual({ num: 25, den: 1 });
    expect(() => parser.set('framerate', { num: 1, den: 0 })).toThrow(/framerate\.den/);
  });

  test('caps', () => {
    const caps = make('capsfilter', { caps: 'audio/x-raw,rate=8000' }).get('caps');
    expect(caps).toBeInstanceOf(Caps);
    expect(caps.fields).toEqual({ rate: 8000 });
  });

  test('structures keep the types of their fields', () => {
    const source = make('souphttpsrc', { 'extra-headers': 'h,a=(uint)1,b=(double)2,c=x' });
    const headers = source.get('extra-headers');
    expect(headers).toEqual({ name: 'h', fields: { a: 1, b: 2, c: 'x' } });
    expect(String(new Caps(headers))).toBe('h, a=(uint)1, b=(double)2, c=(string)x');
  });

  test('arrays, also nested, reach the element', async () => {
    const pipeline = open(`audiotestsrc wave=square num-buffers=1 volume=0.5
      ! audio/x-raw,format=F32LE,channels=1 ! audioconvert name=mix
      ! audio/x-raw,channels=2 ! appsink name=out`);
    expect(
      pipeline
        .element('mix')
        .set('mix-matrix', [[1], [0.5]])
        .get('mix-matrix'),
    ).toEqual([[1], [0.5]]);
    const [{ data }] = await runAndCollect(pipeline);
    expect([data.readFloatLE(0), data.readFloatLE(4)]).toEqual([0.5, 0.25]);
    expect(make('audiofirfilter', { kernel: [1, 0.5] }).get('kernel')).toEqual([1, 0.5]);
  });

  test('an object comes back as the same wrapper', () => {
    const sink = make('fakesink');
    expect(track(make('playbin', { 'audio-sink': sink })).get('audio-sink')).toBe(sink);
  });

  test('samples', async () => {
    const pipeline = open('fakesrc sizetype=fixed sizemax=4 filltype=pattern ! fakesink name=out');
    await pipeline.pause();
    expect([...pipeline.element('out').get('last-sample').data]).toEqual([0, 1, 2, 3]);
  });

  test('a file URL is a path for a location, and a URI for a uri', () => {
    const path = tempFile('é 日本 #1.wav');
    const url = pathToFileURL(path);
    expect(make('filesrc', { location: url }).get('location')).toBe(path);
    expect(make('uridecodebin', { uri: url }).get('uri')).toBe(url.href);
  });
});

describe('pads and children', () => {
  test('are reached directly or by path', async () => {
    const pipeline = open('videotestsrc ! compositor name=mix ! fakesink');
    const mix = pipeline.element('mix').set('sink_0::alpha', 0.25);
    expect(mix.pad('sink_0').get('alpha')).toBe(0.25);
    expect(pipeline.get('mix::sink_0::alpha')).toBe(0.25);
    await expect(() => mix.get('sink_1::alpha')).toFailWith('no-such-property', /"sink_0"/);
  });
});

describe('mistakes', () => {
  test('a wrong name suggests the nearest', async () => {
    await expect(() => make('volume').get('volmue')).toFailWith(
      'no-such-property',
      /Did you mean "volume"/,
    );
    await expect(() => make('audiotestsrk')).toFailWith('no-such-element', /"audiotestsrc"/);
  });

  test.each([
    ['volume', 2, RangeError, 'Expected a number from 0 to 1 for volume, got 2'],
    ['volume', NaN, RangeError, 'got NaN'],
    ['volume', '1', TypeError, 'for volume, got "1"'],
    ['num-buffers', 1.5, RangeError, 'an integer from -1 to 2147483647'],
    ['is-live', 1, TypeError, 'a boolean'],
    ['wave', 'sqare', RangeError, /one of sine, square, .*Did you mean "square"/],
    ['wave', 99, RangeError, 'one of sine'],
    ['name', 'a\0b', RangeError, 'no NUL'],
  ])('%s = %p says why, and changes nothing', (name, value, kind, message) => {
    const source = make('audiotestsrc');
    const before = source.get(name);
    expect(() => source.set(name, value)).toThrow(kind);
    expect(() => source.set(name, value)).toThrow(message);
    expect(source.get(name)).toEqual(before);
  });

  test('several values are set together or not at all', async () => {
    const pipeline = open(`fakesrc ! filesink name=file location=${quote(tempFile('a'))}`);
    const file = pipeline.element('file');
    expect(() => file.set({ sync: true, append: 'yes' })).toThrow(TypeError);
    await pipeline.pause();
    await expect(() => file.set({ sync: true, location: 'b' })).toFailWith(
      'could-not-set-property',
    );
    expect(file.get('sync')).toBe(false);
  });

  test('a property that cannot be set, or not in this state, is refused', async () => {
    const pipeline = open('fakesrc ! fakesink name=out');
    const sink = pipeline.element('out');
    await expect(() => sink.set('stats', 'a')).toFailWith('could-not-set-property', /read-only/);
    await expect(() => sink.set('parent', null)).toFailWith('could-not-set-property');
    await expect(() => sink.set('name', 'other')).toFailWith('state');
    await pipeline.play();
    await expect(() => sink.set('async', false)).toFailWith('state', /only while it is stopped/);
  });

  test('a bin cannot be given to something inside it', () => {
    const player = track(make('playbin'));
    expect(() => player.set('audio-sink', player)).toThrow(RangeError);
  });

  test('a value that contains itself is refused', () => {
    const loop = { name: 'a', fields: {} };
    loop.fields.self = loop;
    expect(() => make('souphttpsrc', { 'extra-headers': loop })).toThrow(/levels/);
  });

  test.each([
    ['udpsink', 'host', null],
    ['multiudpsink', 'clients', null],
    ['aatv', 'width', 2 ** 31 - 1],
    ['rawaudioparse', 'channel-positions', null],
    ['avwait', 'target-timecode-string', 'noon'],
    ['switchbin', 'num-paths', 2 ** 31],
  ])('a value that would crash %s.%s is refused', (factory, name, value) => {
    // conda-forge's build has no aalib.
    if (factory === 'aatv' && spawnSync('gst-inspect-1.0', ['--exists', factory]).status !== 0)
      return;
    expect(() => make(factory, { [name]: value })).toThrow(
      `for ${name}, got ${JSON.stringify(value)}`,
    );
  });

  test('a setter that crashes on any value is refused, with what to use instead', async () => {
    await expect(() => make('videoparse', { strides: '64,32,32' })).toFailWith(
      'could-not-set-property',
      /plane-strides of rawvideoparse/,
    );
  });

  test('a property that only warns that it is deprecated can be set', () => {
    expect(make('vp8enc', { 'arnr-type': 2 }).factory).toBe('vp8enc');
  });

  test('a password is never shown', () => {
    expect(() => make('rtspsrc', { 'user-pw': 12345 })).toThrow(/^(?!.*12345).*user-pw/);
  });
});

test('properties() describes each property', () => {
  const described = Object.fromEntries(
    make('audiotestsrc')
      .properties()
      .map((p) => [p.name, p]),
  );
  expect(described.volume).toMatchObject({ type: 'gdouble', default: 0.8, min: 0, max: 1 });
  expect(described.volume).toMatchObject({ controllable: true });
  expect(described['is-live']).toMatchObject({ controllable: false });
  expect(described.wave.choices.slice(0, 3)).toEqual(['sine', 'square', 'saw']);
});
