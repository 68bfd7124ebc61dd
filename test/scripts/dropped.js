// Drops pipelines without closing them, and reports what the collector gives back.
const { readdirSync } = require('node:fs');
const { setImmediate: turn } = require('node:timers/promises');
const { launch, liveObjects } = require('gst-node');

const descriptors = () => readdirSync('/dev/fd').length;

/** Played to its end but not stopped, so that its file is still open. */
async function play() {
  const pipeline = launch(`filesrc location=/dev/zero blocksize=65536 num-buffers=2
    ! identity name=gate ! appsink name=out`);
  // Listeners that hold their own pipeline must not keep it alive.
  pipeline.element('gate').on('handoff', () => void pipeline.name);
  const ended = new Promise((resolve) => pipeline.bus.on('eos', () => resolve(pipeline)));
  await pipeline.play();
  for await (const sample of pipeline.element('out')) void sample.data;
  return ended;
}

/** A listener lasts as long as its pipeline, though nobody holds its element. */
async function listenerSurvives() {
  const pipeline = launch('fakesrc num-buffers=1 ! identity name=gate ! fakesink');
  let isCalled = false;
  pipeline.element('gate').on('handoff', () => (isCalled = true));
  await turn();
  globalThis.gc();
  await turn();
  await pipeline.run();
  return isCalled;
}

async function countHeld(before) {
  const pipelines = await Promise.all(Array.from({ length: 50 }, play));
  return pipelines.length && descriptors() - before;
}

async function main() {
  const listenerSurvived = await listenerSurvives();
  const before = descriptors();
  const held = await countHeld(before);
  const isClean = () => descriptors() <= before && !Object.values(liveObjects()).some(Boolean);
  for (let round = 0; round < 500 && !isClean(); round++) {
    globalThis.gc();
    await turn();
  }
  const left = descriptors() - before;
  console.log(JSON.stringify({ held, left, live: liveObjects(), listenerSurvived }));
}

void main();
