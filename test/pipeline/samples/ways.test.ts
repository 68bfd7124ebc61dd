// However a buffer passes through JS, it comes out the same as from a pipeline without JS.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';

import fc from 'fast-check';
import { duplex, Sample } from 'gst-node';
import { Adapter, Aggregator, BaseParse, BaseSink, BaseTransform, PushSrc } from 'gst-node/base';

import { named, OUT } from '../../base/elements/support';
import {
  bytesOf,
  closePipelines,
  collect,
  open,
  reference,
  runAndCollect,
  sinkOf,
  sourceOf,
} from '../../support';

const size = fc.integer({ min: 17, max: 150 });
const video = (caps: string, count = 6) =>
  `videotestsrc pattern=ball ${count ? `num-buffers=${count}` : ''} ! video/x-raw,framerate=25/1,${caps}`;
const frames = (formats: string[], more = '') =>
  fc
    .tuple(fc.constantFrom(...formats), size, size)
    .map(([format, width, height]) =>
      video(`format=${format},width=${width},height=${height}${more}`),
    );
const even = (n: number) => n & ~1;
const audio = (layout: string) =>
  fc.tuple(fc.constantFrom('S16LE', 'F32LE'), fc.integer({ min: 1, max: 6000 })).map(
    ([format, count]) =>
      `audiotestsrc num-buffers=5 samplesperbuffer=${count} wave=saw ! audio/x-raw,channels=2 ! audiopanorama panorama=0.5
         ! audioconvert dithering=none ! audio/x-raw,format=${format},layout=${layout}`,
  );
const h264 = fc
  .tuple(size, size)
  .map(
    ([w, h]) =>
      `${video(`format=I420,width=${even(w)},height=${even(h)}`, 9)} ! x264enc bframes=3 threads=1 b-adapt=false`,
  );

/** Descriptions. Raw video gets a timecode, as a meta that C has written. */
const STREAMS = {
  'video of odd sizes': frames(['RGB', 'I420', 'NV12', 'BGRx', 'GRAY8']).map(
    (v) => `${v} ! timecodestamper`,
  ),
  // With B-frames, the decoder of 1.22 loses its last frames ahead of a sink that takes padding.
  'padded video': h264.map(
    (stream) => `${stream.replace('bframes=3', 'tune=zerolatency')} ! avdec_h264 max-threads=1`,
  ),
  'cropped video': fc
    .tuple(frames(['RGBA', 'I420', 'NV12']), fc.nat(4), fc.nat(4))
    .map(([v, left, top]) => `${v} ! videocrop left=${2 * left} top=${2 * top} right=2 bottom=4`),
  'interlaced video': size.map(
    (n) => `${video(`format=I420,width=${even(n)},height=64`)} ! interlace top-field-first=true`,
  ),
  '10-bit video': frames(['I420_10LE', 'P010_10LE', 'Y444_10LE']),
  'planar audio': audio('non-interleaved'),
  'interleaved audio': audio('interleaved'),
  'H.264 with B-frames': h264,
  'a seek with a rate': size.map(
    (n) => `${video(`format=RGB,width=${n},height=40`, 0)} ! identity name=seek`,
  ),
  'a change of caps': fc
    .tuple(frames(['RGBA']), frames(['I420']))
    .map(([first, second]) => `${first} ! c. ${second} ! c. concat name=c`),
};

/** Opens a stream and what follows it, at the place where it is to start. */
async function prepare(stream: string, rest: string, setUp?: (pipeline) => void) {
  const pipeline = open(`${stream} ! ${rest}`);
  setUp?.(pipeline);
  if (stream.includes('name=seek')) await pipeline.seek(1, { rate: 2, stop: 1.3 });
  return pipeline;
}

/** Gives `feed` a function that pushes into a pipeline, and gives what comes out of that. */
async function throughAppSrc(feed) {
  const pipeline = open(`appsrc name=in ! ${OUT}`);
  const all = runAndCollect(pipeline);
  await feed((sample) => sourceOf(pipeline).push(sample));
  sourceOf(pipeline).end();
  return all;
}

const relay = (options) => (stream) =>
  throughAppSrc(async (push) => {
    const pipeline = await prepare(stream, OUT);
    const running = pipeline.run();
    for await (const sample of sinkOf(pipeline).samples(options)) await push(sample);
    await running;
  });

/** A sink that lets decoders pad their frames and videocrop leave them whole, where there is one. */
const greedySink = (stream) =>
  /audio|x264enc[^!]*$/.test(stream) ? 'fakesink' : 'fakevideosink sync=false';

async function observed(stream) {
  let samples = [];
  const pipeline = await prepare(stream, `identity name=tap ! ${greedySink(stream)}`, (built) => {
    const pad = built.element('tap').pad('src');
    pad.observe((sample) => samples.push(sample));
    pad.observeEvents(({ type }) => type === 'flush-stop' && (samples = []));
  });
  await pipeline.run();
  return samples;
}

const pushAll = (samples) =>
  throughAppSrc(async (push) => {
    for (const sample of samples) await push(sample);
  });
