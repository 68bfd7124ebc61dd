import fc from 'fast-check';
import { make, toSeconds } from 'gst-node';
import { automate, lfo, syncValues } from 'gst-node/controller';

import { collect, open, sinkOf, until } from '../support';
import { doublesOf, errorOf, gainPipeline, POINTS, RATE, render, steepestOf } from './support';

const curve = (keyframes = [], mode = undefined) =>
  automate(make('volume'), 'volume', keyframes, { mode });
const close = (...values) => values.map((value) => expect.closeTo(value, 2));

describe('shapes', () => {
  test.each([
    ['linear', 2.5],
    ['exponential', 2],
    ['ease-in', 1 + 3 / 8],
    ['ease-out', 4 - 3 / 8],
    ['ease-in-out', 2.5],
  ] as const)('a %s ramp', (easing, middle) => {
    const fade = curve([
      [0, 1],
      [9, 1],
    ]).rampTo(4, 2, { easing, startTime: 1 });
    expect([...fade.sample(0, 1, 5)]).toEqual(close(1, 1, middle, 4, 4));
    expect(fade.valueAt(9)).toBe(4);
  });

  test('an exponential ramp reaches silence, but cannot cross it', () => {
    const fade = curve().rampTo(0, 1, { easing: 'exponential' });
    expect([fade.valueAt(0.5), fade.valueAt(1)]).toEqual([expect.closeTo(0.01, 6), 0]);
    const pan = automate(
      make('audiopanorama'),
      'panorama',
      [
        [0, -1],
        [1, -0.5],
      ],
      { mode: 'step' },
    );
    expect(() => pan.rampTo(1, 1, { easing: 'exponential' })).toThrow(/cross zero/);
    expect([pan.mode, pan.keyframes.length]).toEqual(['step', 2]);
  });

  test('a glide goes 63% of the way in its time constant', () => {
    const fade = curve().smoothTo(0, { timeConstant: 1 });
    expect([...fade.sample(0, 1, 3), fade.valueAt(8)]).toEqual([...close(1, 0.368, 0.135), 0]);
  });

  test('setAt jumps, and cancelFrom holds', () => {
    const fade = curve([
      [0, 0],
      [4, 4],
    ]).setAt(2, 8);
    expect([...fade.sample(1, 1, 4)]).toEqual(close(1, 8, 6, 4));
    expect([...fade.cancelFrom(3).sample(1, 1, 4)]).toEqual(close(1, 8, 6, 6));
    expect([...fade.cancelFrom(2).sample(1, 1, 4)]).toEqual(close(1, 2, 2, 2));
  });

  test.each(['step', 'cubic', 'cubic-monotonic'])(
    'a ramp leaves the earlier part of a %s curve unchanged',
    (mode) => {
      const fade = curve(POINTS, mode);
      const before = [...fade.sample(1, 0.1, 31)];
      fade.rampTo(2, 1, { startTime: 4 });
      expect([...fade.sample(1, 0.1, 31)]).toEqual(close(...before));
      expect(fade.valueAt(4.5)).toBeCloseTo((before[30] + 2) / 2);
    },
  );

  test('a ramp takes over from an LFO, and an enum can only jump', async () => {
    const wave = automate(make('volume'), 'volume', lfo({ min: 0, max: 2 }));
    await expect(() => wave.setAt(1, 1)).toFailWith('state');
    expect([...wave.rampTo(0, 1, { startTime: 0.25 }).sample(0.25, 0.5, 3)]).toEqual(
      close(2, 1, 0),
    );
    expect(wave.valueAt(0.125)).toBeCloseTo(1 + Math.SQRT1_2, 3);
    expect(() => automate(make('audiotestsrc'), 'wave').rampTo('saw', 1)).toThrow(/only jump/);
  });
});

