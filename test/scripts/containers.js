// Uses the libavformat plugin in the way that the first argument names, and prints the result.
const { join } = require('node:path');
const { json } = require('node:stream/consumers');
const { Worker } = require('node:worker_threads');

const MAIN = join(__dirname, '../../dist/cli/main.js');

const WAYS = {
  /** The version that each of several workers finds, all at once. */
  workers: () =>
    Promise.all(
      Array.from({ length: 4 }, async () => {
        const worker = new Worker(MAIN, { argv: ['doctor', '--json'], stdout: true });
        return (await json(worker.stdout)).libavformat;
      }),
    ),

  /** Whether libavformat is in the process, once all is imported and a pipeline has run. */
  async pipeline() {
    require('gst-node/media');
    await require('gst-node').launch('audiotestsrc num-buffers=2 ! wavenc ! fakesink').run();
    return process.report.getReport().sharedObjects.some((path) => path.includes('libavformat'));
  },

  job: (input, output) =>
    require('gst-node/media')
      .transcode(input, output)
      .catch(({ code, message }) => ({ code, message })),
};

const [way, ...args] = process.argv.slice(2);
void WAYS[way](...args).then((result) => console.log(JSON.stringify(result)));
