// GStreamer's FIR filters do not make it safe to set their properties while data flows.
import { bytesOf, open, runAndCollect, until } from '../support';

const TONE = 'audiotestsrc samplesperbuffer=1000 ! audio/x-raw,format=F64LE';
const BURST = TONE.replace('!', 'num-buffers=20 !');
const OUT = 'appsink name=out sync=false';

describe("a FIR filter's kernel", () => {
  const halves = Array.from({ length: 101 }, (_, at) => (at === 0 ? 0.5 : 0));

  test.each([
    ['audiowsinclimit', 'cutoff', 1000],
    ['audiowsincband', 'upper-frequency', 1000],
    ['audiofirfilter', 'kernel', halves],
  ])('can be replaced over and over as data flows: %s.%s', async (factory, property, value) => {
    const pipeline = open(`${TONE} ! ${factory} name=f ! fakesink`);
    await pipeline.play();
    for (let round = 0; round < 2000; round++) pipeline.element('f').set(property, value);
    const position = pipeline.position;
    await until(() => pipeline.position > position);
    expect(pipeline.element('f').get(property)).toEqual(value);
  });

  test('can be replaced while paused, and holds up no later call', async () => {
    const pipeline = open(`${TONE} ! audiowsinclimit name=f ! fakesink`);
    const [filter, seen] = [pipeline.element('f'), []];
    filter.on('notify::cutoff', (cutoff) => seen.push(cutoff));
    await pipeline.pause();
    filter.set('cutoff', 1000);
    await until(() => seen.length > 0);
    expect(seen).toEqual([1000]);
  });

  test('applies from the first sample when set in a rate-changed listener', async () => {
    const source = `audiotestsrc wave=square freq=1 volume=1 num-buffers=3 ! audio/x-raw,format=F64LE`;
    const pipeline = open(`${source} ! audiofirfilter name=f ! ${OUT}`);
    const filter = pipeline.element('f');
    filter.on('rate-changed', () => void filter.set('kernel', [1]).set('kernel', halves));
    const [{ data }] = await runAndCollect(pipeline);
    expect(data.readDoubleLE(0)).toBeCloseTo(0.5);
  });

  test('applies to the intercepted buffer when set by an interceptor', async () => {
    const source = 'audiotestsrc wave=square freq=1 volume=1 num-buffers=5 samplesperbuffer=100';
    const pipeline = open(`${source} ! audio/x-raw,format=F64LE ! audiofirfilter name=f ! ${OUT}`);
    const filter = pipeline.element('f');
    let gain = 0;
    filter.pad('sink').intercept({ sample: () => void filter.set('kernel', [++gain]) });
    const samples = await runAndCollect(pipeline);
    expect(samples.map(({ data }) => data.readDoubleLE(80))).toEqual([1, 2, 3, 4, 5]);
  });

  test('can be replaced just as an interceptor lets a buffer in', async () => {
    const pipeline = open(`${TONE} ! audiowsinclimit name=f length=1001 ! fakesink`);
    const filter = pipeline.element('f');
    let sets = 0;
    const set = () => sets < 300 && filter.set('cutoff', 1000 + ++sets);
    filter.pad('sink').intercept({ sample: () => void setImmediate(set) });
    await pipeline.play();
    await until(() => sets === 300);
    expect(filter.get('cutoff')).toBe(1300);
  });

  test.each([
    ['audiowsinclimit drain-on-changes=false', 'cutoff', 1000],
    ['audiowsinclimit', 'length', 201],
  ])(
    'keeps buffers in order when setting it makes %s push data',
    async (element, property, value) => {
      const pipeline = open(`${BURST} ! ${element} name=f ! ${OUT}`);
      const filter = pipeline.element('f');
      let count = 0;
      filter.pad('src').intercept({
        async sample() {
          if (++count === 5) filter.set(property, await Promise.resolve(value));
        },
      });
      const times = (await runAndCollect(pipeline)).map(({ pts }) => Number(pts));
      expect(times).toEqual(times.toSorted((a, b) => a - b));
      expect(times.length).toBeGreaterThan(20);
      expect(filter.get(property)).toEqual(value);
    },
  );
});

describe('a FIR filter can give up its FFT', () => {
  const render = async (pipeline) => bytesOf(await runAndCollect(pipeline));
  const long = Array(101).fill(0.01);

  test.each([
    ['audiowsinclimit cutoff=1000', {}, { length: 11 }],
    ['audiowsinclimit cutoff=1000', { 'low-latency': true }, { length: 11, 'low-latency': false }],
    ['audiowsincband upper-frequency=1000', {}, { 'low-latency': true }],
    ['audiofirfilter', { kernel: long }, { kernel: [0.5] }],
    ['audiofirfilter', { kernel: long }, { 'low-latency': true }],
  ])('between runs: %s, case %#', async (element, first, then) => {
    const [used, fresh] = [1, 2].map(() => open(`${BURST} ! ${element} name=f ! ${OUT}`));
    used.element('f').set(first);
    await render(used);
    used.element('f').set(then);
    fresh
      .element('f')
      .set(then)
      .set({ ...first, ...then });
    const expected = await render(fresh);
    expect([await render(used), await render(used)]).toEqual([expected, expected]);
  });

  test('while it plays, for a short kernel', async () => {
    const pipeline = open(`${TONE} ! audiofirfilter name=f ! fakesink`);
    await pipeline.play();
    for (let round = 0; round < 50; round++)
      pipeline.element('f').set('kernel', long).set('kernel', [1]);
    const position = pipeline.position;
    await until(() => pipeline.position > position);
    expect(pipeline.element('f').get('kernel')).toEqual([1]);
  });
});
