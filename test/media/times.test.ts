// Times are exact, whatever the container does with them.
import { readFileSync } from 'node:fs';

import { toSeconds } from 'gst-node';
import { probe, readAudio, readVideo, snapshots } from 'gst-node/media';

import { bytesOf, collect, ffmpeg } from '../support';
import {
  CHIRP,
  clapOf,
  COUNTER,
  countFrom,
  floats,
  frameNumber,
  framesIn,
  H264,
  int16s,
  lagOfChirp,
  made,
  numbersAt,
  probe as ffprobe,
  RAMP,
  saved,
  streamsOf,
  timesOf,
  transcoded,
} from './support';

/** Forty seconds at 25 frames/s, in which frame n has the number n % 100. */
const LONG_COUNTER = COUNTER.replace('d=4', 'd=40').replace('2*N', '2*mod(N\\,100)');
const EXACT = '-c:v libx264 -qp 1 -bf 3 -b_strategy 0';

const numbersOf = async (input, options) =>
  (await collect(readVideo(input, { ...options, format: 'I420' }))).map(frameNumber);

describe.each([
  ['MP4', 'mp4', `${EXACT} -g 60`],
  ['MP4 with open groups of pictures', 'mp4', `${EXACT} -g 47 -x264-params open-gop=1`],
  ['fragmented MP4', 'mp4', `${EXACT} -g 60 -movflags frag_keyframe+delay_moov`],
  ['Matroska', 'mkv', `${EXACT} -g 60`],
  ['Matroska with no index', 'mkv', `${EXACT} -g 60 -live 1`],
  ['Matroska with one key frame', 'mkv', `${EXACT} -g 9999 -sc_threshold 0`],
  ['MPEG-TS', 'ts', `${EXACT} -g 160`],
  ['MPEG-TS whose clock wraps', 'ts', `${EXACT} -g 60 -output_ts_offset 95430`],
  ['MPEG-PS', 'mpg', '-c:v mpeg2video -q:v 1 -qmin 1 -g 15 -bf 2'],
  ['FLV', 'flv', `${EXACT} -g 60`],
  ['AVI', 'avi', '-c:v mpeg4 -q:v 1 -qmin 1 -g 60'],
  ['HLS', 'm3u8', `${EXACT} -g 50 -hls_playlist_type vod`],
])('forty seconds of %s', (_, extension, args) => {
  let input;
  beforeAll(() => (input = made(`long.${extension}`, `${LONG_COUNTER} ${args}`)) && undefined);

  test('last that long, and give the exact frames of a range', async () => {
    expect(toSeconds((await probe(input)).duration)).toBeCloseTo(40, 1);
    expect(await numbersOf(input, { start: 33, stop: 34 })).toEqual(countFrom(25, 25));
    expect(await numbersOf(input, { start: 39.61 })).toEqual(countFrom(90, 10));
    await expect(numbersOf(input, { start: 40.1 })).toFailWith('core/seek', /lasts only 40/);
  });

  test('give the frame that is shown at each time, and at each step of a given frame rate', async () => {
    expect(await numbersAt(input, [37.5, 0, 2.39, 2.4, 37.5, 11.01])).toEqual([
      37, 0, 59, 60, 37, 75,
    ]);
    expect(await numbersOf(input, { framerate: 0.2 })).toEqual([0, 25, 50, 75, 0, 25, 50, 75]);
    const rate = { start: 20, stop: 21, framerate: 5 };
    expect(await numbersOf(input, rate)).toEqual([0, 5, 10, 15, 20]);
  });

  test('are copied from a key frame to the end of a range, evenly spaced', async () => {
    const output = await transcoded(input, 'out.mp4', { start: 36.5, stop: 37.5, video: 'copy' });
    const [numbers, times] = [framesIn(output), timesOf(output)];
    const last = numbers.lastIndexOf(37);
    expect(numbers.slice(last - 25, last + 1)).toEqual(countFrom(12, 26));
    expect(numbers.length - 1 - last).toBeLessThan(3);
    expect(times.slice(0, last)).toEqual(countFrom(0, last).map((n) => n / 25));
  });
});

test.each([
  ['MPEG-PS with open groups of pictures', 'vob', '-c:v mpeg2video -q:v 1 -qmin 1 -bf 2'],
  [
    'H.264 that is refreshed bit by bit',
    'mkv',
    '-c:v libx264 -qp 1 -x264-params intra-refresh=1:keyint=20:bframes=0',
  ],
])('each frame of %s is found by its time', async (_, extension, args) => {
  const input = made(`in.${extension}`, `${COUNTER} ${args}`);
  for (const number of countFrom(56, 14))
    expect(await numbersOf(input, { start: number / 25, stop: (number + 2) / 25 })).toEqual([
      number,
      number + 1,
    ]);
  expect(await numbersAt(input, [0.9, 2.34, 3.78])).toEqual([22, 58, 94]);
});

