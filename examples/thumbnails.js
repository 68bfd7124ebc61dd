// Saves pictures from evenly spaced places in a video.
//   node examples/thumbnails.js in.webm folder
const { mkdir, writeFile } = require('node:fs/promises');
const { join } = require('node:path');
const { launch } = require('gst-node');

const COUNT = 4n;
// JPEG has a wider range of levels than video, and videoconvert widens it only by way of RGB.
const TO_JPEG = `video/x-raw,format=RGB,width=160,pixel-aspect-ratio=1/1 ! videoconvert
  ! video/x-raw,format=I420,colorimetry=1:4:0:0 ! jpegenc`;

async function main(input, folder) {
  const pipeline = launch(
    `filesrc location=$input ! decodebin ! videoconvert ! videoflip video-direction=auto
     ! videoscale ! videoconvert ! ${TO_JPEG} ! appsink name=out`,
    { input },
  );
  await mkdir(folder, { recursive: true });
  await pipeline.pause();
  const { duration } = pipeline;
  for (let at = 0n; at < COUNT; at++) {
    await pipeline.seek((duration * (2n * at + 1n)) / (2n * COUNT), { accurate: true });
    const { data } = await pipeline.element('out').pullPreroll();
    await writeFile(join(folder, `${at}.jpg`), data);
  }
  await pipeline.close();
}

main(...process.argv.slice(2));
