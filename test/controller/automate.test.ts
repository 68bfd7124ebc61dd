import { make } from 'gst-node';
import {
  automate,
  db,
  fractionOfRate,
  lfo,
  logScale,
  note,
  syncValues,
  toDb,
} from 'gst-node/controller';

import { bytesOf, open, runAndCollect } from '../support';
import { errorOf, gainPipeline, RATE, render } from './support';

const RAMP = [
  [0, 0],
  [1, 1],
] as const;

describe('audio', () => {
  test('a ramp matches the line at every sample', async () => {
    const { pipeline, volume } = gainPipeline(2);
    automate(volume, 'volume', RAMP);
    const gains = await render(pipeline);
    expect(gains).toHaveLength(2 * RATE);
    expect(errorOf(gains, (t) => Math.min(t, 1))).toBeLessThan(1e-6);
  });

  test('a ramp stays exact while JS is blocked', async () => {
    const { pipeline, volume } = gainPipeline(1, 'identity sync=true ! appsink name=out');
    const fade = automate(volume, 'volume', RAMP);
    await pipeline.play();
    const rendering = render(pipeline);
    while (fade.now < 900_000_000n)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    const gains = await rendering;
    expect(gains.length).toBe(RATE);
    expect(errorOf(gains, (t) => t)).toBeLessThan(1e-6);
  });

  test('before the first keyframe, even within its buffer, the property keeps its value', async () => {
    const { pipeline, volume } = gainPipeline(1);
    automate(volume.set('volume', 0.25), 'volume', [[0.505, 0.5]]);
    expect(errorOf(await render(pipeline), (t) => (t < 0.505 ? 0.25 : 0.5))).toBe(0);
  });

  test('a fade from 1 starts at once, though the volume element passes data through unchanged at 1', async () => {
    const { pipeline, volume } = gainPipeline(1);
    automate(volume, 'volume', (t) => 1 - t, { duration: 1 });
    expect(errorOf(await render(pipeline), (t) => 1 - t)).toBeLessThan(1e-6);
  });

  test('a curve that overshoots is clamped', async () => {
    const { pipeline, volume } = gainPipeline(1);
    const keyframes = [
      [0, 0],
      [0.1, 0],
      [0.2, 10],
      [0.8, 10],
      [1, 0],
    ] as const;
    const fade = automate(volume, 'volume', keyframes, { mode: 'cubic' });
    const gains = await render(pipeline);
    expect([gains[0.05 * RATE], gains[0.5 * RATE], fade.valueAt(0.5)]).toEqual([0, 10, 10]);
  });

  test('an LFO moves freq between 400 and 480 Hz', async () => {
    const pipeline = open(`audiotestsrc name=src samplesperbuffer=480 num-buffers=400
      ! audio/x-raw,format=F64LE,rate=48000,channels=1 ! appsink name=out sync=false`);
    automate(pipeline.element('src'), 'freq', lfo({ frequency: 0.25, min: 400, max: 480 }));
    const wave = await render(pipeline);
    const rises = wave.flatMap((value, at) =>
      wave[at - 1] < 0 && value >= 0 ? at - value / (value - wave[at - 1]) : [],
    );
    const pitches = rises.slice(1).map((at, index) => 48000 / (at - rises[index]));
    expect(Math.min(...pitches)).toBeCloseTo(400, 1);
    expect(Math.max(...pitches)).toBeCloseTo(480, 1);
  });

  test.each([
    ['audioecho', 'intensity', 1],
    ['audiowsinclimit', 'cutoff', 1000],
  ])(
    '%s, which deadlocks when it syncs itself, follows a curve too',
    async (factory, property, top) => {
      const pipeline = open(
        `audiotestsrc num-buffers=3 samplesperbuffer=4410 ! ${factory} name=f ! fakesink`,
      );
      automate(pipeline.element('f'), property, [
        [0, 0],
        [0.4, top],
      ]);
      await pipeline.run();
      expect(pipeline.element('f').get(property)).toBe(top / 2);
    },
  );

  test('wave steps to saw', async () => {
    const tone = (more) =>
      open(`audiotestsrc name=src ${more} samplesperbuffer=800 num-buffers=2
        ! audio/x-raw,format=F64LE,rate=8000,channels=1 ! appsink name=out sync=false`);
    const pipeline = tone('');
    const wave = automate(pipeline.element('src', 'audiotestsrc'), 'wave', [
      [0, 'square'],
      [0.1, 'saw'],
    ]);
    expect([wave.valueAt(0.05), wave.valueAt(0.1), wave.mode]).toEqual(['square', 'saw', 'step']);
    const [ours, square, saw] = await Promise.all(
      [pipeline, tone('wave=square'), tone('wave=saw')].map((p) => runAndCollect(p)),
    );
    expect(bytesOf(ours)).toEqualBytes(bytesOf([square[0], saw[1]]));
  });

  test.each([
    ['clear', (fade) => fade.clear()],
    ['remove', (fade) => fade.remove()],
    ['disabled', (fade) => (fade.disabled = true)],
  ])('after %s, no old point has any effect', async (_, end) => {
    const { pipeline, volume } = gainPipeline(1);
    end(automate(volume, 'volume', RAMP));
    volume.set('volume', 0.5);
    expect(errorOf(await render(pipeline), () => 0.5)).toBe(0);
  });
});

