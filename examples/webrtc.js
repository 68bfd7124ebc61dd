// Serves a page that plays a pipeline's video over WebRTC, and records the camera that it sends back.
//   node examples/webrtc.js folder [port]
const { randomUUID } = require('node:crypto');
const { mkdirSync, readFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { join } = require('node:path');
const { json } = require('node:stream/consumers');
const { Bin, launch } = require('gst-node');

const [folder, port = 8080] = process.argv.slice(2);
const page = readFileSync(join(__dirname, 'webrtc.html'));
const calls = new Map();

const reaches = (element, property, ...values) =>
  new Promise((resolve) =>
    element.on(`notify::${property}`, (value) => values.includes(value) && resolve()),
  );

async function call() {
  const id = randomUUID();
  const pipeline = launch(`videotestsrc is-live=true ! video/x-raw,width=640,height=360
    ! vp8enc deadline=1 target-bitrate=1000000 ! rtpvp8pay ! application/x-rtp,payload=96
    ! webrtcbin name=webrtc bundle-policy=max-bundle`);
  const webrtc = pipeline.element('webrtc');
  // Without these two lines, it can be reached at each address of the machine.
  webrtc.get('ice-agent').get('agent').set('upnp', false);
  webrtc.get('ice-agent').action('add-local-ip-address', '127.0.0.1');

  let recorder;
  webrtc.on('pad-added', async (pad) => {
    const path = join(folder, `${id}.webm`);
    recorder = Bin.parse('rtpvp8depay ! webmmux ! filesink async=false location=$path', { path });
    pipeline.add(recorder);
    await recorder.syncState();
    pad.link(recorder.pad('sink'));
  });
  async function hangUp() {
    if (!calls.delete(id)) return;
    await recorder?.drain().catch(console.error);
    await pipeline.close();
  }
  calls.set(id, { webrtc, hangUp });
  pipeline.bus.on('error', ({ error }) => (console.error(error.message), hangUp()));
  reaches(webrtc, 'connection-state', 'failed', 'closed').then(hangUp);

  const isReady = new Promise((resolve) => webrtc.once('on-negotiation-needed', resolve));
  await Promise.all([pipeline.play(), isReady]);
  // With all its candidates in the offer, one request and one reply are enough.
  const isGathered = reaches(webrtc, 'ice-gathering-state', 'complete');
  await webrtc.action('set-local-description', (await webrtc.action('create-offer')).offer);
  await isGathered;
  return { id, offer: webrtc.get('local-description') };
}

async function answer(request) {
  if (request.method === 'POST' && request.url === '/calls') return call();
  const { webrtc, hangUp } = calls.get(request.url.replace('/calls/', '')) ?? {};
  if (!webrtc) throw new Error('There is no such call');
  if (request.method === 'DELETE') return hangUp();
  return webrtc.action('set-remote-description', await json(request));
}

const server = createServer((request, response) => {
  if (request.method === 'GET') return response.setHeader('content-type', 'text/html').end(page);
  answer(request).then(
    (result) => response.end(JSON.stringify(result ?? {})),
    (error) => response.writeHead(400, { 'content-type': 'text/plain' }).end(error.message),
  );
});

mkdirSync(folder, { recursive: true });
server.listen(Number(port), '127.0.0.1', () =>
  console.log(`http://127.0.0.1:${server.address().port}/`),
);
process.once('SIGINT', async () => {
  await Promise.all(Array.from(calls.values(), ({ hangUp }) => hangUp()));
  process.exit();
});
