// Starts and stops recordings of a live stream that goes on all the while.
//   node examples/record.js folder
const { mkdirSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { Bin, launch } = require('gst-node');

/** Records from a tee until the function that it gives is called. */
async function record(pipeline, tee, path) {
  const branch = Bin.parse(
    'queue ! vp8enc deadline=1 ! webmmux offset-to-zero=true ! filesink name=file async=false location=$path',
    { path },
  );
  pipeline.add(branch);
  await branch.syncState();
  tee.link(branch);
  return async () => {
    await branch.drain();
    await pipeline.remove(branch);
    branch[Symbol.dispose]();
  };
}

async function main(folder) {
  mkdirSync(folder, { recursive: true });
  const pipeline = launch(
    'videotestsrc is-live=true pattern=ball ! video/x-raw,format=I420 ! tee name=tee ! queue ! fakesink',
  );
  await pipeline.play();
  for (const name of ['first.webm', 'second.webm']) {
    const stop = await record(pipeline, pipeline.element('tee'), join(folder, name));
    await sleep(1000);
    await stop();
    console.log(`Recorded ${name}`);
  }
  await pipeline.close();
}

main(...process.argv.slice(2));
