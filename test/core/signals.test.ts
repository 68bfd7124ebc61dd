import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';

import { make } from 'gst-node';
import { quote } from 'gst-node/launch';

import {
  collect,
  makeClip,
  open,
  runAndCollect,
  runScript,
  sinkOf,
  tempFile,
  until,
} from '../support';
import { startCamera } from '../support/camera';

const HANDOFFS = 'fakesrc num-buffers=5 ! fakesink name=out signal-handoffs=true';
// Live, since splitmuxsink can lose an EOS that comes before it plays, in gst-launch-1.0 too.
const SPLIT = `videotestsrc is-live=true num-buffers=25 ! video/x-raw,width=32,height=32,framerate=100/1
  ! jpegenc ! splitmuxsink name=split muxer-factory=qtmux muxer=qtmux max-size-time=100000000`;

test('on, once and off', async () => {
  const pipeline = open(HANDOFFS);
  const sink = pipeline.element('out');
  const [always, once, never] = [jest.fn(), jest.fn(), jest.fn()];
  sink.on('handoff', always).once('handoff', once).on('handoff', never).off('handoff', never);
  await pipeline.run();
  expect([always, once, never].map((fn) => fn.mock.calls.length)).toEqual([5, 1, 0]);
  expect(always.mock.calls[0][1]).toBe(sink.pad('sink'));
  expect(always.mock.contexts[0]).toBe(sink);
});

test.each([
  ['plain', (name: string) => name],
  ['async', (name: string) => readFile(__filename).then(() => name)],
])('what a %s listener returns reaches the element', async (_, give) => {
  const pipeline = open(SPLIT);
  const base = tempFile('part');
  pipeline.element('split').on('format-location', (index) => give(`${base}${index}.mov`));
  await pipeline.run();
  expect([0, 1, 2, 3].filter((i) => existsSync(`${base}${i}.mov`))).toEqual([0, 1, 2]);
});

test('a result of the wrong type fails the pipeline', async () => {
  const pipeline = open(SPLIT);
  pipeline.element('split').on('format-location', () => 7);
  await expect(pipeline.run()).toFailWith('core/failed', /Expected a string for the result/);
});

test('the stream waits for an async pad-added listener', async () => {
  const pipeline = open(`filesrc location=${quote(makeClip())} ! decodebin name=decoder`);
  const counts = {};
  const reading = [];
  pipeline.element('decoder').on('pad-added', async (pad) => {
    await readFile(__filename);
    const [queue, sink] = [make('queue'), make('appsink', { sync: false })];
    pipeline.add(queue, sink);
    queue.link(sink);
    await Promise.all([sink.syncState(), queue.syncState()]);
    pad.link(queue.pad('sink'));
    const { name } = pad.caps;
    reading.push(collect(sink).then((samples) => (counts[name] = samples.length)));
  });
  await pipeline.run();
  await Promise.all(reading);
  expect(counts).toEqual({ 'video/x-raw': 20, 'audio/x-raw': expect.any(Number) });
});

test.each([
  [
    'throws',
    (error: Error) => () => {
      throw error;
    },
  ],
  ['rejects', (error: Error) => () => Promise.reject(error)],
])('a listener that %s fails the pipeline, with that as the cause', async (_, listener) => {
  const pipeline = open(HANDOFFS);
  const cause = new Error('mine');
  pipeline.element('out').on('handoff', listener(cause));
  const error = await pipeline.run().catch((error) => error);
  expect(error).toMatchObject({ name: 'GstError', element: 'out' });
  expect(error.cause).toBe(cause);
  expect(pipeline.state).toBe('null');
});

test('with no pipeline running, the exception of a listener is uncaught', async () => {
  const { status, stderr } = await runScript('exits', 'listener-throws');
  expect([status, stderr]).toEqual([1, expect.stringContaining('Error: mine')]);
});

test.each(['stop', 'pause', 'close', 'finish'])('a listener can await %s()', async (method) => {
  const pipeline = open('fakesrc ! fakesink name=out signal-handoffs=true');
  await new Promise((resolve, reject) => {
    pipeline.element('out').once('handoff', () => pipeline[method]().then(resolve, reject));
    pipeline.play().catch(() => {});
  });
  expect(pipeline.state).toBe(method === 'pause' ? 'paused' : 'null');
});

test('stop() does not wait for a listener that never settles', async () => {
  const pipeline = open('fakesrc ! identity name=gate ! fakesink async=false');
  await new Promise((resolve) => {
    pipeline.element('gate').on('handoff', () => new Promise(() => resolve(null)));
    pipeline.play().catch(() => {});
  });
  await pipeline.stop();
  expect(pipeline.state).toBe('null');
});

