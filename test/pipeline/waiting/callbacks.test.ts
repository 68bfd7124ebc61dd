// Slow listeners and methods are waited for, and the wait for a stuck one ends only for a specific reason.
import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';

import { Bin, make } from 'gst-node';
import { BaseSink, BaseTransform } from 'gst-node/base';
import { quote } from 'gst-node/launch';

import {
  collect,
  exceptOnWindows,
  makeClip,
  reference,
  reportOf,
  sinkOf,
  sourceOf,
  until,
} from '../../support';
import { concurrently, never, sleep, SLOW_MS, withMethod } from './support';

const VIDEO = 'videotestsrc num-buffers=60 ! video/x-raw,width=16,height=16';

describe('slow code is waited for', () => {
  for (const call of ['play', 'pause', 'seek', 'finish']) {
    const callOn = (pipeline) => pipeline[call](...(call === 'seek' ? [1] : []));

    concurrently(`start(), by ${call}() from elsewhere`, async (open) => {
      let isStarted = false;
      const slow = withMethod(
        BaseTransform,
        'start',
        async () => (isStarted = await sleep(SLOW_MS, true)),
      );
      const pipeline = open(`${VIDEO} ! ${slow} ! fakesink`);
      const playing = pipeline.play();
      await sleep(50);
      await Promise.all([playing, callOn(pipeline)]);
      expect(isStarted).toBe(true);
    });

    if (call === 'seek') continue;
    concurrently(`a listener, by ${call}() from elsewhere`, async (open) => {
      const pipeline = open(`${VIDEO} ! identity name=gate ! fakesink`);
      const order = [];
      pipeline.element('gate').on('handoff', async () => {
        if (order.push('begun') === 1) order.push(await sleep(SLOW_MS, 'ended'));
      });
      const playing = pipeline.play();
      await until(() => order.length > 0);
      await Promise.all([playing, callOn(pipeline)]);
      expect(order.slice(0, 2)).toEqual(['begun', 'ended']);
    });
  }

  concurrently('work at the end of the stream, by finish()', async (open) => {
    let isUploaded = false;
    const upload = withMethod(BaseSink, 'event', async ({ type }) => {
      if (type === 'eos') isUploaded = await sleep(SLOW_MS, true);
    });
    const pipeline = open(`appsrc name=in ! ${upload} sync=false`);
    await pipeline.play();
    await sourceOf(pipeline).push(Buffer.alloc(1));
    sourceOf(pipeline).end();
    await sleep(50);
    await pipeline.finish();
    expect(isUploaded).toBe(true);
  });

  concurrently('stop(), at the end of a run', async (open) => {
    let isStopped = false;
    const slow = withMethod(BaseSink, 'stop', async () => (isStopped = await sleep(4500, true)));
    await open(`${VIDEO} ! ${slow} sync=false`).run();
    expect(isStopped).toBe(true);
  });

  concurrently('stop(), by the removal of its element', async (open) => {
    let isStopped = false;
    const slow = withMethod(
      BaseTransform,
      'stop',
      async () => (isStopped = await sleep(600, true)),
    );
    const pipeline = open(`appsrc ! ${slow} name=x ! fakesink`);
    await pipeline.play();
    await pipeline.remove(pipeline.element('x'));
    expect(isStopped).toBe(true);
  });

  concurrently('a method that waits for room in an appsrc on another branch', async (open) => {
    const relay = withMethod(BaseSink, 'render', ({ data }) => sourceOf(pipeline).push(data));
    const pipeline = open(`fakesrc num-buffers=6 sizetype=fixed sizemax=8 ! ${relay} async=false
      appsrc name=in max-bytes=8 ! appsink name=out max-buffers=1 async=false`);
    await pipeline.play();
    await sleep(SLOW_MS);
    for (let count = 0; count < 6; count++)
      expect((await sinkOf(pipeline).pull()).data).toHaveLength(8);
  });
});

describe('stuck code is cut short', () => {
  concurrently('by the timeout of finish(), which says what it waited for', async (open) => {
    const stuck = withMethod(BaseSink, 'event', ({ type }) =>
      type === 'eos' ? never() : undefined,
    );
    const pipeline = open(`videotestsrc is-live=true ! ${stuck} name=x`);
    await pipeline.play();
    await expect(pipeline.finish({ timeoutMs: 1500 })).toFailWith(
      'timeout',
      /x waits for one of your/,
    );
  });

  concurrently('by the flush of a seek', async (open) => {
    const pipeline = open('videotestsrc ! identity name=gate ! appsink name=out sync=false');
    await pipeline.play();
    const reading = collect(sinkOf(pipeline).samples({ borrow: true }));
    await new Promise((resolve) =>
      pipeline.element('gate').once('handoff', () => (resolve(null), never())),
    );
    await pipeline.seek(1000);
    expect(pipeline.position).toBeGreaterThanOrEqual(1000_000_000_000n);
    await Promise.all([pipeline.stop(), reading]);
  });

  for (const method of ['start', 'render']) {
    concurrently(`by its own wait in ${method}(), with an error that says so`, async (open) => {
      const own = withMethod(BaseSink, method, () => pipeline.pause());
      const pipeline = open(`${VIDEO} ! ${own} sync=false`);
      const error = new Promise((resolve) => pipeline.bus.once('error', resolve));
      pipeline.play().catch(() => {});
      expect((await error).error.message).toMatch(`${method}(): it waits for its own pipeline`);
    });
  }

  concurrently('by its own wait after an await', async (open) => {
    const pipeline = open(`${VIDEO} ! identity name=gate ! fakesink`);
    await new Promise((resolve) => {
      pipeline
        .element('gate')
        .once('handoff', () => sleep(10).then(() => pipeline.play().then(resolve)));
      void pipeline.pause();
    });
    expect(pipeline.state).toBe('playing');
  });

  concurrently('in need-data, by its own push and by the end of the stream', async (open) => {
    const pipeline = open('appsrc name=in max-bytes=4 ! appsink name=out');
    const source = sourceOf(pipeline);
    let pushed = 0;
    source.once('need-data', async () => {
      for (; pushed < 20; pushed++) await source.push(Buffer.alloc(4, pushed));
      source.on('need-data', never);
    });
    await pipeline.play();
    const samples = collect(sinkOf(pipeline));
    await until(() => pushed === 20);
    await source.push(Buffer.alloc(4, 20));
    await pipeline.finish();
    expect((await samples).map(({ data }) => data[0])).toEqual([...Array(21).keys()]);
  });
});

