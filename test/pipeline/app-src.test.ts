import { createReadStream, readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline as pipe } from 'node:stream/promises';

import fc from 'fast-check';
import { discover, duplex, liveObjects, toSeconds } from 'gst-node';
import { quote } from 'gst-node/launch';

import {
  bytesOf,
  collect,
  isPending,
  open,
  reference,
  runAndCollect,
  sinkOf,
  sourceOf,
  tempFile,
} from '../support';

const OUT = 'appsink name=out sync=false';
const RGB = 'video/x-raw,format=RGB,width=3,height=2,framerate=4/1';
const PCM = 'audio/x-raw,format=S16LE,rate=8000,channels=2,layout=interleaved';

/** Runs a pipeline while `feed` pushes, and gives what came out. */
async function pass(pipeline, feed) {
  const source = sourceOf(pipeline);
  const feeding = async () => {
    await feed(source);
    source.end();
  };
  const [samples] = await Promise.all([runAndCollect(pipeline), feeding()]);
  return samples;
}

test('any chunks come out as they went in, run after run', async () => {
  const pipeline = open(`appsrc name=in ! ${OUT}`);
  const chunks = fc.array(fc.tuple(fc.integer({ min: 1, max: 100_000 }), fc.nat(255)), {
    maxLength: 12,
  });
  const property = fc.asyncProperty(chunks, async (specs) => {
    const input = specs.map(([size, byte]) => Buffer.alloc(size, byte));
    const samples = await pass(pipeline, async (source) => {
      for (const chunk of input) await source.push(chunk);
    });
    expect(samples.map(({ data }) => data.length)).toEqual(input.map(({ length }) => length));
    expect(bytesOf(samples)).toEqualBytes(Buffer.concat(input));
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('the bytes are copied at the call', async () => {
  const samples = await pass(open(`appsrc name=in ! ${OUT}`), async (source) => {
    const scratch = new Uint16Array(1);
    await Promise.all([1, 2, 3].map((n) => source.push(scratch.fill(n))));
  });
  expect([...bytesOf(samples)]).toEqual([1, 0, 2, 0, 3, 0]);
});

test('pushes resolve in order, also when a push had to yield to the event loop', async () => {
  const pipeline = open('appsrc name=in ! fakesink async=false');
  await pipeline.play();
  const order = [];
  const push = (number) =>
    sourceOf(pipeline)
      .push(Buffer.of(0))
      .then(() => order.push(number));
  const pushes = [push(1), new Promise((resolve) => setImmediate(() => resolve(push(3))))];
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  await Promise.all([...pushes, push(2)]);
  expect(order).toEqual([1, 2, 3]);
});

test('a push waits while the pipeline is full, even with block=true', async () => {
  const pipeline = open(`appsrc name=in block=true max-bytes=10 ! ${OUT} max-buffers=1`);
  await pipeline.pause();
  let [count, pushing] = [0, Promise.resolve()];
  for (; !(await isPending(pushing)); count++) pushing = sourceOf(pipeline).push(Buffer.alloc(10));
  const all = runAndCollect(pipeline);
  await pushing;
  sourceOf(pipeline).end();
  expect(count).toBeLessThan(6);
  expect(await all).toHaveLength(count);
});

describe('times', () => {
  test('and flags arrive as given, with default settings', async () => {
    const [sample] = await pass(open(`appsrc name=in ! ${OUT}`), (source) =>
      source.push(Buffer.of(1), { pts: 1.5, dts: 7n, duration: 0.25, flags: ['marker'] }),
    );
    expect([sample.pts, sample.dts, sample.duration]).toEqual([1_500_000_000n, 7n, 250_000_000n]);
    expect(sample.flags).toContain('marker');
  });

  test('make a movie of the right length', async () => {
    const path = tempFile('pushed.mov');
    const pipeline = open(
      `appsrc name=in caps=${RGB} ! videoscale ! jpegenc ! qtmux ! filesink location=${quote(path)}`,
    );
    await pipeline.play();
    for (let i = 0; i < 6; i++)
      await sourceOf(pipeline).push(Buffer.alloc(24), { pts: i / 2, duration: 0.5 });
    await pipeline.finish();
    expect(toSeconds((await discover(path)).duration)).toBe(3);
  });

  test('are computed for raw frames that have no timestamps', async () => {
    const frames = await pass(open(`appsrc name=in ! ${RGB} ! ${OUT}`), async (source) => {
      for (const pts of [undefined, undefined, 5, undefined])
        await source.push(Buffer.alloc(24), { pts });
    });
    expect(frames.map(({ pts }) => toSeconds(pts))).toEqual([0, 0.25, 5, 5.25]);
    const sounds = await pass(open(`appsrc name=in caps=${PCM} ! ${OUT}`), async (source) => {
      for (const count of [800, 4000]) await source.push(new Int16Array(count * 2));
    });
    expect(sounds.map(({ pts, duration }) => [pts, duration].map(toSeconds))).toEqual([
      [0, 0.1],
      [0.1, 0.5],
    ]);
  });
});

describe('raw frames', () => {
  test('may be packed, and are padded on the way in', async () => {
    const pixels = Buffer.from([...Array(18).keys()]);
    const [frame] = await pass(open(`appsrc name=in caps=${RGB} ! ${OUT}`), (source) =>
      source.push(pixels),
    );
    expect([frame.data.length, frame.data[12]]).toEqual([24, 9]);
    expect(frame.packed()).toEqualBytes(pixels);
  });

  test.each([
    [`caps=${RGB}`, 20, /one 3×2 RGB frame of 24 or, packed, 18 bytes for data, got 20/],
    [`! ${RGB}`, 48, /got 48 bytes/],
    [`caps=${PCM}`, 6, /whole frames of 4 bytes/],
  ])('of the wrong size are refused: %s', async (caps, size, message) => {
    const samples = await pass(open(`appsrc name=in ${caps} ! ${OUT}`), (source) =>
      expect(source.push(Buffer.alloc(size))).rejects.toThrow(message),
    );
    expect(samples).toEqual([]);
  });
});

test('a sample brings its caps and times from one pipeline to another', async () => {
  const frames = await runAndCollect(open(`videotestsrc num-buffers=3 ! ${RGB} ! ${OUT}`));
  const copies = await pass(open(`appsrc name=in ! ${OUT}`), async (source) => {
    for (const frame of frames) await source.push(frame);
  });
  const summary = ({ pts, caps, data }) => [pts, String(caps), [...data]];
  expect(copies.map(summary)).toEqual(frames.map(summary));
});

test('pushes made as the pipeline restarts wait for the new run', async () => {
  const pipeline = open(`appsrc name=in ! ${OUT}`);
  await pipeline.play();
  await sourceOf(pipeline).push(Buffer.of(1));
  void pipeline.stop();
  const samples = await pass(pipeline, async (source) => void source.push(Buffer.of(2)));
  expect([...bytesOf(samples)]).toEqual([2]);
});

test('data that cannot be pushed is refused', async () => {
  const pipeline = open('appsrc name=in ! fakesink');
  const source = sourceOf(pipeline);
  await expect(source.push('text')).rejects.toThrow(TypeError);
  await expect(source.push(Buffer.alloc(0))).rejects.toThrow(RangeError);
  await expect(source.push(Buffer.of(1), { pts: -1 })).rejects.toThrow(/for pts/);
  await pipeline.play();
  source.end();
  await expect(source.push(Buffer.of(1))).toFailWith('state', /has ended/);
  await pipeline.stop();
  await expect(source.push(Buffer.of(1))).toFailWith('state', /is stopped/);
});

describe('writable', () => {
  test('takes raw audio cut anywhere', async () => {
    const raw = reference(`audiotestsrc num-buffers=9 ! ${PCM}`);
    const pipeline = open(`appsrc name=in caps=${PCM} ! ${OUT}`);
    const writing = pipe(
      createReadStream(raw, { highWaterMark: 1001 }),
      sourceOf(pipeline).writable(),
    );
    const [samples] = await Promise.all([collect(sinkOf(pipeline)), pipeline.run(), writing]);
    expect(bytesOf(samples)).toEqualBytes(readFileSync(raw));
  });

  test('fails if the input ends within a frame', async () => {
    const source = sourceOf(open(`appsrc name=in caps=${PCM} ! fakesink`));
    await expect(pipe([Buffer.alloc(5)], source.writable())).rejects.toThrow(/whole frames/);
  });
});

describe('duplex', () => {
  const through = async (input, stream) =>
    (await Promise.all([buffer(stream), pipe(input, stream)]))[0];

  test("in stream.pipeline gives gst-launch-1.0's bytes, and closes", async () => {
    const wav = reference('audiotestsrc num-buffers=300 ! wavenc');
    const chain = 'wavparse ! volume name=v ! audioconvert dithering=none ! mulawenc';
    const stream = duplex(chain);
    stream.pipeline.element('v').set('volume', 0.5);
    const output = await pipe(createReadStream(wav), stream, buffer);
    const expected = reference(
      `filesrc location=${quote(wav)} ! ${chain.replace('name=v', 'volume=0.5')}`,
    );
    expect(output).toEqualBytes(readFileSync(expected));
    if (!stream.closed) await new Promise((resolve) => stream.on('close', resolve));
    expect(liveObjects().pipelines).toBe(0);
  });

  test('holds its input back while its output is not read', async () => {
    const stream = duplex('identity');
    let offered = 0;
    const input = new Readable({
      read: () => input.push(offered++ < 400 ? Buffer.alloc(1 << 20) : null),
    });
    const piping = pipe(input, stream);
    await open('fakesrc num-buffers=100000 ! fakesink').run();
    expect(offered).toBeLessThan(40);
    let size = 0;
    stream.on('data', (chunk) => (size += chunk.length));
    await Promise.all([piping, new Promise((resolve) => stream.on('close', resolve))]);
    expect(size).toBe(400 << 20);
  });

  test('may end before its input does', async () => {
    const input = Array.from({ length: 99 }, () => Buffer.alloc(50_000));
    expect(await through(input, duplex('identity eos-after=3'))).toHaveLength(100_000);
  });

  test('fails with the error of its pipeline', async () => {
    const stream = duplex('wavparse');
    await expect(through([Buffer.alloc(999, 1)], stream)).toFailWith('stream/wrong-type');
    await stream.pipeline.close();
  });
});
