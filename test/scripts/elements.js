// Elements written in JS, at the end of a process and across threads. The argument names the case.
const { once } = require('node:events');
const { isMainThread, parentPort, Worker, workerData } = require('node:worker_threads');
const { launch } = require('gst-node');
const { BaseTransform, registerElement } = require('gst-node/base');

function register(transformInPlace, caps) {
  const Class = class extends BaseTransform {
    static caps = caps;
  };
  Class.prototype.transformInPlace = transformInPlace;
  registerElement('mine', Class);
}

const small = (count) => `fakesrc num-buffers=${count} sizetype=fixed sizemax=64 ! mine`;

function getStuck(onStuck) {
  register(() => new Promise(onStuck));
  void launch(`${small(-1)} ! fakesink`).run();
}

/** The byte that comes out of this thread's element, or the code of the error. */
async function tryFilling({ byte, caps }) {
  try {
    if (byte) register(({ data }) => void data.fill(byte), caps);
    const pipeline = launch(`${small(1)} ! appsink name=out`);
    await pipeline.play();
    return (await pipeline.element('out').pull()).data[0];
  } catch (error) {
    return error.code;
  }
}

const CASES = {
  exit: () => getStuck(() => (console.log('ended'), process.exit())),
  async terminate() {
    const worker = new Worker(__filename, { workerData: 'stuck' });
    await once(worker, 'message');
    await worker.terminate();
    console.log('ended');
  },
  async threads() {
    const [workers, results] = [[], []];
    const ask = async (workerData) => {
      workers.push(new Worker(__filename, { workerData }));
      results.push(...(await once(workers.at(-1), 'message')));
    };
    for (const job of [{ byte: 1 }, { byte: 2 }, {}, { byte: 3, caps: 'a/b' }]) await ask(job);
    await Promise.all(workers.splice(0).map((worker) => worker.terminate()));
    await ask({ byte: 3, caps: 'a/b' });
    await workers[0].terminate();
    console.log(JSON.stringify(results));
  },
  /** Prints the megabytes gained after a warm-up. */
  async memory() {
    const sizes = [];
    let count = 0;
    register(({ data }) => {
      data[0] = 1;
      if (++count % 50_000 === 0) sizes.push(process.memoryUsage.rss() / 2 ** 20);
    });
    await launch(`${small(200_000)} ! fakesink`).run();
    console.log(sizes[3] - sizes[1]);
  },
};

if (isMainThread) CASES[process.argv[2]]();
else if (workerData === 'stuck') getStuck(() => parentPort.postMessage('stuck'));
else
  tryFilling(workerData).then((result) => parentPort.once('message', () => {}).postMessage(result));