concurrently(
  'a link that a listener tries after stop() throws, and does not fail the run',
  async (open) => {
    const pipeline = open(
      `filesrc location=${quote(makeClip())} ! decodebin name=d  fakesink name=out`,
    );
    let failure;
    pipeline.element('d').once('pad-added', async (pad) => {
      await pipeline.stop();
      try {
        pad.link(pipeline.element('out').pad('sink'));
      } catch (error) {
        throw (failure = error);
      }
    });
    await pipeline.run();
    await until(() => failure);
    await sleep(10);
    expect(failure.code).toBe('link');
  },
);

concurrently(
  'the removal of a slow branch with a full queue leaves the other playing',
  async (open) => {
    const pipeline = open(
      'videotestsrc ! video/x-raw,width=16,height=16 ! tee name=t ! appsink name=out sync=false',
    );
    await pipeline.play();
    for (let round = 0; round < 20; round++) {
      const branch = Bin.parse(
        'queue max-size-buffers=1 ! identity name=gate ! fakesink async=false',
      );
      branch.element('gate').on('handoff', never);
      pipeline.add(branch);
      await branch.syncState();
      pipeline.element('t').link(branch);
      const isHeld = () =>
        pipeline
          .diagnose()
          .elements.find(({ name }) => name === 't')
          .on[0]?.startsWith('queue');
      while (!isHeld()) if (!sinkOf(pipeline).action('pull-sample')) await sleep(1);
      await pipeline.remove(branch);
      for (let count = 0; count < 300; count++)
        await sinkOf(pipeline).pull({ signal: AbortSignal.timeout(5000) });
    }
    expect(pipeline.element('t').pads).toHaveLength(2);
  },
);

concurrently('a listener to have-type can start what it adds', async (open) => {
  const file = reference(
    'audiotestsrc num-buffers=5 samplesperbuffer=100 ! audio/x-raw,format=U8 ! wavenc',
  );
  const pipeline = open('filesrc location=$file ! typefind name=t', { file });
  let samples;
  pipeline.element('t').on('have-type', async () => {
    const [parser, sink] = [make('wavparse'), make('appsink', { sync: false })];
    pipeline.add(parser, sink).element('t').link(parser).link(sink);
    await sink.syncState();
    await parser.syncState();
    samples = collect(sink);
  });
  await pipeline.run();
  expect(Buffer.concat((await samples).map(({ data }) => data))).toHaveLength(500);
});

concurrently("Node's own threads can keep using borrowed memory after a stop", async (open) => {
  let work;
  const zip = withMethod(BaseSink, 'render', ({ data }) => {
    work ??= Promise.all([Buffer.from(data), promisify(gzip)(data)]);
    return work;
  });
  const pipeline = open(
    `videotestsrc pattern=snow ! video/x-raw,format=RGB,width=1280,height=720 ! ${zip}`,
  );
  await pipeline.play();
  await until(() => work);
  await pipeline.close();
  const [frame, zipped] = await work;
  expect(gunzipSync(zipped)).toEqualBytes(frame);
});

concurrently('a stop sends no flush to the pipeline behind a proxysink', async (open) => {
  const from = open('videotestsrc name=v is-live=true ! queue ! proxysink name=p');
  const to = open('proxysrc name=p ! appsink name=out sync=false async=false');
  to.element('p').set('proxysink', from.element('p'));
  const events = [];
  sinkOf(to)
    .pad('sink')
    .observeEvents(({ type }) => events.push(type));
  await Promise.all([to.play(), from.play()]);
  await sinkOf(to).pull();
  // A blocked pad is what makes a stop flush.
  const hold = await from.element('v').pad('src').block();
  await from.stop();
  hold.release();
  await from.play();
  for (let count = 0; count < 10; count++) await sinkOf(to).pull();
  expect(events).not.toContain('flush-start');
});

describe('in a process of its own', () => {
  test.concurrent(
    'a long call fails no pipeline, and does not count toward any timeout',
    async () => {
      expect(await reportOf('waiting', 'long-call')).toBe('finished');
    },
  );

  exceptOnWindows('it needs a FIFO', test.concurrent)(
    'a stop gives up on a plugin that is stuck, and the process can end',
    async () => {
      expect(await reportOf('waiting', 'wedged')).toEqual({
        stop: expect.stringMatching(/^timeout: .* did not stop .* abandoned/),
        play: expect.stringMatching(/^timeout/),
        other: 'ran',
      });
    },
  );

  test.concurrent.each(['loop', 'slow loop', 'pulls', 'pushes', 'abort'])(
    "an error that was caught in %s is not also run()'s unhandled rejection",
    async (how) => {
      expect(await reportOf('waiting', 'caught', how)).toEqual({ caught: 1, unhandled: 0 });
    },
  );

  test.concurrent(
    'an error that no caller can have seen is still an unhandled rejection of run()',
    async () => {
      expect(await reportOf('waiting', 'caught', 'nobody')).toEqual({ caught: 0, unhandled: 1 });
    },
  );
});
