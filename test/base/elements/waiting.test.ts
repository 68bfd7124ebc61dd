// A streaming thread waits for JS, and must always be released.
import fc from 'fast-check';
import { liveObjects } from 'gst-node';
import { Aggregator, BaseParse, BaseSink, BaseSrc, BaseTransform, PushSrc } from 'gst-node/base';

import { open, reportOf, runScript, until } from '../../support';
import { named, never } from './support';

const TONE = 'audiotestsrc samplesperbuffer=64';

/** A class whose `method` does `work`, a pipeline around it, and what the method gives if all is well. */
const KINDS = [
  ['create', BaseSrc, (x) => `${x} ! fakesink`, () => Buffer.of(1)],
  ['create', PushSrc, (x) => `${x} ! fakesink`, () => Buffer.of(1)],
  ['transformInPlace', BaseTransform, (x) => `${TONE} ! ${x} ! fakesink`, () => {}],
  ['transform', BaseTransform, (x) => `${TONE} ! ${x} ! fakesink`, () => {}],
  ['render', BaseSink, (x) => `${TONE} ! ${x} sync=false`, () => {}],
  [
    'handleFrame',
    BaseParse,
    (x) => `${TONE} ! ${x} ! fakesink`,
    ({ data }) => ({ size: data.length }),
  ],
  ['aggregate', Aggregator, (x) => `${TONE} ! ${x} ! fakesink`, ([input]) => input.pop()],
].map(([method, Base, around, usual]) => {
  const build = (work) => {
    const Class = class extends Base {
      constructor() {
        super();
        if ('format' in this) this.format = 'time';
      }
      isSeekable() {
        return true;
      }
      doSeek() {}
      [method](...args) {
        return work(() => usual(...args), ...args);
      }
    };
    return open(around(`${named(Class)} name=x`));
  };
  return { title: `${Base.name}.${method}`, build };
});

describe.each(KINDS)('$title', ({ build }) => {
  /** Plays until the fifth call, whose promise is settled only by `settle`. */
  async function stuck() {
    const state = { calls: 0, lent: undefined, pipeline: undefined };
    state.pipeline = build((usual, first) => {
      if (++state.calls !== 5) return usual();
      state.lent = (first?.[0]?.peek?.() ?? first)?.data;
      state.bytes = state.lent && Buffer.from(state.lent);
      return new Promise((resolve) => (state.settle = resolve));
    });
    await state.pipeline.play();
    await until(() => state.calls === 5);
    return state;
  }

  async function expectLentUntilSettled({ lent, bytes, settle }) {
    expect(lent).toEqual(bytes);
    settle();
    await new Promise(setImmediate);
    expect(lent?.length ?? 0).toBe(0);
  }

  test('can be queried while it waits, is released by stop(), and keeps its memory', async () => {
    const state = await stuck();
    const { pipeline } = state;
    const element = pipeline.element('x');
    const { signal } = element;
    for (const { name, readable } of element.properties()) if (readable) element.get(name);
    expect([pipeline.position, pipeline.duration, pipeline.state].at(-1)).toBe('playing');
    await pipeline.stop();
    expect(signal.aborted).toBe(true);
    expect(element.signal.aborted).toBe(true);
    await pipeline.close();
    await expectLentUntilSettled(state);
  });

  test('is released by a seek, and continues', async () => {
    const state = await stuck();
    await state.pipeline.seek(1);
    await until(() => state.calls > 10);
    await expectLentUntilSettled(state);
  });

  test('is released by an abort', async () => {
    const controller = new AbortController();
    const pipeline = build(() => (controller.abort('enough'), never()));
    await expect(pipeline.run({ signal: controller.signal })).rejects.toBe('enough');
  });

  test.each([
    [
      'throw',
      (cause) => {
        throw cause;
      },
    ],
    ['rejection', (cause) => Promise.reject(cause)],
  ])('fails the run with its %s as the cause', async (_, fail) => {
    const cause = new Error('broken');
    const pipeline = build(() => fail(cause));
    const message = new Promise((resolve) => pipeline.bus.once('error', resolve));
    const error = await pipeline.run().catch((thrown) => thrown);
    expect([error.code, error.element]).toEqual(['core/failed', 'x']);
    expect(error.cause).toBe(cause);
    expect((await message).error).toBe(error);
  });
});

