// Jobs that need a process of their own. The first argument names one.
const { createReadStream } = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { liveObjects } = require('gst-node');
const { readAudio, snapshots, transcode } = require('gst-node/media');

const JOBS = {
  async snapshot(input) {
    // Sample the RSS, since the system's own peak figure includes the parent's from before the fork.
    let most = 0;
    const note = () => (most = Math.max(most, process.memoryUsage.rss()));
    setInterval(note, 1).unref();
    const { code } = await snapshots(input, [0], { width: 64 }).catch((error) => error);
    return { code, megabytes: note() / 2 ** 20 };
  },

  async drop(input) {
    await readAudio(input).next();
    const before = liveObjects().pipelines;
    for (let turn = 0; turn < 500 && liveObjects().pipelines > 0; turn++) {
      global.gc();
      await sleep(10);
    }
    const after = liveObjects().pipelines;
    global.kept = readAudio(input);
    await global.kept.next();
    return { before, after };
  },

  /** Stops in mid-job with an upload stored, says so, and waits to be killed. */
  'stand-still': (input, output) =>
    transcode(createReadStream(input), output, {
      onProgress() {
        require('node:fs').writeSync(1, 'begun');
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
      },
    }),
};

const [name, ...args] = process.argv.slice(2);
void JOBS[name](...args).then((report) => console.log(JSON.stringify(report)));
