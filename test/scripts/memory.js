// Offers a pipeline far more data than it can pass on, and reports how much the process grew.
const { launch } = require('gst-node');

const MB = 1 << 20;
const COUNT = 1200;
const SOURCE = `fakesrc num-buffers=${COUNT} sizetype=fixed sizemax=${MB} filltype=zero`;

let peak = 0;
const measure = () => (peak = Math.max(peak, process.memoryUsage.rss()));

const scenes = {
  // The second branch takes as long as it would take the first to fill the memory.
  async 'idle-consumer'() {
    const pipeline = launch(`${SOURCE} ! appsink name=out`);
    await pipeline.play();
    await launch(`${SOURCE} ! identity sleep-time=500 ! fakesink`).run();
    measure();
    await pipeline.close();
  },
  async 'slow-sink'() {
    const pipeline = launch('appsrc name=in ! identity sleep-time=1000 ! fakesink');
    const running = pipeline.run();
    const chunk = Buffer.alloc(MB, 1);
    for (let i = 0; i < COUNT; i++, measure()) await pipeline.element('in').push(chunk);
    pipeline.element('in').end();
    await running;
  },
  async 'slow-observer'() {
    const pipeline = launch(`${SOURCE} ! fakesink name=out`);
    const nap = new Int32Array(new SharedArrayBuffer(4));
    const observe = () => Atomics.wait(nap, 0, 0, 1) && measure();
    pipeline.element('out').pad('sink').observe(observe, { borrow: true });
    await pipeline.run();
  },
  async 'kept-by-nobody'() {
    const pipeline = launch(`${SOURCE} ! appsink name=out`);
    const running = pipeline.run();
    for await (const { data } of pipeline.element('out')) if (data[0] === 0) measure();
    await running;
  },
};

async function main() {
  await launch('fakesrc num-buffers=1 ! fakesink').run();
  const before = measure();
  await scenes[process.argv[2]]();
  console.log(JSON.stringify({ growthMb: (peak - before) / MB, offeredMb: COUNT }));
}

void main();