const inLine = (Class) => async (stream) =>
  runAndCollect(await prepare(stream, `${named(Class)} ! ${OUT}`));

const WAYS = {
  'appsink to appsrc': relay({}),
  'the same, borrowed': relay({ borrow: true }),
  'an observer': async (stream) => pushAll(await observed(stream)),
  async 'an adapter'(stream) {
    const [adapter, samples] = [new Adapter(), await observed(stream)];
    for (const sample of samples) adapter.push(sample);
    return pushAll(samples.map(({ data }) => adapter.takeSample(data.length)));
  },
  'a transform in place': inLine(
    class extends BaseTransform {
      transformInPlace() {}
    },
  ),
  'a transform': inLine(
    class extends BaseTransform {
      transform(input, output) {
        output.data.set(input.data);
      }
    },
  ),
  'a sink': (stream) =>
    throughAppSrc(async (push) => {
      const sink = named(
        class extends BaseSink {
          render(sample) {
            return push(sample);
          }
        },
      );
      await (await prepare(stream, `${sink} sync=false`)).run();
    }),
  async 'a source'(stream) {
    const samples = await observed(stream);
    const source = named(
      class extends PushSrc {
        *create() {
          yield* samples;
        }
      },
    );
    return runAndCollect(open(`${source} ! ${OUT}`));
  },
  'an aggregator': inLine(
    class extends Aggregator {
      aggregate([input]) {
        return input.pop();
      }
    },
  ),
  'a parser': inLine(
    class extends BaseParse {
      handleFrame({ data }) {
        return { size: data.length };
      }
    },
  ),
};

/** These two make a stream of their own, with its own offsets and discontinuities. */
const KEPT = {
  'an aggregator': ['bytes', 'caps', 'runningTime', 'duration', 'meta', 'videoFlags'],
  'a parser': ['bytes', 'caps', 'runningTime', 'meta'],
};

function describeSample(sample, keys?: string[]) {
  const { pts, dts, duration, streamTime, runningTime, offset, meta } = sample;
  const all = {
    bytes: createHash('md5').update(sample.packed()).digest('hex'),
    caps: String(sample.caps),
    flags: sample.flags.filter((flag) => flag !== 'tag-memory' && flag !== 'discont'),
    videoFlags: Sample.packetOf(sample).flags >>> 20,
    ...{ pts, dts, duration, streamTime, runningTime, offset, meta },
  };
  return keys ? Object.fromEntries(keys.map((key) => [key, all[key]])) : all;
}

describe.each(Object.entries(STREAMS))('%s', (_, streams) => {
  test.each(Object.entries(WAYS))('through %s', (name, way) =>
    fc.assert(
      fc.asyncProperty(streams, async (stream) => {
        const direct = await runAndCollect(await prepare(stream, OUT));
        const ours = await way(stream);
        await closePipelines();
        expect(direct.length).toBeGreaterThan(2);
        const [expected, got] = [direct, ours].map((all) =>
          all.map((sample) => describeSample(sample, KEPT[name])),
        );
        expect(got).toEqual(expected);
      }),
      { seed: 12, numRuns: 3, endOnFailure: true },
    ),
  );
});

test('the test streams have the properties that their names claim', async () => {
  const first = async (name) =>
    (await observed(fc.sample(STREAMS[name], { seed: 3, numRuns: 1 })[0]))[0];
  for (const name of ['padded video', 'cropped video'])
    expect([name, Sample.packetOf(await first(name)).extras.planes]).toEqual([
      name,
      expect.any(Array),
    ]);
  expect(describeSample(await first('interlaced video')).videoFlags).not.toBe(0);
  expect((await first('video of odd sizes')).meta.timecode).toBe('00:00:00:00');
  expect(await first('H.264 with B-frames')).toMatchObject({
    pts: 3_600_000_000_000_000n,
    runningTime: 0n,
  });
  expect(await first('a seek with a rate')).toMatchObject({
    streamTime: 1_000_000_000n,
    runningTime: 0n,
  });
});

test('bytes through duplex are those of the same chain', () =>
  fc.assert(
    fc.asyncProperty(
      audio('interleaved'),
      fc.integer({ min: 50, max: 9000 }),
      async (stream, cut) => {
        const chain = 'wavparse ! audioconvert dithering=none ! audio/x-raw,format=S24LE';
        const wav = readFileSync(reference(`${stream} ! wavenc`));
        const pieces = Array.from({ length: Math.ceil(wav.length / cut) }, (_, at) =>
          wav.subarray(at * cut, (at + 1) * cut),
        );
        const direct = await runAndCollect(
          open(`${stream} ! audioconvert dithering=none ! audio/x-raw,format=S24LE ! ${OUT}`),
        );
        const ours = Buffer.concat(await collect(Readable.from(pieces).pipe(duplex(chain))));
        expect(ours).toEqualBytes(bytesOf(direct));
      },
    ),
    { seed: 12, numRuns: 5 },
  ));
