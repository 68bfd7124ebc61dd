// Runs for about 45 minutes. It fails if the random tester finds a problem, and unless memory,
// threads and descriptors level off.
// An argument gives the minutes of streaming, in place of ten. It reads /proc, so it needs Linux.
const { execFile } = require('node:child_process');
const { readdirSync } = require('node:fs');
const { availableParallelism, tmpdir } = require('node:os');
const { join } = require('node:path');
const { rm } = require('node:fs/promises');
const { setTimeout: sleep } = require('node:timers/promises');
const { promisify } = require('node:util');
const { Worker } = require('node:worker_threads');
const fc = require('fast-check');
const { launch, liveObjects } = require('..');
const { BaseTransform, registerElement } = require('../dist/base');
const { automate } = require('../dist/controller');

const MINUTES = Number(process.argv[2] ?? 10);
const STEPS = 10;
/** How much the second half may be above the first. GLib keeps some idle threads, and the handles of
 * elements that a decodebin has dropped are let go in batches. */
const SLACK = { megabytes: 25, threads: 20, descriptors: 0, objects: 64 };

registerElement(
  'touch',
  class extends BaseTransform {
    transformInPlace({ data }) {
      data[0] ^= 1;
    }
  },
);

async function measure() {
  global.gc();
  await sleep(1000);
  return {
    megabytes: Math.round(process.memoryUsage.rss() / 2 ** 20),
    threads: readdirSync('/proc/self/task').length,
    descriptors: readdirSync('/proc/self/fd').length,
    objects: Object.values(liveObjects()).reduce((a, b) => a + b),
  };
}

async function phase(title, step) {
  const readings = [];
  for (let at = 0; at < STEPS; at++) readings.push(await step(at).then(measure));
  const cells = Object.entries(SLACK).map(([key, slack]) => {
    const values = readings.map((reading) => reading[key]);
    const isLevel =
      Math.max(...values.slice(STEPS / 2)) <= Math.max(...values.slice(0, STEPS / 2)) + slack;
    if (!isLevel) process.exitCode = 1;
    return (
      [values[0], values[STEPS / 2 - 1], values.at(-1)].join(', ') + (isLevel ? '' : ', rising')
    );
  });
  console.log(`| ${title} | ${cells.join(' | ')} |`);
}

async function shortRun() {
  const pipeline = launch(
    'audiotestsrc num-buffers=20 ! queue ! touch ! volume name=v ! appsink name=out sync=false',
  );
  automate(pipeline.element('v'), 'volume').rampTo(0, 0.2);
  await pipeline.play();
  for await (const sample of pipeline.element('out')) sample.release();
  await pipeline.close();
}

async function stream(pipeline, fade, seed) {
  const actions = [
    (n) => pipeline.seek(n / 100).then(() => pipeline.play()),
    () => pipeline.pause().then(() => pipeline.play()),
    () => pipeline.stop().then(() => pipeline.play()),
    (n) => fade.smoothTo(n / 1000),
  ];
  const end = performance.now() + (MINUTES * 60_000) / STEPS;
  await pipeline.play();
  for (const [action, n] of fc.sample(fc.tuple(fc.constantFrom(...actions), fc.nat(999)), {
    seed,
    numRuns: 50_000,
  })) {
    if (performance.now() > end) break;
    await action(n);
    await sleep(n % 100);
  }
  await pipeline.stop();
}

/** The random tester, with every core kept busy. */
async function randomOperations() {
  const spin = () => new Worker('for (;;);', { eval: true });
  const workers = Array.from({ length: availableParallelism() }, spin);
  const args = [join(__dirname, '..', 'test', 'scripts', 'random.js'), '200000'];
  const env = { ...process.env, G_DEBUG: 'fatal-warnings' };
  const { stdout } = await promisify(execFile)(process.execPath, args, { env });
  await Promise.all(workers.map((worker) => worker.terminate()));
  const { operations, pipelines, recordings, untouched, worstDelayMs, problems } =
    JSON.parse(stdout);
  console.log(
    `${operations} random operations on ${pipelines} pipelines, of which ${recordings} recorded, beside ${untouched} untouched runs.`,
    `The event loop was held for ${worstDelayMs} ms at worst.\n${problems.join('\n')}`,
  );
  if (problems.length > 0 || worstDelayMs > 500) process.exitCode = 1;
}

async function main() {
  await randomOperations();
  console.log('After a tenth, half and all of each phase:\n');
  console.log(
    '| Phase | Megabytes | Threads | Descriptors | Native objects |\n| --- | --- | --- | --- | --- |',
  );
  await phase('10,000 pipelines, one after another', async () => {
    for (let at = 0; at < 10_000 / STEPS; at++) await shortRun();
  });
  await phase('10,000 pipelines, 100 at once', async () => {
    for (let at = 0; at < 100 / STEPS; at++)
      await Promise.all(Array.from({ length: 100 }, shortRun));
  });

  const clip = join(tmpdir(), `gst-node-soak-${process.pid}.webm`);
  const maker = launch(
    `webmmux name=mux ! filesink location=$clip videotestsrc num-buffers=600 pattern=ball ! vp8enc deadline=1 ! queue ! mux.
     audiotestsrc num-buffers=860 ! vorbisenc ! queue ! mux.`,
    { clip },
  );
  await maker.run().then(() => maker.close());
  const pipeline = launch(
    `filesrc location=$clip ! decodebin name=d ! video/x-raw ! queue ! touch ! fakesink name=out sync=true
     d. ! audio/x-raw ! queue ! volume name=v ! fakesink sync=true`,
    { clip },
  );
  pipeline
    .element('out')
    .pad('sink')
    .observe(() => {});
  const fade = automate(pipeline.element('v'), 'volume');
  await phase(`${MINUTES} minutes of a file, with seeks, pauses and stops`, (at) =>
    stream(pipeline, fade, at),
  );
  await pipeline.close();
  await rm(clip);
}

main();