test.each([
  ['mkv', '-c:a mp2'],
  ['ts', '-c:a mp2'],
])('one damaged timestamp in .%s does not move what follows it', async (extension, args) => {
  const input = made(`in.${extension}`, `${COUNTER} ${CHIRP(4)} ${H264} -qp 1 ${args} -live 1`);
  const bytes = readFileSync(input);
  const { packets } = ffprobe(input, '-show_entries', 'packet=pos,codec_type');
  for (const type of ['video', 'audio']) {
    const places = packets
      .filter(({ codec_type, pos }) => codec_type === type && pos)
      .map(({ pos }) => Number(pos));
    const at = places[places.length >> 2];
    // Some six seconds later, in a block's own timestamp or in that of a PES packet.
    if (extension === 'mkv') bytes[at + 1] += 24;
    else bytes[bytes.indexOf('000001', at + 4, 'hex') + 11] += 32;
  }
  const frames = await collect(readVideo(bytes, { format: 'I420' }));
  expect(frames.map(frameNumber)).toEqual(countFrom(0, 100));
  expect(toSeconds(frames[99].streamTime)).toBeCloseTo(3.97, 1);
  const soundOf = async (from) => bytesOf(await collect(readAudio(from))).length;
  expect(await soundOf(bytes)).toBe(await soundOf(input));
});

test.each(['ts', 'flv'])(
  'a long dropout in .%s keeps its time, whole and in part',
  async (extension) => {
    const input = made(
      `in.${extension}`,
      `${COUNTER},setpts=PTS+gte(N\\,50)*15/TB -vsync passthrough ${H264} -qp 1 -g 25`,
    );
    const frames = await collect(readVideo(input));
    expect(toSeconds(frames[99].streamTime)).toBeCloseTo(18.96);
    expect(await numbersOf(input, { start: 18, stop: 18.4 })).toEqual(countFrom(75, 10));
  },
);

test.each([
  ['H.264 with open groups of pictures', `${EXACT} -g 25 -x264-params open-gop=1`],
  ['MPEG-4', '-c:v mpeg4 -q:v 1 -qmin 1 -g 25'],
])('a part of %s that is copied into MPEG-TS can be decoded', async (_, args) => {
  const output = await transcoded(made('in.mp4', `${COUNTER} ${args}`), 'out.ts', {
    start: 3.1,
    video: 'copy',
  });
  expect(framesIn(output)).toEqual(countFrom(75, 25));
});

test('TrueHD, whose packets are shorter than the ticks of Matroska, keeps its length', async () => {
  const input = made('in.mka', '-f lavfi -i sine=d=2:r=48000 -c:a truehd -strict -2');
  const { format } = ffprobe(await transcoded(input, 'out.mka', { audio: 'copy' }), '-show_format');
  expect(Number(format.duration)).toBeCloseTo(2, 2);
});

describe.each([
  ['m4a', '-c:a aac'],
  ['mp3', '-q:a 2'],
  ['opus', '-b:a 128k'],
  ['ogg', '-c:a libvorbis'],
  ['webm', '-c:a libopus -b:a 128k -live 1'],
  ['mka', '-c:a flac -sample_fmt s16'],
  ['mka', '-c:a pcm_s16le'],
  ['flac', '-sample_fmt s16'],
  ['w64', '-c:a pcm_s16le'],
])('sound in .%s (%s)', (extension, args) => {
  test('has exactly the samples that went in, whole and in part', async () => {
    const input = made(`chirp.${extension}`, `${CHIRP(6)} ${args}`);
    const read = async (range) => floats(bytesOf(await collect(readAudio(input, range))));
    const [whole, part] = [await read({}), await read({ start: 4.321, stop: 5.321 })];
    expect({ length: whole.length, lag: lagOfChirp(whole, 0) }).toEqual({
      length: 288_000,
      lag: 0,
    });
    expect({ length: part.length, lag: lagOfChirp(part, 4.321) }).toEqual({
      length: 48_000,
      lag: 0,
    });
  });
});

test('an MP3 with no tag is read every time, also by several jobs at once', async () => {
  const input = made('bare.mp3', '-f lavfi -i sine=d=1 -write_xing 0 -id3v2_version 0');
  const read = async () => bytesOf(await collect(readAudio(input))).length;
  const lengths = await Promise.all(Array.from({ length: 24 }, read));
  expect(new Set(lengths)).toEqual(new Set([ffmpeg(`-i ${input} -f f32le -`).length]));
});

test.each([
  ['a VBR MP3 with no header', 'mp3', '-q:a 2 -write_xing 0'],
  ['ADTS', 'aac', '-q:a 1'],
  ["a browser's WebM", 'webm', '-live 1'],
  ['ADPCM in WAV', 'wav', '-c:a adpcm_ima_wav'],
])('probe gives the true duration of %s', async (_, extension, args) => {
  const input = made(
    `quiet.${extension}`,
    `-f lavfi -i aevalsrc=gte(t\\,6)*(random(0)-0.5):s=48000:d=8 ${args}`,
  );
  expect(Math.abs(toSeconds((await probe(input)).duration)! - 8)).toBeLessThan(0.06);
  await expect(collect(readAudio(input, { start: 8.5 }))).toFailWith('core/seek', /lasts only 8/);
});

