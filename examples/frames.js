// Takes each frame of a video into JS, paints over its top, and encodes it again.
//   node examples/frames.js in.webm out.webm
const { launch } = require('gst-node');

async function main(input, output) {
  const reader = launch(
    `filesrc location=$input ! decodebin ! videoconvert ! videoflip video-direction=auto
     ! video/x-raw,format=RGBA ! appsink name=out sync=false`,
    { input },
  );
  const writer = launch(
    'appsrc name=in ! videoconvert ! vp8enc deadline=1 ! webmmux ! filesink location=$output',
    { output },
  );
  await Promise.all([reader.play(), writer.play()]);
  for await (const frame of reader.element('out')) {
    frame.data.fill(255, 0, frame.video.planes[0].stride * 16);
    // The sample brings its format and its times, and this waits if the encoder is behind.
    await writer.element('in').push(frame);
  }
  await writer.finish();
  await Promise.all([reader.close(), writer.close()]);
}

main(...process.argv.slice(2));
