import { readFile } from 'node:fs/promises';

import { Bus, Element, launch, liveObjects, make, Pad, Sample } from 'gst-node';

import {
  exceptOnWindows,
  isPending,
  isWindows,
  open,
  reportOf,
  runScript,
  sinkOf,
  sourceOf,
} from '../support';

test('close() frees the pipeline and all that is in it', async () => {
  const before = liveObjects();
  const pipeline = launch('videotestsrc ! tee name=t ! appsink name=out');
  pipeline
    .element('t')
    .on('pad-added', () => {})
    .pad('sink')
    .observe(() => {});
  await pipeline.play();
  expect(liveObjects()).toMatchObject({ pipelines: 1, elements: expect.any(Number) });
  await Promise.all([pipeline.close(), pipeline.close()]);
  expect(liveObjects()).toEqual(before);
});

test('`await using` closes a pipeline, and `using` frees an element that is in no bin', async () => {
  let pipeline, loose;
  {
    await using scoped = launch('fakesrc name=source ! fakesink');
    using element = make('volume');
    [pipeline, loose] = [scoped, element];
    await scoped.play();
    scoped.element('source')[Symbol.dispose]();
    expect(scoped.element('source').get('num-buffers')).toBe(-1);
  }
  await expect(() => pipeline.elements).toFailWith('closed');
  await expect(() => loose.get('mute')).toFailWith('closed');
});

test('use after close throws', async () => {
  const pipeline = open('appsrc name=in ! appsink name=out');
  const [source, sink] = [sourceOf(pipeline), sinkOf(pipeline)];
  const pad = sink.pad('sink');
  await pipeline.play();
  await pipeline.close();
  const uses = [
    ...['play', 'pause', 'run', 'finish', 'toDot'].map((method) => () => pipeline[method]()),
    () => pipeline.seek(0),
    () => pipeline.position,
    () => pipeline.element('in'),
    () => pipeline.add(make('queue')),
    () => pipeline.bus.on('eos', () => {}),
    () => collectFirst(pipeline.bus),
    () => source.push(Buffer.of(1)),
    () => source.end(),
    () => source.set('is-live', true),
    () => source.on('need-data', () => {}),
    () => source.link(sink),
    () => source.sendEvent('eos'),
    () => sink.pull(),
    () => sink.samples(),
    () => sink.dropped,
    () => sink.properties(),
    () => pad.caps,
    () => pad.block(),
    () => pad.observe(() => {}),
  ];
  const collectFirst = (bus) => bus[Symbol.asyncIterator]().next();
  for (const use of uses) await expect(use).toFailWith('closed');
  expect([sink.name, pipeline.state]).toEqual(['out', 'null']);
});

test('close() rejects pending calls', async () => {
  const pipeline = open('appsrc ! appsink name=out');
  const pending = [pipeline.run(), sinkOf(pipeline).pull()];
  const checks = pending.map((promise) => expect(promise).toFailWith('closed'));
  await Promise.all([pipeline.close(), ...checks]);
});

test.each([Element, Pad, Sample, Bus])('%p cannot be constructed', (Class) => {
  expect(() => new Class()).toThrow(/not from new/);
});

test('32 pipelines waiting on a pull do not delay a file read', async () => {
  const pipelines = Array.from({ length: 32 }, () => open('appsrc name=in ! appsink name=out'));
  await Promise.all(pipelines.map((pipeline) => pipeline.play()));
  const pulls = pipelines.map((pipeline) => sinkOf(pipeline).pull());
  expect(await readFile(__filename, 'utf8')).toContain('do not delay a file read');
  expect(await isPending(Promise.race(pulls))).toBe(true);
  await Promise.all(pipelines.map((pipeline, i) => sourceOf(pipeline).push(Buffer.of(i))));
  expect((await Promise.all(pulls)).map(({ data }) => data[0])).toEqual([...pulls.keys()]);
});

test('500 cycles of play and stop with listeners never hang', async () => {
  const pipeline = open('fakesrc ! queue ! fakesink name=out signal-handoffs=true');
  let onHandoff;
  let stops = 0;
  pipeline.element('out').on('handoff', () => onHandoff());
  pipeline.bus.on('state-changed', ({ source, newState }) => {
    if (source === pipeline && newState === 'null') stops++;
  });
  for (let cycle = 0; cycle < 500; cycle++) {
    const stopInside = [() => void pipeline.stop(), () => pipeline.stop()][cycle % 4];
    onHandoff = stopInside ?? (() => {});
    if (stopInside) {
      await pipeline.run();
    } else {
      const playing = pipeline.play().catch((error) => expect(error.code).toBe('state'));
      // A play() that is stopped in the same turn of the event loop never reaches GStreamer.
      await (cycle % 4 === 2 ? playing : null);
      await Promise.all([pipeline.stop(), playing]);
    }
  }
  expect(stops).toBe(500);
});

describe('the process', () => {
  test.each(['pull-pending', 'listener-waiting', 'in-listener', 'state-change-pending'])(
    'exits at process.exit() with %s',
    async (scene) => {
      expect(await runScript('exits', scene)).toEqual({ status: 7, stdout: '', stderr: '' });
    },
  );

  test.each(['never-started', 'stopped', 'ended', 'failed', 'playing'])(
    'exits by itself, but not early, with a pipeline that is %s',
    async (scene) => {
      expect(await runScript('exits', scene)).toEqual({ status: 0, stdout: 'done\n', stderr: '' });
    },
  );
});

test('workers run pipelines beside the main thread, and can be terminated', async () => {
  expect(await reportOf('workers')).toEqual({
    counts: [2000, 2000, 2000, 2000],
    terminated: 20,
    descriptorsLeft: isWindows ? null : 0,
  });
});

exceptOnWindows('it counts /dev/fd')(
  'pipelines dropped without close() free their objects and file descriptors',
  async () => {
    const { held, left, live, listenerSurvived } = await reportOf('dropped');
    expect(held).toBeGreaterThanOrEqual(50);
    expect(left).toBe(0);
    expect(Object.values(live)).toEqual([0, 0, 0, 0, 0, 0]);
    expect(listenerSurvived).toBe(true);
  },
);

test.each(['idle-consumer', 'slow-sink', 'slow-observer', 'kept-by-nobody'])(
  'memory stays flat: %s',
  async (scene) => {
    const { growthMb, offeredMb } = await reportOf('memory', scene);
    expect(offeredMb).toBeGreaterThan(1000);
    expect(growthMb).toBeLessThan(250);
  },
);
