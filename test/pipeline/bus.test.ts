import { collect, nextMessage, open, sourceOf, until } from '../support';

test('a loop gets every message, with its source, and ends with the pipeline', async () => {
  const pipeline = open('fakesrc num-buffers=1 ! fakesink');
  const [messages] = await Promise.all([collect(pipeline.bus), pipeline.run()]);
  const own = messages.filter(({ source }) => source === pipeline);
  const story = own.flatMap((m) =>
    m.type === 'state-changed' ? m.newState : m.type === 'eos' ? m.type : [],
  );
  expect(story.join(' ')).toBe('ready paused playing eos paused ready null');
});

test('a loop can be left, or aborted', async () => {
  const pipeline = open('fakesrc ! fakesink');
  const controller = new AbortController();
  const aborted = collect(pipeline.bus.messages({ signal: controller.signal }));
  void pipeline.play();
  for await (const { type } of pipeline.bus) if (type === 'async-done') break;
  controller.abort('enough');
  await expect(aborted).rejects.toBe('enough');
  await pipeline.play();
});

test('a loop that is not read is cut off, not left to grow', async () => {
  const pipeline = open(`audiotestsrc num-buffers=70 samplesperbuffer=1000
    ! audio/x-raw,rate=1000 ! level interval=1000000 ! fakesink`);
  const messages = pipeline.bus.messages();
  await pipeline.run();
  await expect(collect(messages)).toFailWith('limit');
});

test('tags are plain data', async () => {
  const pipeline = open(`audiotestsrc num-buffers=1
    ! taginject name=tagger ! fakesink`);
  pipeline.element('tagger').set('tags', 'title="Étude",artist={a,b},track-number=3');
  const tags = {};
  pipeline.bus.on('tag', (message) => Object.assign(tags, message.tags));
  await pipeline.run();
  expect(tags).toMatchObject({ title: 'Étude', artist: ['a', 'b'], 'track-number': 3 });
});

test('level reports the power of a sine', async () => {
  const pipeline = open(
    'audiotestsrc num-buffers=10 freq=1000 volume=0.5 ! level name=meter ! fakesink',
  );
  const [{ source, name, fields }] = await Promise.all([
    nextMessage(pipeline, 'element'),
    pipeline.run(),
  ]);
  expect([source, name]).toEqual([pipeline.element('meter'), 'level']);
  expect(fields.duration).toBe(100_000_000n);
  expect(fields.rms[0]).toBeCloseTo(20 * Math.log10(0.5 / Math.SQRT2), 2);
});

test('spectrum finds its frequency', async () => {
  const pipeline = open(`audiotestsrc num-buffers=5 freq=1000 ! audio/x-raw,rate=8000
    ! spectrum bands=17 ! fakesink`);
  const [{ fields }] = await Promise.all([nextMessage(pipeline, 'element'), pipeline.run()]);
  expect(fields.magnitude.indexOf(Math.max(...fields.magnitude))).toBe(1000 / (4000 / 16));
});

test('a listener gets the very error that run() rejects with', async () => {
  const pipeline = open('fakesrc ! identity error-after=1 ! fakesink');
  const [message, error] = await Promise.all([
    nextMessage(pipeline, 'error'),
    pipeline.run().catch((e) => e),
  ]);
  expect(message.error).toBe(error);
});

test('a listener that throws at the very end still fails the run', async () => {
  const pipeline = open('fakesrc num-buffers=1 ! fakesink');
  pipeline.bus.on('eos', () => JSON.parse('{'));
  await expect(pipeline.run()).toFailWith('core/failed', /listener to eos/);
});

test('off() removes a listener, and an unknown type is refused', async () => {
  const pipeline = open('fakesrc num-buffers=1 ! fakesink');
  const listener = jest.fn();
  pipeline.bus.on('eos', listener).on('eos', listener).off('eos', listener);
  await pipeline.run();
  expect(listener).toHaveBeenCalledTimes(1);
  expect(() => pipeline.bus.on('eror', listener)).toThrow(/Did you mean "error"/);
});

describe('is acted on', () => {
  test('buffering holds playback until the queue is full', async () => {
    const pipeline = open(`appsrc name=in ! queue2 use-buffering=true max-size-buffers=0
      max-size-bytes=10000 use-rate-estimate=false ! fakesink name=out`);
    const percents = [];
    pipeline.bus.on('buffering', ({ percent }) => percents.push(percent));
    await pipeline.element('out').pad('sink').block();
    await pipeline.play();
    await sourceOf(pipeline).push(Buffer.alloc(1000));
    await sourceOf(pipeline).push(Buffer.alloc(1000));
    await until(() => percents.some((percent) => percent > 0));
    await pipeline.play();
    expect(pipeline.state).toBe('paused');
    await sourceOf(pipeline).push(Buffer.alloc(10_000));
    await until(() => pipeline.state === 'playing');
    expect(percents.at(-1)).toBe(100);
  });

  test('latency is shared out again', async () => {
    const pipeline = open('audiotestsrc is-live=true ! audiomixer name=mix ! fakesink sync=true');
    await Promise.all([nextMessage(pipeline, 'async-done'), pipeline.play()]);
    let recalculations = 0;
    pipeline.on('do-latency', () => void recalculations++);
    const before = recalculations;
    pipeline.element('mix').set('latency', 50_000_000);
    await until(() => recalculations > before);
    expect(pipeline.state).toBe('playing');
  });

  test('a lost clock is replaced, by way of a pause', async () => {
    const pipeline = open(`audiotestsrc is-live=true ! fakesink
      appsrc is-live=true ! rtpjitterbuffer name=giver ! fakesink async=false`);
    await Promise.all([nextMessage(pipeline, 'async-done'), pipeline.play()]);
    const states = [];
    pipeline.bus.once('clock-lost', () =>
      pipeline.bus.on('state-changed', (m) => m.source === pipeline && states.push(m.newState)),
    );
    await pipeline.remove(pipeline.element('giver'));
    await until(() => states.includes('paused') && states.at(-1) === 'playing');
    expect(states.slice(-2)).toEqual(['paused', 'playing']);
  });
});