describe('a listener that returns nothing', () => {
  test.each([
    ['decodebin', 'autoplug-continue'],
    ['decodebin', 'autoplug-factories'],
    ['decodebin', 'autoplug-select'],
    ['decodebin', 'autoplug-sort'],
    ['decodebin3', 'select-stream'],
  ])('does not keep %s from decoding: %s', async (decoder, signal) => {
    const pipeline = open(`filesrc location=${quote(makeClip())} ! ${decoder} name=d
      ! video/x-raw ! appsink name=out sync=false  d. ! audio/x-raw ! fakesink async=false`);
    const listener = jest.fn();
    pipeline.element('d').on(signal, listener);
    expect(await runAndCollect(pipeline)).toHaveLength(20);
    expect(listener).toHaveBeenCalled();
  });

  test.each(['select-stream', 'before-send'])(
    'does not keep rtspsrc from playing: %s',
    async (signal) => {
      const camera = await startCamera();
      const pipeline = open(`rtspsrc name=in protocols=tcp latency=0 location=${camera.url}
      ! rtpjpegdepay ! appsink name=out sync=false  in. ! rtppcmadepay ! fakesink`);
      const listener = jest.fn(async () => {});
      pipeline.element('in').on(signal, listener);
      try {
        await pipeline.play();
        expect((await sinkOf(pipeline).pull()).caps.name).toBe('image/jpeg');
        expect(listener).toHaveBeenCalled();
      } finally {
        await pipeline.close();
        await camera.close();
      }
    },
  );

  test('does not keep a pipeline from distributing its latency', async () => {
    const pipeline = open('audiotestsrc is-live=true ! fakesink name=out sync=true');
    const events = [];
    pipeline.on('do-latency', () => {});
    pipeline.elements[0]
      .pad('src')
      .intercept({ event: ({ type }) => void events.push(type), upstream: true });
    await pipeline.play();
    await until(() => events.includes('latency'));
    expect(events).toContain('latency');
  });

  test('is treated differently from a listener that returns false', async () => {
    const pipeline = open(
      `filesrc location=${quote(makeClip())} ! decodebin name=d ! appsink name=out`,
    );
    pipeline.element('d').on('autoplug-continue', () => false);
    await pipeline.play();
    expect((await sinkOf(pipeline).pull()).caps.name).toBe('video/webm');
  });
});

describe('notify', () => {
  test('gives the new value as soon as it is set', () => {
    const seen = [];
    const volume = make('volume').on('notify::volume', (value) => seen.push(value));
    volume.set({ volume: 0.5, mute: true }).set('volume', 2);
    expect(seen).toEqual([0.5, 2]);
  });

  test('tells of a change made by a streaming thread', async () => {
    const pipeline = open('audiotestsrc ! audio/x-raw,rate=8000 ! fakesink name=out');
    const pad = pipeline.element('out').pad('sink');
    const notified = new Promise((resolve) => pad.once('notify::caps', resolve));
    await pipeline.pause();
    expect((await notified).fields.rate).toBe(8000);
  });
});

describe('actions', () => {
  test('take arguments and give results', () => {
    const sink = make('multiudpsink');
    expect(sink.action('add', '127.0.0.1', 5004)).toBeNull();
    expect(sink.get('clients')).toBe('127.0.0.1:5004');
    expect(sink.action('get-stats', '127.0.0.1', 5004).fields['bytes-sent']).toBe(0n);
  });

  test('never block when they pull a sample', async () => {
    const pipeline = open('appsrc ! appsink name=out');
    await pipeline.play();
    expect(sinkOf(pipeline).action('pull-sample')).toBeNull();
  });

  test('check their arguments', () => {
    const sink = make('multiudpsink');
    expect(() => sink.action('add', '127.0.0.1')).toThrow(/2 arguments \(gchararray, gint\)/);
    expect(() => sink.action('add', null, 1)).toThrow(/argument 1 of add/);
    expect(() => sink.action('client-added', 'a', 1)).toThrow(/no action "client-added"/);
  });
});

test('an unknown signal suggests the nearest', async () => {
  const sink = make('fakesink');
  expect(() => sink.on('handof', () => {})).toThrow(/Did you mean "handoff"/);
  expect(() => sink.on('handoff::x', () => {})).toThrow(RangeError);
  expect(() => sink.on('notify', () => {})).toThrow(RangeError);
  expect(() => sink.on('handoff', 'f')).toThrow(TypeError);
  await expect(() => sink.on('notify::snyc', () => {})).toFailWith('no-such-property', /"sync"/);
});
