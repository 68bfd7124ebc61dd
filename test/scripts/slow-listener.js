// Cases of test/pipeline/waiting in which a listener is too slow for its stream, and falls behind.
const { setTimeout: sleep } = require('node:timers/promises');
const { Bin, launch, onLog } = require('gst-node');
const { BaseTransform, registerElement } = require('gst-node/base');

/** Each buffer is 10 ms long, and gives one message. */
const meter = (buffers) =>
  `audiotestsrc num-buffers=${buffers} samplesperbuffer=441 ! level interval=10000000`;

const outcomeOf = (promise) =>
  promise.then(
    () => 'done',
    ({ code, message }) => `${code}: ${message}`,
  );

/** Keeps the event loop as computing would, but leaves the processor to other tests. */
const work = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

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

/** Runs a pipeline that needs JS at every step. */
const runOther = () =>
  outcomeOf(launch('audiotestsrc num-buffers=5 ! pass ! fakesink').run({ stallTimeoutMs: 3000 }));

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
    const pipeline = launch(`${meter(-1)} ! fakesink name=out`);
    let calls = 0;
    const listener = () => (work(3), calls++);
    const pad = pipeline.element('out').pad('sink');
    if (kind === 'bus') pipeline.bus.on('element', listener);
    if (kind === 'observer') pad.observe(listener);
    if (kind === 'log') onLog('basesrc:debug', listener);
    await pipeline.play();
    await until(() => calls > 100);
    const before = calls;
    return { outcome: await runOther(), calls: calls - before };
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
