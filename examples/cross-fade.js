// Renders a cross-fade with picture-in-picture, and plots its automation.
//   node examples/cross-fade.js [folder]
const { mkdirSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { launch } = require('gst-node');
const { automate, automationsOf, db, lfo, note, plot } = require('gst-node/controller');

async function main(folder = 'out') {
  mkdirSync(folder, { recursive: true });
  const video = (pattern) =>
    `videotestsrc pattern=${pattern} num-buffers=150 ! video/x-raw,width=640,height=360,framerate=30/1`;
  const pipeline = launch(
    `compositor name=mix ! video/x-raw,width=640,height=360 ! videoconvert
       ! vp8enc deadline=1 target-bitrate=2000000 ! queue ! webmmux name=mux ! filesink location=$out
     ${video('smpte75')} ! mix.sink_0
     ${video('pinwheel')} ! mix.sink_1
     ${video('ball')} ! mix.sink_2
     audiotestsrc name=tone num-buffers=500 samplesperbuffer=441 ! volume name=v
       ! audioconvert ! vorbisenc ! queue ! mux.`,
    { out: join(folder, 'cross-fade.webm') },
  );
  const mix = pipeline.element('mix');

  // The second picture fades in over the first, while a small third one slides in from the right.
  // prettier-ignore
  automate(mix.pad('sink_1'), 'alpha', [[0, 0], [1.5, 0], [3.5, 1]]);
  const inset = mix.pad('sink_2').set({ width: 192, height: 108, ypos: 232 });
  automate(inset, 'xpos', [[0, 640]])
    .rampTo(428, 1, { easing: 'ease-out', startTime: 0.5 })
    .rampTo(640, 1, { easing: 'ease-in', startTime: 4 });

  automate(pipeline.element('tone'), 'freq', lfo({ min: note('A3'), max: note('C4') }));
  automate(pipeline.element('v'), 'volume', [[0, 0]])
    .rampTo(db(-6), 1)
    .rampTo(0, 1.5, { easing: 'exponential', startTime: 3.5 });

  writeFileSync(join(folder, 'cross-fade.svg'), plot(automationsOf(pipeline)));
  await pipeline.run();
  await pipeline.close();
  console.log(`Made cross-fade.webm and cross-fade.svg in ${folder}`);
}

main(process.argv[2]);
