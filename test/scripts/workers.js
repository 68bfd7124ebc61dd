const { once } = require('node:events');
const { readdirSync } = require('node:fs');
const { isMainThread, parentPort, Worker, workerData } = require('node:worker_threads');
const { launch } = require('gst-node');

// Windows has neither of these files, so there only the ending of the workers is tried.
const isWindows = process.platform === 'win32';
const descriptors = () => (isWindows ? null : readdirSync('/dev/fd').length);
const ENDLESS = isWindows
  ? 'fakesrc sizetype=fixed sizemax=65536'
  : 'filesrc location=/dev/zero blocksize=65536';

async function count() {
  const pipeline = launch('fakesrc num-buffers=2000 sizetype=fixed ! appsink name=out');
  const running = pipeline.run();
  let buffers = 0;
  for await (const { data } of pipeline.element('out')) buffers += data.length / 4096;
  await running;
  return buffers;
}

/** Streams for ever, with JS in the way of the stream in one of several manners. */
async function stream(manner) {
  const pipeline = launch(`${ENDLESS} ! identity name=gate
    ! appsink name=out async=false`);
  const announce = () => parentPort.postMessage('streaming');
  const gate = pipeline.element('gate');
  if (manner === 0) gate.on('handoff', () => new Promise(announce));
  if (manner === 1) gate.on('handoff', announce);
  if (manner === 2) gate.pad('src').observe(announce);
  if (manner === 3) {
    gate.on('handoff', () => {
      for (announce(); ;);
    });
  }
  await pipeline.play();
  for await (const sample of pipeline.element('out').samples({ borrow: true })) {
    if (manner === 4 && sample.data.length > 0) announce();
  }
}

async function main() {
  const start = (workerData) => new Worker(__filename, { workerData });
  const counting = [0, 1, 2].map(async () => {
    const worker = start('count');
    const [[buffers]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
    return buffers;
  });
  const counts = await Promise.all([count(), ...counting]);
  const before = descriptors();
  let terminated = 0;
  for (; terminated < 20; terminated++) {
    const worker = start(terminated % 5);
    await once(worker, 'message');
    await worker.terminate();
  }
  const descriptorsLeft = isWindows ? null : descriptors() - before;
  console.log(JSON.stringify({ counts, terminated, descriptorsLeft }));
}

if (isMainThread) void main();
else if (workerData === 'count') void count().then((buffers) => parentPort.postMessage(buffers));
else void stream(workerData);
