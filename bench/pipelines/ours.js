const { monitorEventLoopDelay } = require('node:perf_hooks');
const { launch, make } = require('../..');
const { report, reportCost, reportRate } = require('../report');

/** Reads the first byte of each buffer, and gives their number. */
async function read(pipeline, options) {
  const running = pipeline.run();
  let count = 0;
  for await (const { data } of pipeline.element('it').samples(options)) {
    if (data[0] !== undefined) count++;
  }
  await running;
  return count;
}

async function pull(description, options) {
  const pipeline = launch(description);
  const start = performance.now();
  reportRate(await read(pipeline, options), start);
}

const work = {
  pull,
  borrow: (description) => pull(description, { borrow: true }),
  async push(description, count, size) {
    const pipeline = launch(description);
    const source = pipeline.element('it');
    const bytes = Buffer.alloc(Number(size), 1);
    const start = performance.now();
    const running = pipeline.run();
    for (let left = Number(count); left > 0; left--) await source.push(bytes);
    source.end();
    await running;
    reportRate(count, start);
  },
  get() {
    const volume = make('volume');
    reportCost(2e6, () => volume.get('volume'));
  },
  set() {
    const volume = make('volume');
    reportCost(1e6, (i) => volume.set('volume', (i & 7) / 8));
  },
  async delay(description) {
    const pipeline = launch(description);
    const delays = monitorEventLoopDelay({ resolution: 1 });
    delays.enable();
    await read(pipeline);
    report(delays.percentile(99) / 1e6);
  },
};

void work[process.argv[2]](...process.argv.slice(3));
