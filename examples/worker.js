// Runs pixel work in a worker, so that the main thread stays free however heavy that is.
//   node examples/worker.js
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { isMainThread, parentPort, Worker } = require('node:worker_threads');

async function work() {
  // A class belongs to the thread that registers it, and its methods run there.
  require('./elements/invert');
  require('./elements/hash-sink');
  const { launch } = require('gst-node');
  const pipeline = launch(
    'videotestsrc num-buffers=30 ! video/x-raw,width=1920,height=1080 ! invert ! hashsink',
  );
  pipeline.bus.on('element', ({ fields }) => parentPort.postMessage(fields.sha256));
  await pipeline.run();
  await pipeline.close();
}

if (isMainThread) {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  new Worker(__filename).on('message', (hash) => {
    console.log(`The frames hash to ${hash}`);
    console.log(`Meanwhile this thread's timers were ${(delay.mean / 1e6).toFixed(1)} ms apart`);
  });
} else {
  work();
}
