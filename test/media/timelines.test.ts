// Inputs whose times do not begin at zero, or whose streams do not begin together.
import { mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { toSeconds } from 'gst-node';
import { readAudio, readVideo, snapshots } from 'gst-node/media';

import { lateCueOf } from '../../lib/media/containers/cues';
import { bytesOf, collect, exceptOnWindows, ffmpeg, runScriptWith, tempFile } from '../support';
import {
  clapOf,
  COUNTER,
  countFrom,
  frameNumber,
  H264,
  int16s,
  made,
  RAMP,
  streamsOf,
  transcoded,
} from './support';

function folder(name) {
  const path = tempFile(name);
  mkdirSync(path);
  return path;
}

test.each([
  ['MPEG-TS', 'late.ts', '', ''],
  [
    'MPEG-TS with Opus, which Matroska will not take as it is',
    'opus.ts',
    '-f lavfi -i sine=d=4',
    '-c:a libopus',
  ],
  ['HLS', 'late.m3u8', '', '-hls_time 0.4 -hls_playlist_type vod'],
])('the times of %s begin at zero, whole or in part', async (_, name, sound, muxing) => {
  const input = made(name, `${COUNTER} ${sound} ${H264} -g 10 ${muxing}`.trim());
  const read = async (range) =>
    (await collect(readVideo(input, { ...range, format: 'I420' }))).map((frame) => [
      frameNumber(frame),
      toSeconds(frame.streamTime),
    ]);
  const whole = await read({});
  expect(whole[0]).toEqual([0, 0]);
  expect(await read({ start: 1, stop: 1.6 })).toEqual(
    whole.filter(([, time]) => time >= 1 && time < 1.6),
  );
  expect(Number(streamsOf(await transcoded(input, 'out.mp4'))[0].start_time)).toBeLessThan(0.1);
});

describe.each([
  ['MPEG-TS', 'ts', ''],
  ['MPEG-TS whose clock wraps', 'ts', '-output_ts_offset 95441'],
  ['M2TS', 'm2ts', ''],
  ['Matroska', 'mkv', ''],
])('%s whose video begins two seconds after its sound', (_, extension, muxing) => {
  // Black until 3 s, and silent until then.
  const streams =
    '-itsoffset 2 -f lavfi -i color=s=64x48:r=25:d=2,geq=lum=16+200*gte(N\\,25):cb=128:cr=128 -f lavfi -i aevalsrc=0.8*sin(9000*t)*gte(t\\,3):s=48000:d=4';
  let input;
  beforeAll(() => {
    input = made(
      `late.${extension}`,
      `${streams} ${H264} -fps_mode passthrough -c:a ac3 ${muxing}`.trim(),
    );
  });

  test('is read whole, and in step', async () => {
    const frames = await collect(readVideo(input));
    expect(frames).toHaveLength(50);
    expect(toSeconds(frames[0].streamTime)).toBeCloseTo(2, 1);
    const { flash, beep } = clapOf(await transcoded(input, 'out.mkv'));
    expect(beep).toBeCloseTo(3, 1);
    expect(Math.abs(flash - beep)).toBeLessThan(0.04);
  });

  test.each([
    [0, 1],
    [0.5, 1.5],
    [1, 3],
  ])('has all its sound from %d to %d s', async (start, stop) => {
    const samples = await collect(readAudio(input, { start, stop, format: 'S16LE' }));
    expect(toSeconds(samples[0].streamTime)).toBeCloseTo(start, 2);
    expect(bytesOf(samples).length / 2 / 48_000).toBeCloseTo(stop - start, 2);
  });

  test('shows its first frame until then', async () => {
    const [before, first, flash] = await snapshots(input, [0.5, 2.1, 3.5]);
    expect([before.equals(first), before.equals(flash)]).toEqual([true, false]);
  });
});

test('the sound before the first key frame of Matroska is the very samples', async () => {
  const input = made('ramp.mkv', `-itsoffset 2 ${COUNTER} ${RAMP} ${H264} -c:a pcm_s16le`);
  const samples = await collect(readAudio(input, { start: 0.512, stop: 1.024, format: 'S16LE' }));
  expect(int16s(bytesOf(samples))).toEqual(countFrom(4096, 4096));
});

test('the index of Matroska is found without a walk through its clusters', async () => {
  const input = made('ramp.mkv', `-itsoffset 2 ${COUNTER} ${RAMP} ${H264} -c:a pcm_s16le`);
  const bytes = readFileSync(input);
  const cluster = bytes.lastIndexOf('1f43b675', undefined, 'hex');
  const damaged = tempFile('damaged.mkv');
  writeFileSync(damaged, bytes.fill(0, cluster, cluster + 4));
  expect((await lateCueOf(damaged))?.time).toBe(2_000_000_000n);
});

exceptOnWindows('files are not sparse there')(
  'the index of Matroska is not looked for in a gigabyte of zeros',
  async () => {
    const bytes = readFileSync(made('whole.mkv', `${COUNTER} ${RAMP} ${H264} -c:a pcm_s16le`));
    const input = tempFile('unfinished.mkv');
    bytes.writeBigUInt64BE((1n << 56n) + 2n ** 30n - 64n, bytes.indexOf('18538067', 0, 'hex') + 4);
    writeFileSync(input, bytes.subarray(0, bytes.length >> 1));
    truncateSync(input, 2 ** 30);
    expect(await lateCueOf(input)).toBeUndefined();
  },
);

test('of the variants of HLS, the best is read throughout', async () => {
  const home = folder('variants');
  for (const [index, size] of ['32x24', '64x48'].entries())
    ffmpeg(
      `${COUNTER} ${H264} -s ${size} -g 10 -hls_time 0.4 -hls_playlist_type vod ${join(home, `${index}.m3u8`)}`,
    );
  const master = join(home, 'master.m3u8');
  writeFileSync(
    master,
    '#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=20000\n0.m3u8\n#EXT-X-STREAM-INF:BANDWIDTH=200000\n1.m3u8\n',
  );
  const frames = await collect(readVideo(master, { format: 'I420' }));
  expect(frames.map(frameNumber)).toEqual(countFrom(0, 100));
  expect(new Set(frames.map(({ data }) => data.length))).toEqual(new Set([64 * 48 * 1.5]));
});

test('MPEG-TS that changes size midway is read whole, and a range of it is right or refused', async () => {
  const input = tempFile('spliced.ts');
  const parts = ['64x48', '32x24'].map((size) =>
    made('part.ts', `${COUNTER} ${H264} -g 10 -s ${size}`),
  );
  writeFileSync(input, Buffer.concat(parts.map((part) => readFileSync(part))));
  const numbers = (await collect(readVideo(input, { format: 'I420' }))).map(frameNumber);
  // Some versions lose the frames around the join.
  expect([numbers.slice(0, 90), numbers.slice(-80)]).toEqual([countFrom(0, 90), countFrom(20, 80)]);
  expect(numbers.length).toBeGreaterThan(180);
  // A newer matroskamux takes the change, and so there is a copy to seek in.
  const range = await collect(readVideo(input, { start: 1, stop: 2, format: 'I420' })).then(
    (frames) => frames.map(frameNumber),
    ({ code, message }) => [code, /cannot be given an index/.test(message)],
  );
  expect([countFrom(25, 25), ['core/seek', true]]).toContainEqual(range);
});

exceptOnWindows('an open file cannot be removed there')(
  'the copy goes when the process exits in mid-job',
  async () => {
    const TMPDIR = folder('temporary');
    const input = made('clip.ts', `${COUNTER} ${H264}`);
    const { status, stdout } = await runScriptWith({ TMPDIR }, 'exit-in-job', input);
    expect([status, stdout, readdirSync(TMPDIR)]).toEqual([0, '1\n', []]);
  },
);
