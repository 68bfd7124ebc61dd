// Turns any file into the format that the output's name asks for, and says how far it has come.
//   node examples/transcode.js in.webm out.flac
const { transcode } = require('gst-node/media');

async function main(input, output) {
  // After Ctrl-C, as after a failure, what was there before is still there.
  const interrupt = new AbortController();
  process.once('SIGINT', () => interrupt.abort(new Error('Interrupted')));
  const { skipped } = await transcode(input, output, {
    signal: interrupt.signal,
    onProgress: ({ fraction }) =>
      fraction !== null && console.log(`${Math.round(fraction * 100)}%`),
  });
  for (const { type, reason } of skipped) console.error(`Skipped ${type}: ${reason}`);
}

main(...process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
