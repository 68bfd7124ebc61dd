import { writeFileSync } from 'node:fs';

import { make, Pipeline, toSeconds } from 'gst-node';
import { Aggregator, BaseParse, BaseSink, BaseSrc, BaseTransform, PushSrc } from 'gst-node/base';
import { quote } from 'gst-node/launch';

import {
  bytesOf,
  nextMessage,
  open,
  runAndCollect,
  sinkOf,
  sourceOf,
  tempFile,
  track,
} from '../../support';
import { named, OUT } from './support';

const GRAY = 'videotestsrc num-buffers=4 pattern=white ! video/x-raw,format=GRAY8,width=8,height=2';

describe('a transform', () => {
  test('maps caps and sizes, and its methods may be async', async () => {
    const seen = [];
    const name = named(
      class extends BaseTransform {
        static sinkCaps = 'video/x-raw,format=GRAY8';
        static srcCaps = 'text/x-raw,lines=[1,9]';
        transformCaps(direction) {
          return direction === 'sink' ? 'text/x-raw,lines=[2,9]' : 'video/x-raw';
        }
        async fixateCaps() {
          return 'text/x-raw,lines=5';
        }
        async transformSize(_, caps, size) {
          return size * 2;
        }
        async setCaps(input, output) {
          seen.push(input.fields.width, output.fields.lines);
        }
        async transform(input, output) {
          await null;
          seen.push(output.data.length);
          return output.data.write(`frame of ${input.data.length}`);
        }
      },
    );
    const samples = await runAndCollect(open(`${GRAY} ! ${name} ! ${OUT}`));
    expect([String(samples[3].data), samples[3].pts, seen.slice(0, 3)]).toEqual([
      'frame of 16',
      100_000_000n,
      [8, 5, 32],
    ]);
  });

  test('can drop buffers or pass them through, and its views of them are detached afterwards', async () => {
    const lent = [];
    const name = named(
      class extends BaseTransform {
        transformInPlace({ data }) {
          if (lent.push(data.fill(1)) === 1) return 'drop';
          this.passthrough = true;
        }
      },
    );
    const samples = await runAndCollect(open(`${GRAY} ! ${name} ! ${OUT}`));
    const firstBytes = samples.map(({ data }) => data[0]);
    expect(firstBytes).toHaveLength(3);
    expect(firstBytes[0]).toBe(1);
    expect(firstBytes.slice(1)).not.toContain(1);
    expect(lent.map(({ length }) => length)).toEqual([0, 0]);
  });

  test.each([false, true])('keeps the gap flag only if it is gapAware (%p)', async (gapAware) => {
    const pipeline = open(
      `appsrc name=in caps=a/b ! ${named(
        class extends BaseTransform {
          transform() {}
        },
      )} name=t ! ${OUT}`,
    );
    pipeline.element('t').gapAware = gapAware;
    const collecting = runAndCollect(pipeline);
    await sourceOf(pipeline).push(Buffer.of(1), { flags: ['gap'] });
    sourceOf(pipeline).end();
    const { flags } = (await collecting)[0];
    if (gapAware) expect(flags).toContain('gap');
    else expect(flags).not.toContain('gap');
  });

  test('can have its formats negotiated again', async () => {
    const name = named(
      class extends BaseTransform {
        turn = 1;
        transformCaps(direction) {
          return direction === 'sink' ? `a/b,turn=${this.turn}` : 'ANY';
        }
        transformInPlace() {
          if (this.turn++ === 1) this.reconfigure();
          this.turn = 2;
        }
      },
    );
    const samples = await runAndCollect(open(`${GRAY} ! ${name} ! ${OUT}`));
    expect(samples.map(({ caps }) => caps.fields.turn)).toEqual([1, 2, 2, 2]);
  });

  test('is called synchronously during link(), which throws if the method does', () => {
    const name = named(
      class extends BaseTransform {
        fault;
        transformCaps() {
          if (this.fault) throw this.fault;
          return 'audio/x-raw';
        }
      },
    );
    const [source, filter, video] = [make('audiotestsrc'), make(name), make('videoconvert')];
    track(new Pipeline()).add(source, filter, video);
    expect(() => source.link(filter).link(video)).toThrow(/format/);
    filter.fault = 'oops';
    expect(() => filter.pad('src').queryCaps()).toThrow(expect.objectContaining({ cause: 'oops' }));
  });

  test('sees events, and can drop one', async () => {
    const seen = [];
    const name = named(
      class extends BaseTransform {
        event({ type }, pad) {
          seen.push(`${pad.name} ${type}`);
          return false;
        }
      },
    );
    const pipeline = open(`${GRAY} ! taginject tags="title=x" ! ${name} ! ${OUT}`);
    const passed = [];
    sinkOf(pipeline)
      .pad('sink')
      .observeEvents(({ type }) => passed.push(type));
    await pipeline.pause();
    await pipeline.stop();
    expect(seen).toEqual(expect.arrayContaining(['sink caps', 'sink tag']));
    expect(passed).toEqual(['stream-start', 'caps', 'segment']);
  });
});

