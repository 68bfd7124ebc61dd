import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

import { launch } from 'gst-node';

import { bytesOf, open, reference, sinkOf, track } from '../support';
import { startCamera } from '../support/camera';

test('an RTP stream arrives whole over loopback', async () => {
  const tone =
    'audiotestsrc num-buffers=20 samplesperbuffer=160 ! audio/x-raw,format=S16BE,rate=8000,channels=1';
  const expected = readFileSync(reference(tone));
  const receiver = open(`udpsrc name=in address=127.0.0.1 port=0
    caps=application/x-rtp,media=audio,encoding-name=L16,clock-rate=8000,channels=1
    ! rtpL16depay ! appsink name=out sync=false`);
  await receiver.play();
  await open(
    `${tone} ! rtpL16pay ! udpsink host=127.0.0.1 port=${receiver.element('in').get('port')}`,
  ).run();
  const samples = [];
  while (bytesOf(samples).length < expected.length) samples.push(await sinkOf(receiver).pull());
  expect(bytesOf(samples)).toEqualBytes(expected);
});

test('an HTTP source that drops mid-stream rejects with a clear error', async () => {
  const wav = readFileSync(reference('audiotestsrc num-buffers=200 ! wavenc'));
  const server = createServer((_, response) => {
    response.writeHead(200, { 'content-length': wav.length, 'accept-ranges': 'none' });
    response.write(wav.subarray(0, wav.length / 2), () => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://me:secret@127.0.0.1:${server.address().port}/tone.wav`;
  const pipeline = track(
    launch('souphttpsrc name=web proxy="" location=$url ! wavparse ! fakesink', { url }),
  );
  const error = await pipeline.run().catch((thrown) => thrown);
  server.close();
  expect([error.code, error.element, error.message]).toEqual([
    expect.stringMatching(/^resource\//),
    'web',
    expect.stringMatching(/connection/i),
  ]);
  expect(error.message + error.debug).not.toContain('secret');
});

test('the streams of an RTSP camera are linked again, whatever their pads are called', async () => {
  const camera = await startCamera();
  const pipeline = open(`rtspsrc name=cam protocols=tcp latency=50 location=${camera.url}
    cam. ! rtppcmadepay name=sound ! appsink name=audio sync=false async=false drop=true max-buffers=1
    cam. ! rtpjpegdepay name=picture ! appsink name=out sync=false async=false drop=true max-buffers=1`);
  const feeder = () => pipeline.element('picture').pad('sink').peer?.name;
  const names = new Set();
  async function expectStreams() {
    while (!feeder() || names.has(feeder())) await sleep(10);
    names.add(feeder());
    for (const name of ['out', 'out', 'out', 'audio'])
      expect((await sinkOf(pipeline, name).pull()).caps.name).toMatch(
        name === 'out' ? 'jpeg' : 'alaw',
      );
  }
  await pipeline.play();
  await expectStreams();
  await pipeline.stop();
  await pipeline.play();
  await expectStreams();
  await camera.restart();
  await expectStreams();
  await pipeline.close();
  await camera.close();
  expect(names.size).toBe(3);
});