test('two recordings that were joined play one after the other, in step', async () => {
  const part = (size) =>
    readFileSync(
      made(
        'part.ts',
        `${COUNTER} -f lavfi -i sine=d=3.96:r=48000 ${H264} -qp 1 -g 10 -s ${size} -c:a mp2`,
      ),
    );
  const input = saved('spliced.ts', Buffer.concat([part('64x48'), part('32x24')]));
  expect(await numbersOf(input, {})).toEqual([...countFrom(0, 100), ...countFrom(0, 100)]);
  const { streamTime } = (await collect(readVideo(input)))[125];
  expect(await numbersAt(input, [1.03, streamTime])).toEqual([25, 25]);
  expect(Math.abs(toSeconds((await probe(input)).duration)! - 8)).toBeLessThan(0.06);
  const lengths = streamsOf(await transcoded(input, 'out.mp4')).map(({ duration }) =>
    Math.round(duration),
  );
  expect(lengths).toEqual([8, 8]);
});

test('a chained Ogg is read whole, and a range of its second link is right', async () => {
  const links = [0, 1].map((link) =>
    readFileSync(
      made('link.ogg', `-f lavfi -i aevalsrc=${link}*0.5*sin(2000*t):s=48000:d=4 -c:a libvorbis`),
    ),
  );
  const input = saved('chained.ogg', Buffer.concat(links));
  expect(toSeconds((await probe(input)).duration)).toBeCloseTo(8, 1);
  const loudest = async (start) =>
    Math.max(...floats(bytesOf(await collect(readAudio(input, { start, stop: start + 0.5 })))));
  expect([await loudest(3), await loudest(7)]).toEqual([0, expect.closeTo(0.5, 1)]);
});

describe('an MP4 that was cut between key frames with no encoding', () => {
  let input;
  beforeAll(() => {
    const whole = made('whole.mp4', `${COUNTER} ${CHIRP(4)} ${EXACT} -g 50 -c:a aac`);
    input = made('cut.mp4', `-ss 1 -i ${whole} -c copy`);
  });

  test('shows only what its edit lists do', async () => {
    expect(await numbersOf(input, {})).toEqual(countFrom(25, 75));
    expect(await numbersOf(input, { stop: 1 })).toEqual(countFrom(25, 25));
    const sound = floats(bytesOf(await collect(readAudio(input))));
    expect({ length: sound.length, lag: lagOfChirp(sound, 1) }).toEqual({
      length: 144_000,
      lag: 0,
    });
  });

  test('is copied with its key frame, which only an MP4 can hide again', async () => {
    const copy = { video: 'copy', audio: 'copy' };
    expect(framesIn(await transcoded(input, 'out.mp4', copy))).toEqual(countFrom(25, 75));
    await expect(transcoded(input, 'out.mkv', copy)).toFailWith('stream/format', /would show/);
  });
});

test('where the sound outlasts the video, a snapshot is of the last frame', async () => {
  const input = made('tail.mp4', `${COUNTER} -f lavfi -i sine=d=5 ${EXACT}`);
  expect(await numbersAt(input, [4.9])).toEqual([99]);
});

test('a gap in sound becomes silence, so that what follows keeps its time', async () => {
  const input = made('gap.mka', `${CHIRP(4)} -af aselect=not(between(t\\,1\\,2)) -c:a pcm_s16le`);
  const sound = floats(ffmpeg(`-i ${await transcoded(input, 'out.wav')} -f f32le -`));
  expect(Math.abs(sound.length - 4 * 48_000)).toBeLessThan(48);
  expect(Math.max(...sound.subarray(1.1 * 48_000, 1.9 * 48_000))).toBe(0);
});

test.each([
  ['MPEG-TS', 'late.ts', '', ''],
  ['Matroska that begins at 100 s', 'late.mkv', '', '-output_ts_offset 100'],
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

test('an MP4 whose edit list begins with a gap lasts until its last frame', async () => {
  const input = made('gap.mp4', `${COUNTER} -t 2 ${H264} -output_ts_offset 10`);
  expect(toSeconds((await probe(input)).duration)).toBeCloseTo(12);
  expect(await numbersAt(input, [5, 11])).toEqual([0, 25]);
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

  test('shows its first frame until the video begins', async () => {
    const [before, first, flash] = await snapshots(input, [0.5, 2.1, 3.5]);
    expect(before).toEqualBytes(first);
    expect(before).not.toEqualBytes(flash);
  });
});

test('the sound before the first key frame of Matroska has exactly the original samples', async () => {
  const input = made('ramp.mkv', `-itsoffset 2 ${COUNTER} ${RAMP} ${H264} -c:a pcm_s16le`);
  const samples = await collect(readAudio(input, { start: 0.512, stop: 1.024, format: 'S16LE' }));
  expect(int16s(bytesOf(samples))).toEqual(countFrom(4096, 4096));
});
