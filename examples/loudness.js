// Draws how loud each half second of a file is.
//   node examples/loudness.js in.webm
const { launch, toSeconds } = require('gst-node');

const FLOOR_DB = -60;

async function main(input) {
  const pipeline = launch(
    'filesrc location=$input ! decodebin ! audioconvert ! level interval=500000000 ! fakesink',
    { input },
  );
  pipeline.bus.on('element', ({ name, fields }) => {
    if (name !== 'level') return;
    const decibels = Math.max(FLOOR_DB, ...fields.rms);
    const bar = '█'.repeat(Math.round(decibels - FLOOR_DB));
    console.log(`${toSeconds(fields.timestamp).toFixed(1)} s ${decibels.toFixed(1)} dB ${bar}`);
  });
  await pipeline.run();
  await pipeline.close();
}

main(...process.argv.slice(2));
