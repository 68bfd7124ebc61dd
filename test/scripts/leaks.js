// Uses each part of the addon and lets go of it all. Then has GStreamer's leak tracer list what is left.
const { setTimeout: sleep } = require('node:timers/promises');
const { Bin, discover, launch, liveObjects } = require('gst-node');
const base = require('gst-node/base');
const controller = require('gst-node/controller');

for (const name of ['gain', 'mixer', 'tone', 'hash-sink', 'frame-parser'])
  require(`../../examples/elements/${name}`);

async function use(clip) {
  const pipeline = launch(
    `filesrc location=$clip ! decodebin ! video/x-raw ! videoscale ! video/x-raw,width=320 ! tee name=t ! appsink name=out sync=false
     mixer name=m ! gain name=g ! volume name=v ! frameparser ! hashsink async=false tone ! m. tone ! m.
     appsrc name=in ! fakesink name=end signal-handoffs=true async=false`,
    { clip },
  );
  controller
    .automate(pipeline.element('v'), 'volume', controller.lfo({ min: 0, max: 1 }))
    .rampTo(1, 1);
  controller.automate(pipeline.element('g'), 'gain', [[0, 1]]);
  pipeline
    .element('end')
    .on('handoff', async () => {})
    .pad('sink')
    .observe(() => {});
  pipeline
    .element('out')
    .pad('sink')
    .observeEvents(() => {});
  await pipeline.play();
  const branch = Bin.parse('queue ! fakesink async=false');
  await pipeline.add(branch).remove(branch);
  const adapter = new base.Adapter();
  for (const sample of [await pipeline.element('out').pull(), await pipeline.element('out').pull()])
    await pipeline.element('in').push(adapter.push(sample).take(9));
  adapter.takeList(adapter.available);
  await new base.DataQueue().push(1);
  new base.FlowCombiner().addPad('a');
  await Promise.all([discover(clip), base.typeFindFile(clip)]);
  await pipeline.close();
  for (const text of ['queue ! nope', 'tone ! gain gain=9', 'a. ! queue nope=1']) {
    try {
      launch(text);
    } catch {
      // What was built before the fault must go too.
    }
  }
}

async function main(clip, keeps) {
  await use(clip);
  globalThis.kept = keeps && launch('identity name=kept');
  const isClear = () => Object.values(liveObjects()).reduce((a, b) => a + b) <= (keeps ? 2 : 0);
  while (!isClear()) await sleep(10).then(() => global.gc());
  // The last references are dropped on another thread.
  await sleep(200);
  process.kill(process.pid, 'SIGUSR1');
  await sleep(500);
}

main(...process.argv.slice(2));
