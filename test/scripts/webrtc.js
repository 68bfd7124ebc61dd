// Calls between two webrtcbins. It gathers ICE candidates, and so runs only where there is just loopback.
//   node test/scripts/webrtc.js <scenario> [count]
const assert = require('node:assert');
const { networkInterfaces } = require('node:os');
const { setTimeout: sleep } = require('node:timers/promises');
const { Bin, launch, liveObjects } = require('gst-node');
const { work } = require('./work');

assert.deepEqual(Object.keys(networkInterfaces()), ['lo']);

const next = (object, signal) => new Promise((resolve) => object.once(signal, resolve));
const failureOf = (call) =>
  Promise.resolve()
    .then(call)
    .then(
      () => 'none',
      (error) => error.code ?? error.name,
    );
const wire = (value) => JSON.parse(JSON.stringify(value));

/** A peer that sends a picture of one colour, and gives the first pixel that it gets. */
function peer(colour) {
  const pipeline =
    launch(`videotestsrc is-live=true pattern=${colour} ! video/x-raw,width=32,height=32
    ! vp8enc deadline=1 keyframe-max-dist=3 ! rtpvp8pay ! application/x-rtp,payload=96
    ! webrtcbin name=w bundle-policy=max-bundle latency=10`);
  const webrtc = pipeline.element('w');
  pipeline.bus.on('error', ({ error }) => (console.error(error), process.exit(1)));
  webrtc.get('ice-agent').get('agent').set('upnp', false);
  webrtc.get('ice-agent').action('add-local-ip-address', '127.0.0.1');
  const viewer = Bin.parse(
    'rtpvp8depay ! vp8dec ! videoconvert ! appsink name=out async=false drop=true caps=video/x-raw,format=RGB',
  );
  pipeline.add(viewer);
  webrtc.on('pad-added', (pad) => void pad.link(viewer.pad('sink')));
  const pixel = async () =>
    Array.from((await viewer.element('out').pull()).data.subarray(0, 3), (value) =>
      Math.round(value / 255),
    );
  return { pipeline, webrtc, pixel };
}

async function connect() {
  const [a, b] = [peer('red'), peer('blue')];
  a.webrtc.on('icecandidate', (candidate) => b.webrtc.action('add-ice-candidate', wire(candidate)));
  b.webrtc.on('on-ice-candidate', (...args) => a.webrtc.action('add-ice-candidate', ...args));
  await Promise.all([next(b.webrtc, 'on-negotiation-needed'), b.pipeline.play()]);
  const echo = next(b.webrtc, 'on-data-channel');
  b.webrtc.once('on-data-channel', (channel) => {
    assert.equal(b.webrtc.get('signaling-state'), 'stable');
    channel.on('on-message-string', async (text) => {
      await b.webrtc.action('get-stats');
      channel.action('send-string', text.toUpperCase());
    });
    channel.on('on-message-data', (data) => channel.action('send-data', data.reverse()));
  });
  const channel = await new Promise((resolve, reject) => {
    // The listener awaits answers from the very thread that has called it.
    a.webrtc.once('on-negotiation-needed', async () => {
      const channel = a.webrtc.action('create-data-channel', 'chat', { protocol: 'echo' });
      channel.on('on-open', () => resolve(channel));
      const { offer } = await a.webrtc.action('create-offer', null);
      await a.webrtc.action('set-local-description', offer);
      await b.webrtc.action('set-remote-description', wire(offer));
      const { answer } = await b.webrtc.action('create-answer');
      await b.webrtc.action('set-local-description', answer);
      await a.webrtc.action('set-remote-description', wire(answer));
    });
    a.pipeline.play().catch(reject);
  });
  const ask = (kind, message) => {
    const reply = next(channel, `on-message-${kind}`);
    channel.action(`send-${kind}`, message);
    return reply;
  };
  const close = () => Promise.all([a.pipeline.close(), b.pipeline.close()]);
  return { a, b, channel, echo: await echo, ask, close };
}

const SCENARIOS = {
  async call() {
    const { a, b, channel, echo, ask, close } = await connect();
    const report = {
      pixels: [await a.pixel(), await b.pixel()],
      channel: [echo.get('label'), echo.get('protocol')],
      text: await ask('string', 'grüß'),
      bytes: [...(await ask('data', Uint8Array.of(1, 0, 2)))],
      empty: await failureOf(() => channel.action('send-string', '')),
      largest: (await ask('data', Buffer.alloc(65536))).length,
      tooLarge: await failureOf(() => channel.action('send-data', Buffer.alloc(1 << 20))),
      transceivers: a.webrtc
        .action('get-transceivers')
        .map((found) => [found.get('kind'), found.get('current-direction')]),
      remote: a.webrtc.get('remote-description').type,
    };
    const stats = Object.values(await a.webrtc.action('get-stats', null)).map(
      ({ fields }) => fields,
    );
    report.hasReceived = stats.find(({ type }) => type === 'inbound-rtp')['packets-received'] > 0;
    // These may open before anything can listen.
    for (let count = 0; count < 10; count++)
      await next(a.webrtc.action('create-data-channel', 'late'), 'on-open');
    const isClosed = next(echo, 'on-close');
    channel.action('close');
    await isClosed;
    report.afterClose = await failureOf(() => channel.action('send-string', 'late'));
    await close();
    return report;
  },

  // A channel has no parent, and yet its messages come before the stop of its pipeline.
  async backlog() {
    const { b, channel, echo, close } = await connect();
    let heard = 0;
    echo.on('on-message-data', () => {
      work(3);
      heard++;
    });
    const first = next(echo, 'on-message-data');
    for (let count = 0; count < 300; count++) channel.action('send-data', Buffer.of(count));
    await first;
    await b.pipeline.stop();
    const before = heard;
    await sleep(100);
    await close();
    return { late: heard - before };
  },

  async many(count) {
    let exchanged = 0;
    const callOnce = async () => {
      const { a, b, ask, close } = await connect();
      const got = [await ask('string', 'hi'), await a.pixel(), await b.pixel()];
      if (String(got) === 'HI,0,0,1,1,0,0') exchanged++;
      await close();
    };
    const lane = async () => {
      for (let done = 0; done < count / 4; done++) await callOnce();
    };
    await Promise.all([lane(), lane(), lane(), lane()]);
    // Last references are dropped on other threads.
    await sleep(500);
    // This has GStreamer's leak tracer list what is alive.
    if (process.env.GST_LEAKS_TRACER_SIG) process.kill(process.pid, 'SIGUSR1');
    await sleep(500);
    return { exchanged, left: Object.entries(liveObjects()).filter(([, number]) => number > 0) };
  },
};

const [scenario, count] = process.argv.slice(2);
void SCENARIOS[scenario](Number(count)).then((report) => console.log(JSON.stringify(report)));
