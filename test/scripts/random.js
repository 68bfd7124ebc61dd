// Drives several pipelines at once with random operations, listeners and methods of random slowness.
//   node test/scripts/random.js [operations] [seed]
// Prints a report. `problems` lists promises that never settled, strange errors, wrong output
// from the pipelines that nothing was done to, and recordings that cannot be played.
const { execFileSync } = require('node:child_process');
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { setTimeout: sleep, setImmediate: turn } = require('node:timers/promises');
const { launch, liveObjects } = require('gst-node');
const { quote } = require('gst-node/launch');
const { operationsOn } = require('./random-operations');
const { DESCRIPTIONS, RECORDERS, UNTOUCHED, createRandom } = require('./random-pipelines');
const { Recording } = require('./random-recording');

const OPERATIONS = Number(process.argv[2] ?? 2000);
const SEED = Number(process.argv[3] ?? 1);
const DRIVERS = 6;
const OPERATIONS_FOR_EACH = 60;
/** Longer than any timeout that a closing pipeline can run into. */
const SETTLE_MS = 30_000;

const report = {
  operations: 0,
  pipelines: 0,
  recordings: 0,
  untouched: 0,
  worstDelayMs: 0,
  codes: {},
};
const problems = [];
const folder = mkdtempSync(join(tmpdir(), 'gst-node-random-'));
const clip = join(folder, 'clip.webm');
// Do not pass a preloaded sanitizer on to gst-launch-1.0.
const gstLaunch = (text) =>
  execFileSync('gst-launch-1.0', ['-q', ...text.split(/\s+/)], {
    env: { ...process.env, LD_PRELOAD: '' },
  });

function review(error, history) {
  const code = error?.name === 'GstError' ? error.code : error?.name;
  report.codes[code] = (report.codes[code] ?? 0) + 1;
  const isRefusal = /^(Range|Abort|Timeout)Error$/.test(code) || error?.name === 'GstError';
  // Unless it was thrown on purpose, core/failed means that a job caught a GLib warning.
  const isMeant = /on purpose|Failed after iterations/.test(error?.message);
  const isFault = (code === 'core/failed' && !isMeant) || /did not stop/.test(error?.message);
  if (!isRefusal || isFault) problems.push(`${error?.stack ?? error}\nafter ${history}`);
}

/** Some faults show only when a few operations meet again and again, so half the pipelines get no others. */
function mixOf(operations, random) {
  if (random.chance(0.5)) return operations;
  const few = Array.from({ length: 2 + random.below(3) }, () => random.pick(operations));
  return [...few, operations.find(([name]) => name === 'playAgain')];
}

/** One pipeline from its launch to its close. */
async function episode(seed) {
  const random = createRandom(seed);
  const file = random.chance(0.25) && join(folder, `recording-${seed}`);
  const pipeline = launch(random.pick(file ? RECORDERS : DESCRIPTIONS), { clip, file });
  const recording = file && new Recording(pipeline, file, random);
  const history = [`seed ${seed}`];
  const unsettled = new Set();
  const logs = [];
  const all = operationsOn(pipeline, random, perform, logs);
  const operations = mixOf(recording ? recording.allowed(all) : Object.entries(all), random);
  pipeline.bus.on('warning', () => {});
  pipeline.bus.on('error', ({ source, error }) => {
    // Only recordings are checked: other pipelines may restart, which starts every element in them.
    if (recording && source.name === 'refuser')
      problems.push(`${error.message} failed its pipeline, after ${history}`);
  });
  if (recording) await pipeline.play();

  function perform([name, operation] = random.pick(operations)) {
    report.operations++;
    const entry = `${history.push(name)}:${name}`;
    unsettled.add(entry);
    return (async () => operation())()
      .catch((error) => review(error, history))
      .finally(() => unsettled.delete(entry));
  }

  for (let count = 0; count < OPERATIONS_FOR_EACH; count++) {
    const began = performance.now();
    const done = perform();
    // The next operation may start in the same turn, between any two steps of this one. But not if this
    // one was slow, or the two would be measured as one long block of the event loop.
    const isInSameTurn = random.chance(0.25) && performance.now() - began < 20;
    if (isInSameTurn) for (let ticks = random.below(6); ticks > 0; ticks--) await null;
    else await Promise.race([random.chance(0.5) ? done : turn(), sleep(random.below(20))]);
  }
  const ended = recording && perform(recording.ending());
  unsettled.add('the end');
  void Promise.resolve(ended)
    .then(() => perform(['close', () => pipeline.close()]))
    .then(() => unsettled.delete('the end'));
  for (let waited = 0; unsettled.size > 0 && waited < SETTLE_MS; waited += 5) await sleep(5);
  if (unsettled.size > 0) problems.push(`${[...unsettled]} never settled, after ${history}`);
  for (const end of logs) end();
  const loss = recording && (await recording.check());
  if (loss) problems.push(`${loss}, after ${history}`);
  if (recording) report.recordings++;
  report.pipelines++;
}

async function runUntouched(expected, isOver) {
  while (!isOver()) {
    const pipeline = launch(`${UNTOUCHED} ! sluggish ! queue ! appsink name=out sync=false`);
    const chunks = [];
    try {
      const running = pipeline.run();
      for await (const { data } of pipeline.element('out')) chunks.push(data);
      await running;
      if (!Buffer.concat(chunks).equals(expected)) problems.push('An untouched output differs');
    } catch (error) {
      problems.push(`An untouched pipeline failed: ${error.message}`);
    }
    await pipeline.close();
    report.untouched++;
  }
}

async function main() {
  gstLaunch(`videotestsrc num-buffers=40 ! video/x-raw,width=32,height=32,framerate=20/1 ! vp8enc ! mux.
    audiotestsrc num-buffers=80 ! vorbisenc ! mux. webmmux name=mux ! filesink location=${quote(clip)}`);
  const expected = gstLaunch(`${UNTOUCHED} ! fdsink`);
  // Load the plugins first, since that is slow and must not count as a delay of the event loop.
  for (const description of [...DESCRIPTIONS, ...RECORDERS])
    await launch(description, { clip, file: clip }).close();

  let last = performance.now();
  const meter = setInterval(() => {
    report.worstDelayMs = Math.max(report.worstDelayMs, Math.round(performance.now() - last));
    last = performance.now();
  }, 5);
  const isOver = () => report.operations >= OPERATIONS || problems.length > 0;
  let episodes = 0;
  const drive = async () => {
    while (!isOver()) await episode(SEED * 1e6 + episodes++);
  };
  await Promise.all([...Array.from({ length: DRIVERS }, drive), runUntouched(expected, isOver)]);
  clearInterval(meter);
  if (problems.length === 0 && liveObjects().pipelines > 0) problems.push('A pipeline is left');
  rmSync(folder, { recursive: true });
  console.log(JSON.stringify({ ...report, problems }));
  // A stuck pipeline would keep the process, and the report, waiting.
  if (problems.length > 0) process.exit();
}

void main();