describe('now', () => {
  // The queue holds a second, so the volume is that far ahead of the pipeline's position.
  const QUEUED = 'queue name=q max-size-buffers=80 max-size-time=0 ! appsink name=out sync=false';

  async function fill(pipeline) {
    await until(() => pipeline.element('q').get('current-level-buffers') === 80);
  }

  async function expectWholeRamp(pipeline, fade, first) {
    fade.rampTo(0, 0.5);
    const start = toSeconds(fade.keyframes.at(-2)[0]);
    expect(start).toBeGreaterThanOrEqual(first + 1);
    const gains = await render(pipeline);
    const line = (t) => Math.min(1, Math.max(0, 1 - (t - start) * 2));
    expect(gains.at(-1)).toBe(0);
    expect(errorOf(gains, line, first)).toBeLessThan(1e-6);
  }

  test.each([true, false])(
    'is later than the data already queued (automated from the start: %p)',
    async (isEarly) => {
      const { pipeline, volume } = gainPipeline(3, QUEUED);
      const early = isEarly ? automate(volume, 'volume', [[0, 1]]) : undefined;
      await pipeline.pause();
      await fill(pipeline);
      expect(pipeline.position).toBe(0n);
      await expectWholeRamp(pipeline, early ?? automate(volume, 'volume'), 0);
    },
  );

  test('follows a seek, and is zero after a stop', async () => {
    const { pipeline, volume } = gainPipeline(8, QUEUED);
    const fade = automate(volume, 'volume', [[0, 1]]);
    await pipeline.pause();
    await pipeline.seek(100);
    await pipeline.seek(40);
    await fill(pipeline);
    expect(toSeconds(fade.now)).toBeLessThan(42);
    await expectWholeRamp(pipeline, fade, 40);
    expect(fade.now).toBe(0n);
  });

  test("is the mixer's own time for a pad of a mixer", async () => {
    const pipeline = open(
      `videotestsrc ! video/x-raw,width=2,height=2,framerate=10/1 ! compositor name=mix ! ${QUEUED}`,
    );
    await pipeline.pause();
    await fill(pipeline);
    const now = toSeconds(automate(pipeline.element('mix').pad('sink_0'), 'alpha').now);
    expect(now).toBeGreaterThanOrEqual(8);
    expect(now).toBeLessThanOrEqual(8.3);
  });

  test('makes no jump, however fast the stream and the slider move', async () => {
    const { pipeline, volume } = gainPipeline(120);
    const fade = automate(volume, 'volume');
    const running = pipeline.run();
    const samples = [];
    for await (const sample of sinkOf(pipeline))
      if (samples.push(sample) % 7 === 0 && samples.length < 9000)
        fade.smoothTo(samples.length % 2);
    await running;
    const gains = doublesOf(samples);
    expect(steepestOf(gains)).toBeLessThan(1.01 / (0.05 * RATE));
    expect(gains.reduce((lowest, gain) => Math.min(lowest, gain))).toBeLessThan(0.5);
  });

  test('hours of slider moves leave few points, and keep the keyframes that were given explicitly', async () => {
    const { pipeline, volume } = gainPipeline(1, 'fakesink');
    const fade = automate(volume, 'volume', [[0, 0.5]]);
    await pipeline.pause();
    for (let second = 1; second < 10_000; second += 5) {
      syncValues(volume, second);
      fade.smoothTo(second % 2);
    }
    expect(fade.keyframes[0]).toEqual([0n, 0.5]);
    expect(fade.keyframes.length).toBeLessThanOrEqual(801);
  });
});

test('any edit is safe while playing', async () => {
  const { pipeline, volume } = gainPipeline(1000, 'fakesink');
  const modes = ['step', 'linear', 'cubic', 'cubic-monotonic'];
  let fade = automate(volume, 'volume');
  const soon = (n) => fade.now + BigInt(n) * 1_000_000n;
  const edits = [
    (n) =>
      (fade = automate(
        volume,
        'volume',
        [0, 9, 99].map((at) => [soon(at), n / 10]),
        { mode: modes[n % 4] },
      )),
    (n) => fade.setAt(soon(n), 1),
    (n) => fade.rampTo(n / 10, 0.1),
    () => fade.cancelFrom(),
    () => fade.clear(),
    () => (fade.disabled = !fade.disabled),
    () => (fade.remove(), (fade = automate(volume, 'volume'))),
  ];
  await pipeline.play();
  const messages = collect(pipeline.bus);
  for (const [edit, n] of fc.sample(fc.tuple(fc.constantFrom(...edits), fc.nat(99)), {
    seed: 4,
    numRuns: 5000,
  }))
    edit(n);
  await pipeline.stop();
  expect((await messages).filter(({ type }) => type === 'error')).toEqual([]);
});