describe('video', () => {
  const SIZE = 'video/x-raw,format=BGRA,framerate=10/1';

  test("a pad's xpos and alpha put the right pixels in each frame", async () => {
    const pipeline = open(`compositor name=mix background=black ! ${SIZE},width=16,height=2
      ! appsink name=out sync=false
      videotestsrc pattern=white num-buffers=6 ! ${SIZE},width=2,height=2 ! mix.`);
    const pad = pipeline.element('mix').pad('sink_0');
    automate(pad, 'xpos', [
      [0, 0],
      [0.5, 10],
    ]);
    automate(pad, 'alpha', [
      [0, 1],
      [0.5, 0],
    ]);
    const rows = (await runAndCollect(pipeline)).map(({ data }) =>
      Array.from({ length: 16 }, (_, x) => data[x * 4]),
    );
    const expected = (frame, x) => (x >> 1 === frame ? 255 * (1 - frame / 5) : 0);
    expect(rows).toHaveLength(6);
    for (const [frame, row] of rows.entries())
      expect(row).toEqual(row.map((_, x) => expect.closeTo(expected(frame, x), -0.5)));
  });

  test('a colour fades by channel', async () => {
    const pipeline = open(`videotestsrc name=src pattern=solid-color num-buffers=3
      ! ${SIZE},width=2,height=2 ! appsink name=out sync=false`);
    const colour = automate(pipeline.element('src'), 'foreground-color', [
      [0, '#fe0000'],
      [0.2, 0xff0064c8],
    ]);
    const pixels = (await runAndCollect(pipeline)).map(({ data }) => data.readUInt32LE());
    expect(pixels).toEqual([0xfffe0000, 0xff7f3264, 0xff0064c8]);
    expect([colour.valueAt(0.1), colour.keyframes[0]]).toEqual([0xff7f3264, [0n, 0xfffe0000]]);
  });
});

describe('values', () => {
  test('every nick of an enum comes back', () => {
    const source = make('audiotestsrc');
    const nicks = source.properties().find(({ name }) => name === 'wave').choices;
    const wave = automate(
      source,
      'wave',
      nicks.map((nick, at) => [at, nick]),
    );
    expect(nicks.map((_, at) => wave.valueAt(at + 0.5))).toEqual(nicks);
    expect(wave.keyframes.map(([, nick]) => nick)).toEqual(nicks);
  });

  test('64-bit integers, booleans and triggers', () => {
    const delay = automate(make('audioecho'), 'delay', [
      [0, 2n],
      [1, 2n ** 40n],
      [2, 2n ** 64n - 1n],
    ]);
    expect(delay.valueAt(0.5)).toBe(2n ** 39n + 1n);
    expect(delay.valueAt(2)).toBeGreaterThan(2n ** 63n);
    const volume = make('volume');
    const mute = automate(
      volume,
      'mute',
      [
        [1, true],
        [2, true],
      ],
      { mode: 'trigger' },
    );
    expect(mute.valueAt(1.01)).toBe(true);
    expect(mute.valueAt(1.5)).toBeNull();
    const after = (time) => (
      volume.set('mute', false),
      syncValues(volume, time),
      volume.get('mute')
    );
    expect(after(1)).toBe(true);
    expect(after(1.5)).toBe(false);
    expect(after(2)).toBe(true);
  });

  test('a refused call changes nothing', async () => {
    const volume = make('volume', { name: 'v' });
    const fade = automate(volume, 'volume', RAMP);
    for (const value of [NaN, Infinity, 11, -1, '1', null])
      expect(() =>
        automate(volume, 'volume', [
          [0, 0],
          [1, value],
        ]),
      ).toThrow(/from 0 to 10 for the value of keyframes\[1\]/);
    expect(() => automate(volume, 'volume', [[-1, 0]])).toThrow(/time of keyframes\[0\]/);
    expect(() => automate(volume, 'volume', () => NaN, { duration: 1 })).toThrow(/at 0 s/);
    expect(() => automate(volume, 'volume', () => 1)).toThrow(/duration/);
    expect(() => automate(volume, 'volume', () => 1, { duration: 1e9 })).toThrow(/interval/);
    expect(() => automate(volume, 'volume', lfo({ min: 0, max: 20 }))).toThrow(/max/);
    expect(() => automate(volume, 'mute', [], { mode: 'linear' })).toThrow(/step, trigger/);
    await expect(() => automate(volume, 'qos', [])).toFailWith(
      'no-such-property',
      /v.qos is not controllable.*mute, volume/,
    );
    await expect(() => automate(volume, 'volum', [])).toFailWith(
      'no-such-property',
      /Did you mean "volume"/,
    );
    expect(fade.setAt(2, 3).valueAt(0.5)).toBe(0.5);
  });

  test('a new automation replaces the old, which can no longer touch the property', async () => {
    const volume = make('volume');
    const old = automate(volume, 'volume', RAMP);
    automate(volume, 'volume', [[0, 2]]);
    await expect(() => old.clear()).toFailWith('closed', /replaced/);
    old.remove();
    expect(syncValues(volume, 1)).toBe(true);
    expect(volume.get('volume')).toBe(2);
  });

  test('units', () => {
    expect([db(-20), db(-Infinity), toDb(100)]).toEqual([0.1, 0, 40]);
    expect([note('A4'), note('a3'), note(81), note('A4', 432)]).toEqual([440, 220, 880, 432]);
    expect([note('C4'), note('A#4') - note('Bb4')]).toEqual([expect.closeTo(261.6256, 3), 0]);
    expect(() => note('H2')).toThrow(RangeError);
    expect(fractionOfRate(0.25, 48000)).toBe(12000);
    const scale = logScale(10, 1000);
    expect([scale(0.5), scale(2), scale.invert(100), scale.invert(0)]).toEqual([100, 1000, 0.5, 0]);
  });
});