describe('a source', () => {
  test.each(['', 'do-timestamp=true'])(
    'gives the offsets of the bytes that it pushes %s',
    async (setting) => {
      const name = named(
        class extends PushSrc {
          format = 'bytes';
          *create() {
            for (const size of [8, 3, 5]) yield Buffer.alloc(size);
          }
        },
      );
      const pipeline = open(`${name} ${setting} ! identity name=e silent=false ! fakesink`);
      const element = pipeline.element('e');
      const offsets = [];
      element.set('signal-handoffs', true).on('handoff', () => {
        offsets.push(
          /offset: (\d+), offset_end: +(\d+)/.exec(element.get('last-message'))?.slice(1).join('-'),
        );
      });
      await pipeline.run();
      await pipeline.run();
      expect(offsets).toEqual(['0-8', '8-11', '11-16', '0-8', '8-11', '11-16']);
    },
  );

  test('chooses its caps, and is asked for blocks', async () => {
    const name = named(
      class extends BaseSrc {
        getCaps() {
          return 'a/b,n=[1,9]';
        }
        fixate() {
          return 'a/b,n=7';
        }
        create(offset, size) {
          return offset < 6 ? Buffer.from(`${offset}+${size}`) : null;
        }
      },
    );
    const samples = await runAndCollect(open(`${name} blocksize=3 ! ${OUT}`));
    expect([String(bytesOf(samples)), samples[0].caps.fields.n]).toEqual(['0+33+3', 7]);
  });

  test('timestamps its buffers when live, reports its latency, and can be finished', async () => {
    const ends = [];
    const name = named(
      class extends PushSrc {
        constructor() {
          super();
          this.live = true;
          this.setLatency(0.02);
        }
        async *create() {
          try {
            yield Buffer.of(1);
            await new Promise((resolve) => this.signal.addEventListener('abort', resolve));
          } finally {
            ends.push('closed');
          }
        }
      },
    );
    const pipeline = open(`${name} name=in do-timestamp=true ! appsink name=out`);
    await pipeline.play();
    const { pts } = await sinkOf(pipeline).pull();
    expect(pts).not.toBeNull();
    expect(toSeconds(pipeline.position)).toBeGreaterThanOrEqual(toSeconds(pts) - 0.02);
    await expect(() => (pipeline.element('in').live = false)).toFailWith('state');
    await pipeline.finish();
    expect(ends).toEqual(['closed']);
  });
});

test('a sink is started, prerolled, synced and stopped, each time', async () => {
  const calls = [];
  const name = named(
    class extends BaseSink {
      async start() {
        calls.push('start');
      }
      setCaps(caps) {
        calls.push(caps.name);
      }
      preroll({ pts }) {
        calls.push(`preroll ${pts}`);
      }
      render({ pts }) {
        calls.push(pipeline.position >= pts ? 'on time' : 'early');
      }
      async stop() {
        calls.push('stop');
      }
    },
  );
  const pipeline = open(`${GRAY} ! ${name} name=s`);
  await pipeline.pause();
  expect(pipeline.element('s').get('last-sample').data).toHaveLength(16);
  await pipeline.run();
  await pipeline.run();
  const once = ['start', 'video/x-raw', 'preroll 0', ...Array(4).fill('on time'), 'stop'];
  expect(calls).toEqual([...once, ...once]);
});

