// Takes each frame of a video into JS, paints over its top, and encodes it again.
//   node examples/frames.js in.webm out.webm
const { launch } = require('gst-node');
const { readVideo } = require('gst-node/media');

async function main(input, output) {
  const writer = launch(
    'appsrc name=in ! videoconvert ! vp8enc deadline=1 ! webmmux ! filesink location=$output',
    { output },
  );
  await writer.play();
  for await (const frame of readVideo(input, { format: 'RGBA' })) {
    frame.data.fill(255, 0, frame.video.planes[0].stride * 16);
    // The sample brings its format and its times, and this waits if the encoder is behind.
    await writer.element('in').push(frame);
  }
  await writer.finish();
  await writer.close();
}

main(...process.argv.slice(2));
