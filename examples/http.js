// Answers each request with a tone as Ogg, from a pipeline of its own: /?freq=330
//   node examples/http.js [port]
const { createServer } = require('node:http');
const { pipeline: pipe } = require('node:stream/promises');
const { launch } = require('gst-node');

async function answer(request, response) {
  // What a stranger sends is only ever bound. It must never be part of the description.
  const freq = new URL(request.url, 'http://localhost').searchParams.get('freq') ?? 440;
  let pipeline;
  try {
    pipeline = launch(
      'audiotestsrc freq=$freq num-buffers=200 ! vorbisenc ! oggmux ! appsink name=out sync=false',
      { freq },
    );
    await pipeline.play();
    await pipe(pipeline.element('out').readable(), response.setHeader('content-type', 'audio/ogg'));
  } catch (error) {
    // Once the answer has begun, this is a listener who has left.
    if (!response.headersSent)
      response.writeHead(400, { 'content-type': 'text/plain' }).end(error.message);
  } finally {
    await pipeline?.close();
  }
}

const server = createServer(answer).listen(Number(process.argv[2] ?? 8080), '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}/?freq=330`);
});
