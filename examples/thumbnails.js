// Saves pictures from evenly spaced places in a video.
//   node examples/thumbnails.js in.webm folder
const { mkdir, writeFile } = require('node:fs/promises');
const { join } = require('node:path');
const { discover, toSeconds } = require('gst-node');
const { snapshots } = require('gst-node/media');

const COUNT = 4;

async function main(input, folder) {
  const seconds = toSeconds((await discover(input)).duration) ?? 0;
  const times = Array.from({ length: COUNT }, (_, at) => (seconds * (at + 0.5)) / COUNT);
  const pictures = await snapshots(input, times, { width: 160 });
  await mkdir(folder, { recursive: true });
  await Promise.all(pictures.map((jpeg, at) => writeFile(join(folder, `${at}.jpg`), jpeg)));
}

main(...process.argv.slice(2));
