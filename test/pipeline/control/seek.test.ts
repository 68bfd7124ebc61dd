import { pathToFileURL } from 'node:url';

import { launch, toSeconds } from 'gst-node';
import { BaseTransform } from 'gst-node/base';
import { quote } from 'gst-node/launch';

import {
  bytesOf,
  collect,
  ffmpeg,
  nextMessage,
  open,
  runAndCollect,
  sinkOf,
  tempFile,
  track,
} from '../../support';
import { sleep, withMethod } from '../waiting/support';
import {
  COUNTER,
  countFrom,
  frameNumber,
  framesIn,
  int16s,
  made,
  probe,
  RAMP,
  SECOND,
} from './support';

let wav, mp4, mov;
beforeAll(() => {
  wav = made('ramp.wav', RAMP);
  mp4 = made('clip.mp4', `${COUNTER} ${RAMP} -c:v libx264 -qp 1 -g 25 -sc_threshold 0 -c:a aac`);
  mov = made('clip.mov', `${COUNTER} ${RAMP} -c:v libx264 -qp 1 -g 25 -c:a pcm_s16le`);
});

const audio = (file) =>
  open(`filesrc location=${quote(file)} ! decodebin ! audio/x-raw ! appsink name=out sync=false`);
const video = (rest = '') =>
  open(
    `filesrc location=${quote(mp4)} ! decodebin name=d ! video/x-raw ! queue ! appsink name=out sync=false ${rest}`,
  );
const shown = async (pipeline) => frameNumber((await sinkOf(pipeline).pullPreroll())!);

async function readSamples(pipeline, count, name = 'out') {
  const values: number[] = [];
  const samples = pipeline.element(name).samples();
  while (values.length < count) values.push(...int16s((await samples.next()).value.data));
  return values.slice(0, count);
}

