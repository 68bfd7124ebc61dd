// Draws how loud each half second of a file is.
//   node examples/loudness.js in.webm
const { readAudio } = require('gst-node/media');

const FLOOR_DB = -60;

/** The loudest channel of so many frames, from the sum of the squares of each. */
function draw(seconds, sums, frames) {
  const decibels = Math.max(FLOOR_DB, 10 * Math.log10(Math.max(...sums) / frames));
  const bar = '█'.repeat(Math.round(decibels - FLOOR_DB));
  console.log(`${seconds.toFixed(1)} s ${decibels.toFixed(1)} dB ${bar}`);
}

async function main(input) {
  let [seconds, sums, frames] = [0, [], 0];
  for await (const { data, audio } of readAudio(input, { format: 'F32LE' })) {
    for (let at = 0; at < data.length; at += audio.bytesPerFrame) {
      for (let channel = 0; channel < audio.channels; channel++)
        sums[channel] = (sums[channel] ?? 0) + data.readFloatLE(at + 4 * channel) ** 2;
      if (++frames < audio.rate / 2) continue;
      draw(seconds, sums, frames);
      [seconds, sums, frames] = [seconds + 0.5, [], 0];
    }
  }
  if (frames > 0) draw(seconds, sums, frames);
}

main(...process.argv.slice(2));