test('an invalid result from a method gives an error that explains it', async () => {
  await expect(KINDS[1].build(() => 42).run()).toFailWith(
    'core/failed',
    /create\(\) failed: Expected bytes/,
  );
  await expect(KINDS[5].build(() => ({ size: 1e6 })).run()).toFailWith('core/failed', /for size/);
});

describe.each(['start', 'setCaps', 'event', 'stop'])('%s', (method) => {
  const build = (work) =>
    open(
      `${TONE} num-buffers=1 ! ${named(
        class extends BaseTransform {
          [method]() {
            return work();
          }
        },
      )} ! fakesink`,
    );

  test('that throws fails the run', async () => {
    await expect(build(() => Promise.reject('no')).run()).rejects.toMatchObject({ cause: 'no' });
  });

  test('that never settles does not keep the pipeline from stopping', async () => {
    let isCalled = false;
    const pipeline = build(() => ((isCalled = true), never()));
    const running = pipeline.run().catch(() => {});
    await until(() => isCalled);
    await Promise.all([pipeline.stop(), running]);
    expect(pipeline.state).toBe('null');
  });
});

test('a method can stop its own pipeline', async () => {
  const pipeline = KINDS[2].build(() => pipeline.stop());
  await pipeline.run();
  expect(pipeline.state).toBe('null');
});

test('500 cycles of play, seek and stop neither hang nor leak', async () => {
  let calls = 0;
  // The method returns at once, or later, or sometimes never.
  const vary = (value) =>
    ++calls % 101 === 0 && isPrerolled ? never() : calls % 3 ? value : Promise.resolve(value);
  let isPrerolled = false;
  const source = named(
    class extends PushSrc {
      isSeekable() {
        return true;
      }
      doSeek() {}
      create() {
        return vary(Buffer.alloc(64));
      }
    },
  );
  const filter = named(
    class extends BaseTransform {
      transformInPlace({ data }) {
        data[0] = 1;
        return vary(undefined);
      }
    },
  );
  const before = liveObjects();
  const pipeline = open(`${source} ! queue max-size-buffers=2 ! ${filter} ! fakesink`);
  const actions = [() => pipeline.play(), () => pipeline.seek(1), () => pipeline.stop()];
  for (const action of fc.sample(fc.constantFrom(...actions), { seed: 6, numRuns: 1500 })) {
    isPrerolled = false;
    await action();
    isPrerolled = pipeline.state === 'playing';
    const enough = calls + (calls % 7);
    for (let turn = 0; isPrerolled && calls < enough && turn < 50; turn++)
      await new Promise(setImmediate);
  }
  await pipeline.close();
  expect(calls).toBeGreaterThan(1500);
  const leaked = Object.entries(liveObjects())
    .map(([kind, after]) => ({ kind, before: before[kind], after }))
    .filter((counts) => !(counts.after <= counts.before));
  expect(leaked).toEqual([]);
}, 120_000);

describe('in a process of its own', () => {
  test.each(['exit', 'terminate'])('%s ends a stream that is waiting for JS', async (how) => {
    expect(await runScript('elements', how)).toEqual({ status: 0, stdout: 'ended\n', stderr: '' });
  });

  test('each thread has its own class for a name, and none for a name that only another thread registered', async () => {
    expect(await reportOf('elements', 'threads')).toEqual([1, 2, 'no-such-element', 'state', 3]);
  });

  test('memory stays flat over 100,000 buffers', async () => {
    expect(await reportOf('elements', 'memory')).toBeLessThan(20);
  }, 180_000);
});