describe('a loop', () => {
  test.each(['wav', 'flac'])(
    'of a second of %s is exact to the sample over five joins',
    async (type) => {
      const pipeline = audio(made(`ramp.${type}`, `${RAMP} -sample_fmt s16`));
      await pipeline.seek(1, { stop: 2, loop: true });
      await pipeline.play();
      const second = countFrom(8000, 8000);
      expect(await readSamples(pipeline, 48_000)).toEqual(Array(6).fill(second).flat());
    },
  );

  test.each(['wav', 'flac'])('waits for a %s file that is slower than another', async (type) => {
    const file = made(`two.${type}`, `${RAMP} -sample_fmt s16`);
    const slow = withMethod(BaseTransform, 'event', async (event) => {
      if (event.type === 'seek') await sleep(50);
    });
    const chain = (filter, name) =>
      `filesrc location=${quote(file)} ! decodebin ! ${filter} ! appsink name=${name} sync=false max-buffers=1`;
    // The last sink gets the seek first, and its queue has room for a whole round.
    const pipeline = open(`${chain(slow, 'out')} ${chain('queue', 'other')}`);
    await pipeline.seek(1, { stop: 1.5, loop: true });
    await pipeline.play();
    const rounds = Array(4).fill(countFrom(8000, 4000)).flat();
    const streams = ['out', 'other'].map((name) => readSamples(pipeline, rounds.length, name));
    expect(await Promise.all(streams)).toEqual([rounds, rounds]);
  });

  test('can pause, step and play on when one source is done with its round', async () => {
    const short = made('short.wav', `${RAMP} -t 0.25`);
    const pipeline = open(`filesrc location=${quote(short)} ! wavparse ! appsink name=out sync=false
      filesrc location=${quote(wav)} ! wavparse ! appsink name=long sync=false max-buffers=1`);
    const done = new Promise((resolve) =>
      sinkOf(pipeline)
        .pad('sink')
        .observeEvents(({ type }) => type === 'segment-done' && resolve(type)),
    );
    await pipeline.seek(0, { loop: true });
    await pipeline.play();
    expect(await readSamples(pipeline, 2000)).toEqual(countFrom(0, 2000));
    await done;
    await pipeline.pause();
    await pipeline.step();
    await pipeline.play();
    const [again] = await Promise.all([
      readSamples(pipeline, 2000),
      readSamples(pipeline, 40_000, 'long'),
    ]);
    expect(again).toEqual(countFrom(0, 2000));
  });

  test('of picture and sound is stepped through its joins', async () => {
    const pipeline = video('d. ! audio/x-raw ! queue ! fakesink sync=true');
    sinkOf(pipeline)
      .pad('sink')
      .intercept({ sample() {} });
    await pipeline.seek(1, { stop: 1.2, loop: true });
    const seen: number[] = [];
    for (let round = 0; round < 5; round++)
      seen.push(await pipeline.step(7).then(() => shown(pipeline)));
    expect(seen).toEqual([27, 29, 26, 28, 25]);
  });

  test('of video has running times that follow on', async () => {
    const pipeline = video();
    await pipeline.seek(1, { stop: 1.2, loop: true });
    await pipeline.play();
    const seen: unknown[] = [];
    for await (const sample of sinkOf(pipeline))
      if (seen.push([frameNumber(sample), sample.runningTime]) === 15) break;
    expect(seen).toEqual(countFrom(0, 15).map((n) => [25 + (n % 5), BigInt(n) * 40_000_000n]));
  });

  test('is ended by another seek, and by finish()', async () => {
    const pipeline = audio(wav);
    await pipeline.seek(0, { stop: 0.1, loop: true });
    await pipeline.seek(3.5);
    const [, samples] = await Promise.all([pipeline.run(), collect(sinkOf(pipeline))]);
    expect(int16s(bytesOf(samples))).toEqual(countFrom(28_000, 4000));

    const player = open(`filesrc location=${quote(wav)} ! wavparse ! fakesink sync=true`);
    await player.seek(0, { stop: 0.1, loop: true });
    await player.play();
    await player.finish();
    expect(player.state).toBe('null');
  });

  test.each(['mp4', 'ogg'])('of %s in playbin3 is ended by finish()', async (type) => {
    const file = made(`tone.${type}`, '-f lavfi -i sine=d=1');
    const player = open(`playbin3 uri=${pathToFileURL(file).href} audio-sink="fakesink sync=true"`);
    await player.seek(0, { stop: 0.3, loop: true });
    await player.play();
    await Promise.all([nextMessage(player, 'eos'), player.finish()]);
    expect(player.state).toBe('null');
  });

  test('can be stopped as it goes round', async () => {
    const pipeline = open(`filesrc location=${quote(wav)} ! wavparse ! fakesink`);
    for (let round = 0; round < 30; round++) {
      await pipeline.seek(1, { stop: 1.01, loop: true });
      await pipeline.play();
      await nextMessage(pipeline, 'segment-done');
      await pipeline.stop();
    }
    expect(pipeline.state).toBe('null');
  });

  test('can be stepped through, and played on from the end of a round', async () => {
    const pipeline = video('d. ! audio/x-raw ! queue ! fakesink');
    await pipeline.seek(1, { stop: 1.08, loop: true });
    await pipeline.step(21);
    await pipeline.play();
    expect(frameNumber((await sinkOf(pipeline).pull())!)).toBe(26);
  });

  test('over nothing is refused', async () => {
    await expect(audio(wav).seek(1, { stop: 1, loop: true })).rejects.toThrow(RangeError);
    await expect(video().seek(10, { stop: 11, loop: true })).toFailWith('core/seek');
  });
});

test.each([
  ['before', 1.7, 25],
  ['after', 1.2, 50],
])('a seek that snaps %s %d s lands on a key frame', async (snap, time, frame) => {
  const file = made('keys.mp4', `${COUNTER} -c:v libx264 -qp 1 -g 25 -sc_threshold 0`);
  const pipeline = open(`filesrc location=${quote(file)} ! decodebin ! appsink name=out`);
  await pipeline.seek(time, { snap });
  expect(await shown(pipeline)).toBe(frame);
});

