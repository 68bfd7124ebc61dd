import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

import { type PadEvent } from 'gst-node';
import { quote } from 'gst-node/launch';

import { bytesOf, collect, open, runAndCollect, sinkOf, until } from '../../support';
import { made, SECOND } from './support';

const FRAMES = (count) =>
  `videotestsrc name=s num-buffers=${count} pattern=white ! video/x-raw,format=GRAY8,width=4,height=4,framerate=10/1`;
const gated = (count = 4, source = FRAMES(count)) => {
  const pipeline = open(`${source} ! identity name=i ! appsink name=out sync=false`);
  return { pipeline, pad: pipeline.element('i').pad('src') };
};
const summary = (samples) => samples.map(({ pts, data }) => [Number(pts / 100_000_000n), data[0]]);

describe('intercept()', () => {
  test('changes, replaces and drops samples, slowly too', async () => {
    const { pipeline, pad } = gated();
    const steps = [
      (sample) => void sample.data.fill(1),
      () => 'drop',
      async () => (await sleep(20), Buffer.alloc(16, 3)),
      async (sample) => (await sleep(20), sample.data.fill(4)),
    ];
    pad.intercept({ sample: (sample) => steps.shift()!(sample) });
    expect(summary(await runAndCollect(pipeline))).toEqual([
      [0, 1],
      [2, 3],
      [3, 4],
    ]);
  });

  test('writes to its own branch alone, and adds metas', async () => {
    const pipeline = open(
      `${FRAMES(1)} ! tee name=t ! queue name=q ! appsink name=out t. ! queue ! appsink name=other`,
    );
    const region = { type: 'face', x: 1, y: 1, width: 2, height: 2 };
    pipeline
      .element('q')
      .pad('sink')
      .intercept({
        sample: (sample) => void sample.addMeta({ regions: [region] }).data.fill(7),
      });
    const other = collect(sinkOf(pipeline, 'other'));
    const [changed] = await runAndCollect(pipeline);
    expect([changed.data[0], changed.meta.regions]).toEqual([7, [region]]);
    expect((await other)[0].data[0]).toBeGreaterThan(200);
  });

  test('changes the bytes that a demuxer pulls, but drops none', async () => {
    const file = made('tone.ogg', '-f lavfi -i sine=d=1');
    writeFileSync(
      file,
      readFileSync(file).map((byte) => byte ^ 1),
    );
    const pipeline = open(
      `filesrc name=f location=${quote(file)} ! oggdemux ! vorbisdec ! appsink name=out sync=false`,
    );
    const pad = pipeline.element('f').pad('src');
    const stop = pad.intercept({ sample: ({ data }) => data.map((byte) => byte ^ 1) });
    expect(bytesOf(await runAndCollect(pipeline)).length / 4 / 44_100).toBeCloseTo(1);
    stop();
    pad.intercept({ sample: () => 'drop' });
    await expect(pipeline.run()).toFailWith('core/failed', /pulled from/);
  });

  test('drops events, but none that data needs', async () => {
    const { pipeline, pad } = gated(2, `${FRAMES(2)} ! taginject tags=title=x`);
    const passed: string[] = [];
    pad.intercept({ event: ({ type }) => (type === 'tag' ? 'drop' : undefined) });
    pad.peer!.observeEvents(({ type }) => passed.push(type));
    await runAndCollect(pipeline);
    expect(passed).toEqual(['stream-start', 'caps', 'segment', 'eos']);
    pad.intercept({ event: () => 'drop' });
    await expect(pipeline.run()).toFailWith('core/failed', /stream-start event cannot be dropped/);
  });

  test.each([
    ['throws', () => Promise.reject(new Error('no')), /threw: no/],
    ['returns a frame of another size', () => Buffer.alloc(3), /4×4 GRAY8/],
    ['misspells drop', () => 'Drop', /"drop"/],
  ])('a listener that %s fails the run, and lets nothing pass', async (_, sample, message) => {
    const { pipeline, pad } = gated();
    let passed = 0;
    pad.intercept({ sample });
    pad.peer!.observe(() => passed++);
    await expect(pipeline.run()).toFailWith('core/failed', message);
    expect(passed).toBe(0);
  });

  test('a listener that never ends holds up neither a seek nor a stop, and keeps its sample', async () => {
    const { pipeline, pad } = gated(-1);
    const held = [];
    await pipeline.play();
    const stop = pad.intercept({
      sample: (sample) => (held.push(sample), new Promise<void>(() => {})),
    });
    pipeline.seek(1).catch(() => {});
    await until(() => held.length > 0 && held.at(-1).pts === SECOND);
    await pipeline.stop();
    stop();
    expect(held.at(-1).data.length).toBe(16);
  });
});

test('events are seen in both directions, navigation and QoS among them', async () => {
  const pipeline = open('videotestsrc is-live=true ! identity name=i ! fakesink name=k');
  const [all, downstream]: PadEvent[][] = [[], []];
  const [pad, sink] = [pipeline.element('i').pad('src'), pipeline.element('k')];
  await pipeline.play();
  pad.observeEvents((event) => all.push(event), { upstream: true });
  pad.observeEvents((event) => downstream.push(event));
  await sink.sendEvent({
    type: 'navigation',
    event: 'mouse-button-press',
    button: 1,
    x: 3,
    y: 4.5,
  });
  await sink.sendEvent({ type: 'qos', proportion: 2, diff: -0.5, timestamp: 1 });
  const find = (type) => all.find((event) => event.type === type);
  await until(() => find('qos'));
  expect(find('navigation')).toEqual({
    type: 'navigation',
    name: 'application/x-gst-navigation',
    fields: { event: 'mouse-button-press', button: 1, pointer_x: 3, pointer_y: 4.5 },
    upstream: true,
  });
  expect(find('qos')!.fields).toEqual({
    type: 'overflow',
    proportion: 2,
    diff: -SECOND / 2n,
    timestamp: SECOND,
  });
  expect(downstream.filter(({ upstream }) => upstream)).toEqual([]);
});

test('navigationtest draws where the pointer is', async () => {
  const pipeline = open(
    'videotestsrc is-live=true pattern=white ! video/x-raw,format=I420,width=64,height=64 ! navigationtest ! appsink name=out',
  );
  await pipeline.play();
  await sinkOf(pipeline).pull();
  await sinkOf(pipeline).sendEvent({ type: 'navigation', event: 'mouse-move', x: 40, y: 20 });
  let frame;
  for await (frame of sinkOf(pipeline)) if (frame.data[20 * 64 + 40] === 128) break;
  expect(frame.data[60 * 64 + 5]).toBeGreaterThan(200);
});

test('a negative offset brings running time forward', async () => {
  const { pipeline, pad } = gated(2, FRAMES(2).replace('name=s', 'timestamp-offset=60000000000'));
  pad.offset = -60;
  expect(pad.offset).toBe(-60n * SECOND);
  expect((await runAndCollect(pipeline)).map(({ runningTime }) => runningTime)).toEqual([
    0n,
    SECOND / 10n,
  ]);
});
