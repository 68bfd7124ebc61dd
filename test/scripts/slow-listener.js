// Cases of test/pipeline/waiting in which a listener is too slow for its stream, and falls behind.
const { setTimeout: sleep } = require('node:timers/promises');
const { Bin, launch, onLog } = require('gst-node');
const { BaseTransform, registerElement } = require('gst-node/base');
const { work } = require('./work');

/** Each buffer is 10 ms long, and gives one message. */
const meter = (buffers) =>
  `audiotestsrc num-buffers=${buffers} samplesperbuffer=441 ! level interval=10000000`;

const outcomeOf = (promise) =>
  promise.then(
    () => 'done',
    ({ code, message }) => `${code}: ${message}`,
  );

async function until(isDone) {
  while (!isDone()) await sleep(5);
}

const isInOrder = (values) => values.every((value, at) => at === 0 || value > values[at - 1]);

registerElement(
  'pass',
  class extends BaseTransform {
    start() {}
    transformInPlace() {}
    stop() {}
  },
);

/** Runs a pipeline that needs JS for 2,000 messages and samples, and to start and to stop. */
async function runOther() {
  const pipeline = launch(`${meter(2000)} ! appsink name=out sync=false
    audiotestsrc num-buffers=5 ! pass ! fakesink`);
  const counts = { messages: 0, samples: 0 };
  pipeline.bus.on('element', ({ fields }) => fields.duration > 0 && counts.messages++);
  const running = outcomeOf(pipeline.run({ stallTimeoutMs: 3000 }));
  for await (const { data } of pipeline.element('out')) counts.samples += data.length / 882;
  return { outcome: await running, ...counts };
}

/** Each begins to call `listener` for all that a pipeline gives. */
const LISTENERS = {
  bus: (pipeline, listener) => pipeline.bus.on('element', listener),
  observer: (pipeline, listener) => pipeline.element('out').pad('sink').observe(listener),
  log: (_, listener) => onLog('basesrc:debug', listener),
  async loop(pipeline, listener) {
    for await (const sample of pipeline.element('out')) listener(sample);
  },
};

/** An endless pipeline with a slow listener of that kind, once that is behind. */
async function fallBehind(kind, ms = 5) {
  const sink = kind === 'loop' ? 'appsink' : 'fakesink';
  const slow = {
    pipeline: launch(`${meter(-1)} name=meter ! ${sink} name=out sync=false`),
    calls: 0,
  };
  await slow.pipeline.play();
  slow.observer = LISTENERS[kind](slow.pipeline, () => (work(ms), slow.calls++));
  await until(() => slow.calls > 50);
  return slow;
}

const ENDINGS = {
  stop: (pipeline) => pipeline.stop(),
  finish: (pipeline) => pipeline.finish({ timeoutMs: 3000 }),
  run: (pipeline) => pipeline.run({ stallTimeoutMs: 3000 }),
};

const CASES = {
  // The stream is over at once, and leaves the listener six seconds of work.
  async own(ending) {
    const pipeline = launch(`${meter(600)} ! identity name=gate ! fakesink async=false`);
    const heard = [];
    pipeline.bus.on('element', ({ fields }) => {
      work(10);
      // The meter adds an empty one at the end.
      if (fields.duration > 0) heard.push(fields.timestamp);
    });
    const hold = await pipeline.element('gate').pad('src').block();
    await pipeline.play();
    hold.release();
    while (pipeline.position < 6_000_000_000n) work(5);
    const outcome = await outcomeOf(ENDINGS[ending](pipeline));
    return { outcome, heard: heard.length, isInOrder: isInOrder(heard) };
  },

  async other(kind) {
    const slow = await fallBehind(kind);
    const before = slow.calls;
    return { ...(await runOther()), calls: slow.calls - before };
  },

  async crowd() {
    const crowd = await Promise.all(Array.from({ length: 20 }, () => fallBehind('loop', 1)));
    const before = crowd[0].calls;
    const pipeline = launch(`${meter(2000)} ! fakesink`);
    let messages = 0;
    pipeline.bus.on('element', ({ fields }) => fields.duration > 0 && messages++);
    await pipeline.run();
    return { messages, rounds: crowd[0].calls - before };
  },

  async diagnosed(kind) {
    const { pipeline } = await fallBehind(kind);
    const blamed = () => pipeline.diagnose().elements.find((at) => at.waitsFor === 'callback');
    await until(blamed);
    return blamed().name;
  },

  async 'log stopped'() {
    const slow = await fallBehind('log');
    await until(() => slow.observer.dropped > 0);
    await slow.pipeline.stop();
    const [calls, dropped] = [slow.calls, slow.observer.dropped];
    slow.observer();
    return { calls: slow.calls - calls, dropped: slow.observer.dropped - dropped };
  },

  async removed() {
    const pipeline = launch('audiotestsrc is-live=true ! fakesink');
    await pipeline.play();
    const branch = Bin.parse('audiotestsrc num-buffers=300 ! fakesink name=out async=false');
    const seen = [];
    const pad = branch.element('out').pad('sink');
    pad.observe(({ pts }) => (work(3), seen.push(pts)));
    pipeline.add(branch);
    await branch.syncState();
    await until(() => seen.length > 10);
    await pipeline.remove(branch);
    const count = seen.length;
    await pipeline.stop();
    return { isInOrder: isInOrder(seen), late: seen.length - count };
  },

  // The answer to the removal waits for six seconds, while the branch is at work elsewhere.
  async moved() {
    const from = launch(`${meter(600)} ! identity name=gate ! fakesink async=false`);
    const to = launch('audiotestsrc is-live=true ! fakesink');
    const branch = Bin.parse('audiotestsrc is-live=true ! identity name=x ! fakesink async=false');
    const hold = await from.element('gate').pad('src').block();
    await Promise.all([from.add(branch).play(), to.play()]);
    from.bus.on('element', () => work(10));
    hold.release();
    work(500);
    const removed = outcomeOf(from.remove(branch));
    to.add(branch);
    const steps = [];
    branch.element('x').on('handoff', async () => {
      if (steps.push('begun') === 1) steps.push(await sleep(200, 'ended'));
    });
    await branch.syncState();
    await until(() => steps.length > 1);
    return { removed: await removed, steps: steps.slice(0, 2) };
  },

  // Each answers at once, and together they take longer than a plugin may.
  async 'many stops'() {
    let stops = 0;
    registerElement(
      'tidy',
      class extends BaseTransform {
        stop() {
          stops++;
          work(50);
        }
      },
    );
    const pipeline = launch(`appsrc ! ${'tidy ! '.repeat(100)} fakesink`);
    await pipeline.play();
    return { outcome: await outcomeOf(pipeline.stop()), stops };
  },

  // Each message leads to another, so the listener stays 200 behind.
  async endless() {
    const pipeline = launch('audiotestsrc is-live=true ! pass name=pass ! fakesink');
    const pass = pipeline.element('pass');
    await pipeline.play();
    await pass.pad('src').block();
    pipeline.bus.on('element', () => (work(1), pass.postMessage('again')));
    for (let count = 0; count < 200; count++) pass.postMessage('first');
    return outcomeOf(pipeline.finish({ timeoutMs: 300 }));
  },
};

const [name, ...args] = process.argv.slice(2);
void CASES[name](...args).then((result) => {
  console.log(JSON.stringify(result));
  process.exit();
});