test.each([
  ['seek', 1],
  ['setRate', 2],
  ['step', 3],
])(
  'a stop at any moment of the turn of %s() ends it, and the next run is whole',
  async (call, arg) => {
    const pipeline = video();
    for (let round = 0; round < 24; round++) {
      await pipeline.pause();
      const refused = expect(pipeline[call](arg)).toFailWith('state', /was stopped/);
      for (let ticks = round % 6; ticks > 0; ticks--) await null;
      await pipeline.stop();
      await refused;
    }
    await pipeline.pause();
    expect(await shown(pipeline)).toBe(0);
  },
);

describe('step()', () => {
  test('gives the third frame on, and play goes on from there', async () => {
    const pipeline = video();
    await pipeline.seek(1, { accurate: true });
    await pipeline.step(3);
    expect([await shown(pipeline), pipeline.state]).toEqual([28, 'paused']);
    await pipeline.step();
    expect(await shown(pipeline)).toBe(29);
    await pipeline.play();
    expect(frameNumber((await sinkOf(pipeline).pull())!)).toBe(29);
  });

  test('takes the sound along, and calls add up', async () => {
    const pipeline = video('d. ! audio/x-raw ! queue max-size-buffers=1 ! fakesink');
    await Promise.all([pipeline.step(40), pipeline.step(40)]);
    expect(await shown(pipeline)).toBe(80);
  });

  test('stops short at the end', async () => {
    const pipeline = video();
    await pipeline.seek(3.8, { accurate: true });
    await pipeline.step(50);
    expect(toSeconds(pipeline.position)).toBeGreaterThan(3.9);
  });

  test('is refused by a live pipeline', () =>
    expect(open('videotestsrc is-live=true ! fakesink').step()).toFailWith('state', /live/));
});

describe('setRate()', () => {
  test.each([
    ['MP4', video],
    ['WAV', () => audio(wav)],
  ])('of 2 halves the time of %s', async (_, build) => {
    const pipeline = build();
    await pipeline.seek(1, { accurate: true });
    await pipeline.setRate(2);
    const [, samples] = await Promise.all([pipeline.run(), collect(sinkOf(pipeline))]);
    const last = samples.at(-1)!;
    expect(samples[0].streamTime).toBe(SECOND);
    expect(toSeconds(last.runningTime! + last.duration! / 2n)).toBeCloseTo(1.5, 3);
  });

  test('goes on from where it is, also backwards', async () => {
    const pipeline = video();
    await pipeline.step(10);
    await pipeline.setRate(-1);
    const [, samples] = await Promise.all([pipeline.run(), collect(sinkOf(pipeline))]);
    expect(samples.map(frameNumber).slice(-10)).toEqual(countFrom(0, 10).reverse());
  });

  test('keeps a loop', async () => {
    const pipeline = audio(wav);
    await pipeline.seek(1, { stop: 1.5, loop: true });
    await pipeline.setRate(2);
    await pipeline.play();
    expect(await readSamples(pipeline, 12_000)).toEqual(
      Array(3).fill(countFrom(8000, 4000)).flat(),
    );
  });
});

