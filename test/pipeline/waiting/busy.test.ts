// Synchronous calls that are held up by a parked stream: one whose thread is waiting.
import { make } from 'gst-node';
import { BaseTransform } from 'gst-node/base';

import { unlessBusy } from '../../../lib/common/errors';
import { native } from '../../../lib/core/runtime/addon';
import { collect, open, reportOf, sinkOf, until } from '../../support';
import { named, sleep, untilWaiting } from './support';

const FILTER = 'audiotestsrc num-buffers=20 ! audio/x-raw,format=F32LE ! audiowsinclimit name=f';

test.concurrent.each([
  'paused',
  'full appsink',
  'blocked pad',
  'method',
  'listener',
  'interceptor',
  'object lock',
  "playbin's lock",
])('each synchronous member returns, with the stream parked by: %s', async (way) => {
  const { slowestMs, slowest, calls, strange, untried } = await reportOf('parked', way);
  expect({ strange, untried }).toEqual({ strange: [], untried: [] });
  expect(calls).toBeGreaterThan(100);
  // Far above the time limit for a parked stream, and below the limit for a stream that is working.
  const tooSlow = slowestMs < 1500 ? null : { slowest, slowestMs };
  expect(tooSlow).toBeNull();
});

test('sets stay queued in their order, read back, and take effect when the stream moves', async () => {
  const pipeline = open(`${FILTER} ! appsink name=out sync=false`);
  const filter = pipeline.element('f');
  const seen = [];
  filter.on('notify::length', (length) => seen.push(length));
  await pipeline.pause();
  filter.set('length', 151).set({ length: 201, mode: 1 });
  expect([filter.get('length'), filter.get('mode'), seen]).toEqual([201, 'high-pass', []]);
  await Promise.all([pipeline.run(), collect(sinkOf(pipeline))]);
  expect([filter.get('length'), filter.get('mode'), seen.at(-1)]).toEqual([201, 'high-pass', 201]);
});

test('a queued set() that fails reports its error on the bus', async () => {
  const pipeline = open(`${FILTER} ! fakesink`);
  await pipeline.pause();
  // The filter refuses the second, but it waits behind the first.
  pipeline.element('f').set('length', 151).set('low-latency', true);
  const message = new Promise((resolve) => pipeline.bus.once('error', resolve));
  await pipeline.play().catch(() => {});
  expect((await message).error).toMatchObject({ code: 'could-not-set-property', element: 'f' });
});

/** Has a streaming thread wait for JS while it holds the object lock of `i`. */
async function parkInQuery(buffers = -1) {
  let answer;
  let isParking = false;
  const slow = named(
    class extends BaseTransform {
      transformCaps(_, caps) {
        if (isParking && !answer) return new Promise((resolve) => (answer = () => resolve(caps)));
        return caps;
      }
    },
  );
  const pipeline = open(
    `audiotestsrc num-buffers=${buffers} ! interleave name=i ! ${slow} ! fakesink async=${buffers !== 0}
     identity name=extra`,
  );
  isParking = true;
  const playing = pipeline.pause();
  await until(() => answer);
  return { pipeline, resume: () => (answer(), playing) };
}

test('get() fails as busy, and works again once the stream has moved on', async () => {
  const player = open('playbin uri=testbin://audio audio-sink=fakesink');
  let resume;
  // playbin holds its lock while its decoder makes the source.
  player.once('element-added', (decoder) =>
    decoder.once('source-setup', () => new Promise((resolve) => (resume = resolve))),
  );
  const pausing = player.pause();
  await until(() => resume);
  await expect(() => player.get('current-uri')).toFailWith('busy', /^playbin\d+ is busy/);
  expect(player.position).toBeNull();
  resume();
  await pausing;
  expect(player.get('current-uri')).toBe('testbin://audio');
});

// Later versions of interleave let go of the lock first.
const withObjectLock = native().version()[1] < 26 ? test : test.skip;

withObjectLock(
  'listing pads fails as busy, and works again once the stream has moved on',
  async () => {
    const { pipeline, resume } = await parkInQuery();
    const mixer = pipeline.element('i');
    await expect(() => mixer.pads).toFailWith('busy', /^i is busy/);
    await resume();
    expect(mixer.pads.map(({ name }) => name)).toEqual(['src', 'sink_0']);
  },
);

withObjectLock.each([
  ['an element', (pipeline) => pipeline.add(make('identity'))],
  [
    'a link and its pad',
    (pipeline, extra) => extra.link(pipeline.element('i'), { caps: 'audio/x-raw' }),
  ],
])('%s that is added after the call failed as busy is removed again', async (_, change) => {
  // interleave cannot take a buffer if a pad has come or gone while it negotiated.
  const { pipeline, resume } = await parkInQuery(0);
  const before = pipeline.elements;
  await expect(() => change(pipeline, pipeline.element('extra'))).toFailWith('busy');
  await resume();
  // Changes to one object are made in order. The stream may first ask JS again under the same lock.
  await until(() => unlessBusy(() => pipeline.elements.length) === before.length);
  await sleep(300);
  expect([pipeline.elements, pipeline.element('i').pads.length]).toEqual([before, 2]);
});

test('a call waits for an encoder that is slow but still working', async () => {
  const pipeline = open(`videotestsrc pattern=snow num-buffers=3 ! video/x-raw,width=320,height=240
    ! vp8enc name=e deadline=0 ! appsink name=out async=false`);
  const encoder = pipeline.element('e');
  let isDone = false;
  const running = Promise.all([pipeline.run(), collect(sinkOf(pipeline))]).finally(
    () => (isDone = true),
  );
  while (!isDone) expect(await sleep(5).then(() => encoder.get('deadline'))).toBe(0n);
  await running;
});

test('a playbin can be queried from its own source-setup listener', async () => {
  const player = open('playbin uri=testbin://audio,num-buffers=2 audio-sink=fakesink');
  let uri;
  player.on(
    'source-setup',
    async () => (uri = await sleep(10).then(() => player.get('current-uri'))),
  );
  await player.run();
  expect(uri).toBe('testbin://audio,num-buffers=2');
});

test('the position is known while an appsink is full', async () => {
  const pipeline = open('audiotestsrc ! appsink name=out max-buffers=1 sync=false');
  await pipeline.play();
  await untilWaiting(pipeline, 'out', 'reader');
  expect(pipeline.position).toEqual(expect.any(BigInt));
});
