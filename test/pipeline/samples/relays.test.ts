// Passes samples of files made by ffmpeg through JS, and compares with the same pipeline without JS.
import { readFileSync } from 'node:fs';

import { toSeconds } from 'gst-node';
import { Adapter, Aggregator, PushSrc } from 'gst-node/base';
import { quote } from 'gst-node/launch';

import { named, OUT } from '../../base/elements/support';
import {
  bytesOf,
  ffmpeg,
  open,
  reference,
  runAndCollect,
  sinkOf,
  sourceOf,
  tempFile,
} from '../../support';

const FRAMES =
  'videotestsrc num-buffers=3 ! video/x-raw,format=I420,width=32,height=32,framerate=10/1';
const samplesOf = (text) => runAndCollect(open(`${text} ! ${OUT}`));
const times = (samples) => samples.map(({ runningTime }) => toSeconds(runningTime));
const pass = named(
  class extends Aggregator {
    aggregate([input]) {
      return input.pop();
    }
  },
);

/** What comes out when each of `pushes`, a sample or `[data, options]`, goes through `chain`. */
async function through(chain, pushes) {
  const pipeline = open(`appsrc name=in ! ${chain} ! ${OUT}`);
  const all = runAndCollect(pipeline);
  for (const push of pushes) await sourceOf(pipeline).push(...[push].flat());
  sourceOf(pipeline).end();
  return all;
}

function fileOf(name, args) {
  const path = tempFile(name);
  ffmpeg(`${args} ${path}`);
  return path;
}

describe('an MP4 that was cut between key frames, and so has an edit list', () => {
  let demuxed;
  let expected;
  const DECODE = 'avdec_h264 max-threads=1';
  beforeAll(() => {
    const whole = fileOf(
      'whole.mp4',
      '-f lavfi -i testsrc=d=2:s=64x48:r=25 -pix_fmt yuv420p -c:v libx264 -bf 3',
    );
    demuxed = `filesrc location=${quote(fileOf('cut.mp4', `-ss 0.3 -i ${whole} -c copy`))} ! qtdemux`;
    expected = readFileSync(reference(`${demuxed} ! ${DECODE}`));
  });

  test('is relayed with the frames that lie before its start', async () => {
    const packets = await samplesOf(demuxed);
    expect(packets[0].runningTime).toBeNull();
    expect(packets[0].flags).not.toContain('delta-unit');
    expect(bytesOf(await through(DECODE, packets))).toEqualBytes(expected);
  });

  test('passes an aggregator', async () => {
    expect(
      bytesOf(await samplesOf(`${demuxed} ! video/x-h264 ! ${pass} ! ${DECODE}`)),
    ).toEqualBytes(expected);
  });
});

test('an aggregator keeps the DTS of B-frames', async () => {
  const encode =
    'videotestsrc num-buffers=12 pattern=ball ! x264enc bframes=3 b-adapt=false threads=1';
  const stamps = async (text) => (await samplesOf(text)).map(({ pts, dts }) => [pts, dts]);
  expect(await stamps(`${encode} ! ${pass}`)).toEqual(await stamps(encode));
});

test('Opus from Ogg is relayed, though its headers have no times', async () => {
  const demuxed = `filesrc location=${quote(fileOf('tone.ogg', '-f lavfi -i sine=d=0.5 -c:a libopus'))} ! oggdemux`;
  const decoded = bytesOf(await through('opusdec', await samplesOf(demuxed)));
  expect(decoded).toEqualBytes(readFileSync(reference(`${demuxed} ! opusdec`)));
});

test('a second file follows on from the first', async () => {
  const frames = await samplesOf(FRAMES);
  expect(times(await through('identity', [...frames, ...frames]))).toEqual([
    0, 0.1, 0.2, 0.3, 0.4, 0.5,
  ]);
});

test('frames from seeks follow on from each other, and keep their place in the file', async () => {
  const pipeline = open(`${FRAMES.replace('num-buffers=3', '')} ! ${OUT}`);
  const frames = [];
  for (const time of [5, 2, 9])
    frames.push(await pipeline.seek(time).then(() => sinkOf(pipeline).pullPreroll()));
  const relayed = await through('identity', frames);
  expect([times(relayed), relayed.map(({ streamTime }) => toSeconds(streamTime))]).toEqual([
    [0, 0.1, 0.2],
    [5, 2, 9],
  ]);
});

test('a pts of your own is a running time, and the dts moves with it', async () => {
  const [first, second] = await samplesOf(`${FRAMES} ! x264enc tune=zerolatency`);
  const relayed = await through('identity', [
    first,
    [second, { pts: 7 }],
    [second.data, { pts: 8 }],
  ]);
  expect([times(relayed), toSeconds(relayed[1].dts)]).toEqual([[0, 7, 8], 7]);
});

test('a live source gives samples at their pace, whatever their times start at', async () => {
  const packets = await samplesOf(`${FRAMES} ! x264enc tune=zerolatency`);
  const live = named(
    class extends PushSrc {
      constructor() {
        super();
        this.live = true;
      }
      *create() {
        yield* packets;
      }
    },
  );
  const [a, b, c] = await samplesOf(live);
  expect([b.runningTime - a.runningTime, c.runningTime - b.runningTime]).toEqual([
    100_000_000n,
    100_000_000n,
  ]);
});

test('a frame that is cropped only at the bottom can be pushed', async () => {
  const crop =
    'videotestsrc num-buffers=1 ! video/x-raw,format=RGBA,width=64,height=48 ! videocrop name=c bottom=8';
  const pipeline = open(`${crop} ! fakevideosink sync=false`);
  const frames = [];
  pipeline
    .element('c')
    .pad('src')
    .observe((frame) => frames.push(frame));
  await pipeline.run();
  expect(bytesOf(await through('identity', frames))).toEqualBytes(readFileSync(reference(crop)));
});

test('an adapter cuts planar audio as plain bytes', async () => {
  const planar = 'audio/x-raw,format=U8,channels=2,layout=non-interleaved';
  const [sample] = await samplesOf(`audiotestsrc num-buffers=1 samplesperbuffer=4 ! ${planar}`);
  const adapter = new Adapter().push(sample).push(sample);
  expect([adapter.takeSample(4).packed().length, adapter.takeSample(12).packed().length]).toEqual([
    4, 12,
  ]);
});