test('a parser is told of lost sync and draining, reports a duration, and seeks by its index', async () => {
  const contexts = [];
  const name = named(
    class extends BaseParse {
      start() {
        this.setSrcCaps('a/b');
        this.setDuration(10);
        this.setAverageBitrate(8);
        this.addIndexEntry(7, 3);
      }
      handleFrame({ data }, context) {
        contexts.push(context);
        if (data[0] === 0x2e) return { skip: 1 };
        return data.length < 2
          ? 'need-more'
          : { size: 2, pts: data[1] - 0x30, duration: 1, drop: data[0] === 0x78 };
      }
    },
  );
  const path = tempFile('frames');
  writeFileSync(path, 'a0.b1x2d3e4f');
  const pipeline = open(`filesrc location=${quote(path)} ! ${name} ! ${OUT}`);
  expect(String(bytesOf(await runAndCollect(pipeline)))).toBe('a0b1d3e4');
  expect(contexts.find(({ offset }) => offset === 3)).toMatchObject({ lostSync: true });
  expect(contexts.at(-1)).toMatchObject({ draining: true });
  await pipeline.seek(3, { accurate: true });
  expect(pipeline.duration).toBe(10_000_000_000n);
  expect(String(bytesOf(await runAndCollect(pipeline)))).toBe('d3e4');
});

describe('an aggregator', () => {
  test('does not wait for a live input that is late', async () => {
    const name = named(
      class extends Aggregator {
        aggregate(inputs, timeout) {
          const has = inputs.map((input) => input.peek() !== null && input.drop());
          return { data: Buffer.from(`${timeout} ${has[1]}`), duration: 0.02 };
        }
      },
    );
    const pipeline = open(
      `${name} name=m ! ${OUT} audiotestsrc is-live=true ! m.sink_0 appsrc is-live=true format=time min-latency=0 max-latency=1000000000 ! m.sink_1`,
    );
    await pipeline.play();
    const samples = [await sinkOf(pipeline).pull(), await sinkOf(pipeline).pull()];
    expect(samples.map(({ data, pts }) => [String(data), pts])).toEqual([
      ['true false', 0n],
      ['true false', 20_000_000n],
    ]);
  });

  test('clips audio to the segment, and its inputs are valid for one call only', async () => {
    let stale;
    const name = named(
      class extends Aggregator {
        start() {
          this.clipping = true;
        }
        aggregate([input]) {
          return (stale = input).pop();
        }
      },
    );
    const source = named(
      class extends PushSrc {
        static caps = 'audio/x-raw,format=U8,rate=10,channels=1,layout=interleaved';
        isSeekable() {
          return true;
        }
        *create() {
          yield { data: Buffer.from('0123456789'), pts: 0, duration: 1 };
        }
        doSeek() {}
      },
    );
    const pipeline = open(`${source} ! ${name} ! ${OUT}`);
    await pipeline.seek(0.3, { stop: 0.7 });
    expect(String(bytesOf(await runAndCollect(pipeline)))).toBe('3456');
    await expect(() => stale.peek()).toFailWith('closed');
  });
});

test('an element posts messages', async () => {
  const pipeline = open(
    `fakesrc ! ${named(
      class extends BaseSink {
        start() {
          this.postMessage('hello', { n: 1 });
        }
      },
    )} name=s`,
  );
  const [{ name, fields, source }] = await Promise.all([
    nextMessage(pipeline, 'element'),
    pipeline.pause(),
  ]);
  expect([name, fields, source]).toEqual(['hello', { n: 1 }, pipeline.element('s')]);
});