describe('a trim', () => {
  const transcoder = (chain, output) =>
    track(
      launch(
        `filesrc location=${quote(mov)} ! decodebin name=d ! ${chain} ! filesink location=${quote(output)}`,
      ),
    );
  const X264 = 'videoconvert ! x264enc pass=quant quantizer=1';

  test.each([
    `${X264} ! mp4mux`,
    `${X264} ! matroskamux`,
    `${X264} ! mpegtsmux`,
    `${X264} ! flvmux`,
    'videoconvert ! vp8enc deadline=1 min-quantizer=0 max-quantizer=1 ! webmmux',
  ])('through %s has just those frames', async (chain) => {
    const output = tempFile('out');
    const pipeline = transcoder(chain, output);
    await pipeline.seek(1.2, { stop: 2.2, accurate: true });
    await pipeline.run();
    expect(framesIn(output)).toEqual(countFrom(30, 25));
  });

  test.each(['wavenc', 'audiomixer ! wavenc', 'flacenc', 'flacenc ! oggmux', 'matroskamux'])(
    'through %s has just those samples, also if the seek is not awaited',
    async (chain) => {
      const output = tempFile('out');
      const pipeline = transcoder(`audioconvert ! ${chain}`, output);
      await Promise.all([pipeline.seek(1.2, { stop: 2.2, accurate: true }), pipeline.run()]);
      expect(int16s(ffmpeg(`-i ${output} -f s16le -`))).toEqual(countFrom(9600, 8000));
    },
  );

  test('keeps picture and sound together, and the tags', async () => {
    const output = tempFile('out.mkv');
    const pipeline = transcoder(
      `queue ! ${X264} tune=zerolatency ! m. d. ! queue ! audioconvert ! flacenc ! matroskamux name=m`,
      output,
    );
    pipeline.element('m').setTags({ title: 'Cut' });
    await pipeline.seek(3, { accurate: true });
    await pipeline.seek(1, { stop: 2, accurate: true });
    await pipeline.run();
    const { streams, format } = probe(output, '-show_streams', '-show_format');
    expect(framesIn(output)).toEqual(countFrom(25, 25));
    expect(int16s(ffmpeg(`-i ${output} -f s16le -`))).toEqual(countFrom(8000, 8000));
    expect(streams.map((stream) => Number(stream.start_time))).toEqual([0, 0]);
    expect(JSON.stringify([format.tags, streams])).toContain('Cut');
  });

  test('works beside a preview that decodes what was encoded', async () => {
    const output = tempFile('out.mp4');
    const preview = 'tee name=t ! queue ! avdec_h264 ! fakesink t. ! queue';
    const pipeline = transcoder(
      `${X264} tune=zerolatency ! ${preview} ! h264parse ! mp4mux`,
      output,
    );
    await pipeline.seek(1.2, { stop: 2.2, accurate: true });
    await pipeline.run();
    expect(framesIn(output)).toEqual(countFrom(30, 25));
  });

  test('that copies video begins at a key frame', async () => {
    const output = tempFile('out.mkv');
    const pipeline = open(
      `filesrc location=${quote(mp4)} ! qtdemux ! h264parse ! matroskamux ! filesink location=${quote(output)}`,
    );
    await pipeline.seek(1.5, { stop: 2 });
    await pipeline.run();
    expect(framesIn(output).slice(0, 25)).toEqual(countFrom(25, 25));
  });

  test('is refused once the file is being written, which then comes out whole', async () => {
    const output = tempFile('out.mp4');
    const pipeline = transcoder(
      `identity sleep-time=3000 ! ${X264} tune=zerolatency ! mp4mux`,
      output,
    );
    await pipeline.play();
    await expect(pipeline.seek(1)).toFailWith('core/seek', /before it plays/);
    await pipeline.run();
    expect(framesIn(output)).toEqual(countFrom(0, 100));
  });
});

test('a seek that finds no data rejects, and another then works', async () => {
  const pipeline = video();
  await expect(pipeline.seek(60, { accurate: true })).toFailWith('core/seek', /no data from 60 s/);
  await pipeline.seek(2, { accurate: true });
  expect(await shown(pipeline)).toBe(50);
});

test('a loop through a mixer is refused, since it would end after one round', async () => {
  const pipeline = open('audiotestsrc ! audiomixer name=mix ! fakesink');
  await expect(pipeline.seek(0, { stop: 1, loop: true })).toFailWith(
    'core/seek',
    /mix, which is a mixer/,
  );
});

test('a negative offset into a video mixer drops the frames before zero', async () => {
  const pipeline = open(`videotestsrc num-buffers=10 ! video/x-raw,width=2,height=2,framerate=10/1
    ! compositor name=mix ! appsink name=out sync=false`);
  pipeline.element('mix').pad('sink_0').offset = -0.5;
  expect(await runAndCollect(pipeline)).toHaveLength(5);
});
