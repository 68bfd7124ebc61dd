import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';

import { automate } from 'gst-node/controller';
import { quote } from 'gst-node/launch';

import '../../../examples/elements/buffer-source';
import '../../../examples/elements/frame-parser';
import '../../../examples/elements/gain';
import '../../../examples/elements/hash-sink';
import '../../../examples/elements/invert';
import '../../../examples/elements/mixer';
import '../../../examples/elements/tone';
import {
  bytesOf,
  collect,
  sinkOf,
  makeClip,
  nextMessage,
  open,
  reference,
  runAndCollect,
  sourceOf,
  tempFile,
} from '../../support';

const OUT = 'appsink name=out sync=false';
const MONO = 'audio/x-raw,format=F32LE,rate=8000,channels=1';
const floatsOf = (samples) => [...new Float32Array(new Uint8Array(bytesOf(samples)).buffer)];
const steady = (volume, size, count) =>
  `audiotestsrc wave=square freq=0.001 volume=${volume} samplesperbuffer=${size} num-buffers=${count} ! ${MONO}`;

// Behind a queue, decodebin sometimes loses the end-of-stream event of a short file, whatever the source is.
test.each([
  ['pulled', 'decodebin'],
  ['pushed', 'queue ! matroskademux ! vp8dec'],
])('a source over a Buffer plays and seeks, when %s', async (_, decoder) => {
  const path = makeClip();
  const rest = `${decoder} ! video/x-raw ! ${OUT}`;
  const [ours, theirs] = [
    open(`buffersource name=in ! ${rest}`),
    open(`filesrc location=${quote(path)} ! ${rest}`),
  ];
  ours.element('in').bytes = readFileSync(path);
  for (const time of [0, 1.5]) {
    const [frames, expected] = await Promise.all(
      [ours, theirs].map(async (pipeline) => {
        if (time > 0) await pipeline.seek(time, { accurate: true });
        return runAndCollect(pipeline);
      }),
    );
    expect([frames.length, frames[0].pts]).toEqual([20 - time * 10, BigInt(time * 1e9)]);
    expect(bytesOf(frames)).toEqualBytes(bytesOf(expected));
  }
});

test('a tone generator gives a sine, also after a seek', async () => {
  const pipeline = open(`tone freq=330 seconds=2 ! ${OUT}`);
  const sine = (first, length) =>
    Array.from({ length }, (_, at) =>
      Math.fround(Math.sin((first + at) * ((2 * Math.PI * 330) / 8000))),
    );
  expect(floatsOf(await runAndCollect(pipeline))).toEqual(sine(0, 16000));
  await pipeline.seek(1.5);
  const rest = await runAndCollect(pipeline);
  expect([rest[0].pts, floatsOf(rest)]).toEqual([1_500_000_000n, sine(12000, 4000)]);
});

test('an inverter is exact at an odd width, and leaves another branch alone', async () => {
  const picture = 'videotestsrc num-buffers=2 ! video/x-raw,format=RGB,width=33,height=7';
  const pipeline = open(
    `${picture} ! tee name=t ! queue ! invert ! ${OUT} t. ! queue ! appsink name=plain`,
  );
  const [inverted, other] = await Promise.all([
    runAndCollect(pipeline),
    collect(sinkOf(pipeline, 'plain')),
  ]);
  const plain = (await runAndCollect(open(`${picture} ! ${OUT}`))).map((frame) => frame.packed());
  expect(inverted.map((frame) => frame.packed())).toEqual(
    plain.map((bytes) => bytes.map((byte) => 255 - byte)),
  );
  expect(other.map((frame) => frame.packed())).toEqual(plain);
});

test('a gain follows its automation, buffer by buffer', async () => {
  const pipeline = open(`${steady(0.5, 800, 10)} ! gain name=g ! ${OUT}`);
  automate(pipeline.element('g'), 'gain', [
    [0, 0],
    [1, 2],
  ]);
  const levels = (await runAndCollect(pipeline)).map((sample) => [...new Set(floatsOf([sample]))]);
  expect(levels).toEqual(Array.from({ length: 10 }, (_, at) => [expect.closeTo(at / 10, 6)]));
});

test("a hashing sink agrees with gst-launch-1.0's output", async () => {
  const chain = 'videotestsrc num-buffers=20 pattern=ball ! jpegenc';
  const pipeline = open(`${chain} ! hashsink`);
  const [{ fields }] = await Promise.all([nextMessage(pipeline, 'element'), pipeline.run()]);
  expect(fields.sha256).toBe(
    createHash('sha256')
      .update(readFileSync(reference(chain)))
      .digest('hex'),
  );
});

describe('a parser finds the same frames among junk', () => {
  const frames = Array.from({ length: 30 }, (_, at) =>
    Buffer.concat([Buffer.from(`FR\0${String.fromCharCode(at * 4)}`), Buffer.alloc(at * 4, at)]),
  );
  const stream = Buffer.concat([
    ...frames.flatMap((frame, at) =>
      at % 7 === 0 ? [Buffer.from('junkF'.repeat(at + 1)), frame] : [frame],
    ),
    Buffer.from('FR\0'),
  ]);
  const expectFrames = (samples) =>
    expect(samples.map(({ data, pts, caps }) => [data, pts, caps.name])).toEqual(
      frames.map((frame, at) => [frame, BigInt(at) * 40_000_000n, 'application/x-frames']),
    );

  test.each([1, 3, 50, 10_000])('in pieces of %p bytes', async (size) => {
    const pipeline = open(`appsrc name=in ! frameparser ! ${OUT}`);
    const collecting = runAndCollect(pipeline);
    for (let at = 0; at < stream.length; at += size)
      await sourceOf(pipeline).push(stream.subarray(at, at + size));
    sourceOf(pipeline).end();
    expectFrames(await collecting);
  });

  test('when it pulls from a file', async () => {
    const path = tempFile('frames');
    writeFileSync(path, stream);
    expectFrames(
      await runAndCollect(open(`filesrc location=${quote(path)} ! frameparser ! ${OUT}`)),
    );
  });
});

test('a mixer goes on until its last input has ended', async () => {
  const pipeline = open(
    `mixer name=m ! ${OUT} ${steady(0.25, 300, 4)} ! m. ${steady(0.5, 500, 6)} ! m.`,
  );
  const samples = await runAndCollect(pipeline);
  expect(floatsOf(samples)).toEqual([...Array(1200).fill(0.75), ...Array(1800).fill(0.5)]);
  expect(samples.at(-1).pts + samples.at(-1).duration).toBe(375_000_000n);
});
