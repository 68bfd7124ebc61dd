const { monitorEventLoopDelay } = require('node:perf_hooks');
const { setTimeout: sleep } = require('node:timers/promises');
const { factories, launch, make } = require('../..');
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

/** The median time of one call in µs, with a pause of `gapMs` before each if that is not 0. */
async function whilePlaying(description, gapMs, call) {
  const pipeline = launch(description);
  const volume = pipeline.element('it');
  await pipeline.play();
  const times = [];
  for (let i = 0; i < (gapMs > 0 ? 1000 : 20_000); i++) {
    if (gapMs > 0) await sleep(gapMs);
    const start = performance.now();
    call(volume, i);
    times.push(performance.now() - start);
  }
  report(times.sort((a, b) => a - b)[times.length >> 1] * 1000);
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
  async allocate(description, count, size) {
    const pipeline = launch(description);
    const source = pipeline.element('it');
    const start = performance.now();
    const running = pipeline.run();
    for (let left = Number(count); left > 0; left--) {
      const frame = source.allocate(Number(size));
      frame[0] = left;
      await source.push(frame);
    }
    source.end();
    await running;
    reportRate(count, start);
  },
  async relay(from, to, how) {
    const [reader, writer] = [launch(from), launch(to)];
    const source = writer.element('it');
    const start = performance.now();
    const running = Promise.all([reader.run(), writer.run()]);
    let count = 0;
    for await (const sample of reader.element('it').samples({ borrow: how === 'borrow' })) {
      await source.push(sample);
      count++;
    }
    source.end();
    await running;
    reportRate(count, start);
  },
  async whole(description, count) {
    const pipeline = launch(description);
    const start = performance.now();
    await pipeline.run();
    reportRate(count, start);
  },
  /** The first call, once GStreamer has started. */
  factories() {
    make('identity');
    const start = performance.now();
    factories({ classes: 'Decoder', accepts: 'video/x-h264' });
    report(performance.now() - start);
  },
  get() {
    const volume = make('volume');
    reportCost(2e6, () => volume.get('volume'));
  },
  set() {
    const volume = make('volume');
    reportCost(1e6, (i) => volume.set('volume', (i & 7) / 8));
  },
  getPlaying: (description, gapMs) =>
    whilePlaying(description, Number(gapMs), (volume) => volume.get('volume')),
  setPlaying: (description, gapMs) =>
    whilePlaying(description, Number(gapMs), (volume, i) => volume.set('volume', (i & 7) / 8)),
  /** The longest that the event loop was at work between two reports, in ms. */
  async progress(description) {
    const active = [];
    const onProgress = () => active.push(performance.eventLoopUtilization().active);
    await launch(description).run({ onProgress });
    // The first and the last period hold the start and the end of the run.
    report(Math.max(...active.slice(2, -1).map((time, at) => time - active[at + 1])));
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
