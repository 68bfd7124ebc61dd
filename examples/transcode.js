// Turns the sound of any file into FLAC, and says how far it has come. Ctrl-C leaves a playable file.
//   node examples/transcode.js in.webm out.flac
const { launch } = require('gst-node');

async function main(input, output) {
  const pipeline = launch(
    'filesrc location=$input ! decodebin ! audioconvert ! flacenc ! filesink location=$output',
    { input, output },
  );
  process.once('SIGINT', () => pipeline.finish());
  await pipeline.run({
    onProgress: ({ fraction }) =>
      fraction !== null && console.log(`${Math.round(fraction * 100)}%`),
  });
  await pipeline.close();
}

main(...process.argv.slice(2));
