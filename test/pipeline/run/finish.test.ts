// finish() sends EOS through the streams that have started, and does not wait for any that have not.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';

import { Bin } from 'gst-node';

import { makeClip } from '../../support';
import { made } from '../control/support';
import { concurrently } from '../waiting/support';
import { CAMERA, counterOn, ENCODER, frameCount, newFile } from './support';

const MIXER = `${CAMERA} ! compositor name=mix ! video/x-raw,format=I420 ! identity name=before
  ! ${ENCODER} ! mp4mux name=mux ! filesink location=$file`;

async function addInput(pipeline, description: string, isStarted = true) {
  const input = Bin.parse(description);
  pipeline.add(input);
  input.link(pipeline.element('mix'));
  if (isStarted) await input.syncState();
}

describe('a recording has all its frames in spite of', () => {
  const OBSTACLES = {
    async 'a camera that does not answer'(pipeline) {
      const camera = createServer((socket) => socket.on('error', () => {}).resume());
      await once(camera.listen(0, '127.0.0.1'), 'listening');
      const url = `rtsp://127.0.0.1:${(camera.address() as AddressInfo).port}/`;
      const connected = once(camera, 'connection');
      await addInput(
        pipeline,
        `rtspsrc protocols=tcp location=${url} ! rtpjpegdepay ! jpegdec ! queue`,
      );
      await connected;
      camera.close();
    },
    'a demuxer that has had no packet': (pipeline) =>
      addInput(
        pipeline,
        'udpsrc address=127.0.0.1 port=0 ! tsdemux ! h264parse ! avdec_h264 ! queue',
      ),
    'a decodebin that has had no packet': (pipeline) =>
      addInput(pipeline, 'udpsrc address=127.0.0.1 port=0 ! decodebin ! videoconvert ! queue'),
    'an input that was never started': (pipeline) => addInput(pipeline, `${CAMERA} ! queue`, false),
    'an input behind a closed valve': (pipeline) =>
      addInput(pipeline, `${CAMERA} ! valve drop=true`),
    "a mixer's pad with no link": (pipeline) => pipeline.element('mix').requestPad('sink_%u'),
    'a branch that was never started': (pipeline) => pipeline.add(Bin.parse('queue ! fakesink')),
    async 'a branch that is not linked'(pipeline) {
      const branch = Bin.parse('queue ! fakesink');
      pipeline.add(branch);
      await branch.syncState();
    },
  };

  for (const [title, add] of Object.entries(OBSTACLES)) {
    concurrently(title, async (open) => {
      const file = newFile();
      const pipeline = open(MIXER, { file });
      const frames = counterOn(pipeline.element('before'));
      await pipeline.play();
      await frames.reach(10);
      await add(pipeline);
      await frames.reach(frames.count + 5);
      await pipeline.finish();
      expect(frameCount(file)).toBe(frames.count);
    });
  }
});

describe.each([
  ['x264enc tune=zerolatency', 'mp4mux'],
  ['x264enc tune=zerolatency', 'mpegtsmux'],
  ['x264enc tune=zerolatency', 'matroskamux'],
  ['jpegenc', 'avimux'],
  ['vp8enc deadline=1', 'webmmux'],
  ['vp8enc deadline=1', 'oggmux'],
])('an input of a muxer that never began spoils no file: %s, %s', (encoder, muxer) => {
  const sound = encoder.startsWith('vp8') ? 'vorbisenc' : 'avenc_aac';
  for (const [title, input] of [
    ['a pad with no link', ''],
    ['an appsrc with no push', `appsrc is-live=true format=time ! ${sound} ! mux.`],
  ]) {
    concurrently(title, async (open) => {
      const file = newFile('bin');
      const pipeline = open(
        `${CAMERA} ! identity name=before ! ${encoder} ! queue max-size-time=0 ! ${muxer} name=mux ! filesink location=$file ${input}`,
        { file },
      );
      const frames = counterOn(pipeline.element('before'));
      if (!input)
        pipeline.element('mux').requestPad(muxer === 'mpegtsmux' ? 'sink_%d' : 'audio_%u');
      pipeline.bus.on('warning', () => {});
      await pipeline.play();
      await frames.reach(5);
      await pipeline.finish();
      expect(frameCount(file)).toBe(frames.count);
    });
  }
});

concurrently('a demuxer that adds its pad only at EOS is played to the end', async (open) => {
  const wav = readFileSync(made('short.wav', '-f lavfi -i sine=d=0.05:r=8000'));
  const server = createServer((socket) => socket.on('error', () => {}).write(wav));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const [file, { port }] = [newFile('raw'), server.address() as AddressInfo];
  const pipeline = open(
    `tcpclientsrc name=in host=127.0.0.1 port=${port} ! decodebin ! filesink location=$file`,
    { file },
  );
  const buffers = counterOn(pipeline.element('in'));
  const playing = pipeline.play();
  await buffers.reach(1);
  await Promise.all([pipeline.finish(), playing]);
  server.close();
  expect(readFileSync(file)).toEqual(wav.subarray(-800));
});

concurrently('a recorder that was added during a loop gets EOS too', async (open) => {
  const file = newFile('mov');
  const pipeline = open(
    'filesrc location=$clip ! decodebin ! video/x-raw ! tee name=t ! queue max-size-buffers=1 ! fakesink sync=true',
    { clip: makeClip() },
  );
  await pipeline.seek(0, { loop: true });
  await pipeline.play();
  const recorder = Bin.parse(
    'queue ! identity name=before ! jpegenc ! qtmux ! filesink location=$file',
    { file },
  );
  const frames = counterOn(recorder.element('before'));
  pipeline.add(recorder);
  await recorder.syncState();
  pipeline.element('t').link(recorder);
  await frames.reach(3);
  await pipeline.finish();
  expect(frameCount(file)).toBeGreaterThanOrEqual(3);
});

concurrently('a pipeline with no sink just stops', async (open) => {
  const pipeline = open(`${CAMERA} ! tee allow-not-linked=true`);
  await pipeline.play();
  await pipeline.finish();
  expect(pipeline.state).toBe('null');
});

concurrently('a seek or a step that is asked for after finish() is refused', async (open) => {
  const pipeline = open('audiotestsrc ! fakesink sync=true');
  await pipeline.play();
  const finished = pipeline.finish();
  const late = [pipeline.seek(1), pipeline.step()];
  await Promise.all([finished, ...late.map((call) => expect(call).toFailWith('state'))]);
});

concurrently('a stop that is slow but gets on is not given up', async (open) => {
  // The element that is nearer to its sink is stopped first, so each takes less than the limit of 4 s.
  const pipeline = open(
    `fakesrc ! identity name=near sleep-time=2600000 ! fakesink async=false
     fakesrc ! identity name=far sleep-time=5200000 ! identity ! identity ! fakesink async=false`,
  );
  const buffers = ['near', 'far'].map(
    (name) => new Promise((resolve) => pipeline.element(name).pad('sink').observe(resolve)),
  );
  await Promise.all([pipeline.play(), ...buffers]);
  await expect(pipeline.stop()).resolves.toBeUndefined();
});
