// Runs each job on common kinds of file, and checks the results with ffmpeg.
import { copyFileSync, createReadStream, readFileSync } from 'node:fs';

import { discover, toSeconds } from 'gst-node';
import { readAudio, readVideo, snapshots, transcode } from 'gst-node/media';

import { bytesOf, collect, ffmpeg, tempFile } from '../support';
import {
  CLAPPER,
  clapOf,
  COUNTER,
  countFrom,
  frameNumber,
  framesIn,
  H264,
  int16s,
  lookOf,
  lookOfPixels,
  made,
  near,
  probe,
  QUARTERS,
  saved,
  streamsOf,
  timesOf,
  transcoded,
  withMatrix,
} from './support';

const HEVC10 = '-c:v libx265 -x265-params log-level=none -pix_fmt yuv420p10le -tag:v hvc1';

const fromPipe = (name, args) => saved(name, ffmpeg(`${args} -`));

/** A JPEG that Exif says to turn clockwise. */
function photo() {
  const jpeg = readFileSync(made('plain.jpg', `${QUARTERS()} -frames:v 1`));
  const exif = Buffer.from(
    'ffe100224578696600004d4d002a000000080001011200030000000100060000' + '00000000',
    'hex',
  );
  return saved('photo.jpg', Buffer.concat([jpeg.subarray(0, 2), exif, jpeg.subarray(2)]));
}

test.each([
  ['turned clockwise', () => withMatrix(0, 1, -1, 0)],
  ['upside down', () => withMatrix(-1, 0, 0, -1)],
  ['turned the other way', () => withMatrix(0, -1, 1, 0)],
  ['mirrored', () => withMatrix(-1, 0, 0, 1)],
  ['mirrored and upside down', () => withMatrix(1, 0, 0, -1)],
  ['mirrored and turned', () => withMatrix(0, 1, 1, 0)],
  ['mirrored and turned the other way', () => withMatrix(0, -1, -1, 0)],
  ['of wide pixels', () => made('wide.mp4', `${QUARTERS()} -aspect 2 ${H264}`)],
  ['in 10-bit HEVC', () => made('hdr.mov', `${QUARTERS()} ${HEVC10}`)],
  ['in Motion JPEG', () => made('camera.avi', `${QUARTERS()} -c:v mjpeg`)],
  ['in MPEG-TS', () => made('tv.ts', `${QUARTERS()} ${H264}`)],
  ['that is a GIF', () => made('moving.gif', QUARTERS())],
  ['that is a PNG', () => made('still.png', `${QUARTERS()} -frames:v 1`)],
  ['that is a turned photo', photo],
])('a picture %s looks as in ffmpeg', async (_, make) => {
  const input = make();
  const look = lookOf(input);
  const [stream] = (await discover(input)).streams;
  expect([stream.displayWidth, stream.displayHeight]).toEqual(look.size);
  expect(lookOf(await transcoded(input, 'out.mp4'))).toEqual(look);
  expect(lookOf(saved('shot.jpg', (await snapshots(input, [0]))[0]))).toEqual(look);
  const [frame] = await collect(readVideo(input));
  expect(lookOfPixels(frame.packed(), frame.video!.width, frame.video!.height)).toEqual(look);
});

test.each([
  ['bmp', '-pix_fmt bgr24'],
  ['bmp', '-pix_fmt pal8'],
  ['png', '-pix_fmt rgb48be'],
  ['png', '-pix_fmt pal8'],
  ['jpg', '-pix_fmt yuvj444p'],
  ['tiff', '-pix_fmt rgb24'],
  ['ppm', '-pix_fmt rgb24'],
])('a still %s (%s) is one frame, at any time', async (type, pixels) => {
  const input = made(`still.${type}`, `${QUARTERS('66x50')} -frames:v 1 ${pixels}`);
  const frames = await collect(readVideo(input));
  expect(frames.map((frame) => lookOfPixels(frame.packed(), 66, 50))).toEqual([lookOf(input)]);
  expect(lookOf(saved('shot.jpg', (await snapshots(input, [7]))[0]))).toEqual(lookOf(input));
});

test.each(['apng', 'mjpeg', 'gif', 'y4m', 'h264'])(
  'an animation in %s has all its frames',
  async (type) => {
    const input = made(`moving.${type}`, COUNTER);
    expect(await collect(readVideo(input))).toHaveLength(100);
    expect(await collect(readVideo(input, { start: 3, stop: 3.4 }))).toHaveLength(10);
  },
);

test('a video with a palette keeps it after a seek', async () => {
  const input = made('paletted.avi', `${QUARTERS('64x48', 4)} -c:v rawvideo -pix_fmt pal8`);
  expect(lookOf(saved('shot.jpg', (await snapshots(input, [3.5]))[0]))).toEqual(lookOf(input));
});

test.each([
  ['yuva420p', 64],
  ['yuv420p', 255],
])('a WebM of %s that is marked as transparent has an alpha of %d', async (pixels, alpha) => {
  const input = made(
    'alpha.webm',
    `-f lavfi -i color=red@0.251:s=64x48:d=0.2,format=rgba -c:v libvpx-vp9 -pix_fmt ${pixels} -metadata:s:v alpha_mode=1`,
  );
  const [{ data }] = await collect(readVideo(input, { format: 'RGBA' }));
  expect(Math.abs(data[3] - alpha)).toBeLessThan(2);
});

test.each([6, 16])('%d channels of PCM in a MOV are mixed down to two', async (count) => {
  const channels = countFrom(0, count).map((at) => (at === 0 ? '0.9' : '0'));
  const input = made(
    'many.mov',
    `-f lavfi -i aevalsrc=${channels.join('|')}:s=48000:d=1 -c:a pcm_s16le`,
  );
  const samples = int16s(
    bytesOf(await collect(readAudio(input, { channels: 2, format: 'S16LE' }))),
  );
  expect(samples).toHaveLength(2 * 48_000);
  expect(samples[0]).toBeGreaterThan(3000);
  expect(samples[1]).toBe(0);
  expect(streamsOf(await transcoded(input, 'out.mp4'))).toMatchObject([
    { channels: count > 8 ? 2 : count },
  ]);
});

test.each([
  [0, 1, -1, 0],
  [0, 1, 1, 0],
])('a copy keeps the matrix %d %d %d %d', async (...matrix) => {
  const input = withMatrix(...matrix);
  expect(lookOf(await transcoded(input, 'out.mp4', { video: 'copy' }))).toEqual(lookOf(input));
});

test('tags in Matroska are plain text', async () => {
  const input = made('song.flac', '-f lavfi -i sine=d=0.2 -metadata artist=Café,"del"\\Mar');
  const { format, streams } = probe(
    await transcoded(input, 'out.webm'),
    '-show_format',
    '-show_streams',
  );
  expect({ ...format.tags, ...streams[0].tags }).toMatchObject({ ARTIST: 'Café,"del"\\Mar' });
});

test('streams of unequal length give whatever data exists in a range or at a time', async () => {
  const input = made(
    'late.mp4',
    `-itsoffset 1 ${QUARTERS('64x48', 1)} -f lavfi -i sine=d=4 -vsync passthrough ${H264}`,
  );
  expect(streamsOf(await transcoded(input, 'out.mp4', { start: 3 }))).toMatchObject([
    { codec_name: 'aac' },
  ]);
  expect(lookOf(saved('shot.jpg', (await snapshots(input, [0, 1.5]))[0]))).toEqual(lookOf(input));
});

test.each(['flv', 'wmv'])("ffmpeg's own %s gives a snapshot", async (type) => {
  const input = made(`old.${type}`, `${QUARTERS('64x48', 1)} -f lavfi -i sine=d=1`);
  expect(lookOf(saved('shot.jpg', (await snapshots(input, [0.5]))[0]))).toEqual(lookOf(input));
});

test('MPEG-TS is discovered from bytes', async () => {
  const bytes = readFileSync(made('tv.ts', `${COUNTER} ${H264}`));
  expect((await discover(bytes)).streams).toMatchObject([{ width: 64 }]);
});

test('an MP4 that was cut with no encoding keeps all its sound', async () => {
  const whole = made(
    'whole.mp4',
    `-f lavfi -i testsrc2=s=64x48:r=10:d=10 -f lavfi -i sine=d=10:r=8000 ${H264}`,
  );
  const output = await transcoded(made('cut.mp4', `-ss 3 -i ${whole} -c copy`), 'out.mp4');
  expect(streamsOf(output).map(({ duration }) => Math.round(duration))).toEqual([7, 7]);
});

test('odd sizes go into H.264, and one side keeps the shape', async () => {
  const input = made(
    'odd.mkv',
    `${QUARTERS('66x50')},scale=65:49,setsar=1 -c:v ffv1 -pix_fmt yuv444p`,
  );
  expect(lookOf(await transcoded(input, 'out.mp4'))).toEqual({ ...lookOf(input), size: [64, 48] });
  const turned = await transcoded(withMatrix(0, 1, -1, 0), 'out.mp4', { video: { width: 30 } });
  expect(streamsOf(turned)).toMatchObject([
    { codec_name: 'h264', pix_fmt: 'yuv420p', width: 30, height: 40 },
  ]);
});

test('a variable frame rate is kept, unless a rate is asked for', async () => {
  const input = made(
    'vfr.mp4',
    `${COUNTER} -vf select=lt(n\\,10)+not(mod(n\\,9)) -vsync vfr ${H264} -qp 1`,
  );
  expect(timesOf(await transcoded(input, 'out.mp4'))).toEqual(timesOf(input));
  expect((await collect(readVideo(input))).map(({ streamTime }) => toSeconds(streamTime))).toEqual(
    timesOf(input),
  );
  const even = await collect(readVideo(input, { framerate: 5 }));
  expect(even.map(({ streamTime }) => toSeconds(streamTime))).toEqual(
    countFrom(0, 20).map((n) => n / 5),
  );
});

test('interlaced video comes out with no combing, at its own rate', async () => {
  const fields = '-f lavfi -i color=s=64x48:r=25:d=0.4,geq=lum=16+200*mod(Y\\,2):cb=128:cr=128';
  const input = made(
    'tv.mp4',
    `${fields} -flags +ildct+ilme -top 1 -c:v libx264 -qp 5 -pix_fmt yuv420p`,
  );
  const frames = await collect(readVideo(input, { format: 'GRAY8' }));
  const { data } = frames[5];
  expect(frames.length).toBe(10);
  expect(Math.abs(data[64 * 20] - data[64 * 21])).toBeLessThan(20);
  expect(streamsOf(await transcoded(input, 'out.mp4'))).toMatchObject([
    { field_order: 'progressive', nb_frames: '10' },
  ]);
});

test('what a file lacks is left out, or named', async () => {
  const [silent, sound] = [
    made('silent.mp4', `${QUARTERS()} ${H264}`),
    made('sound.m4a', '-f lavfi -i sine=d=1'),
  ];
  expect(streamsOf(await transcoded(silent, 'out.webm'))).toMatchObject([{ codec_name: 'vp9' }]);
  expect(streamsOf(await transcoded(sound, 'out.mp4'))).toMatchObject([{ codec_name: 'aac' }]);
  await expect(transcoded(silent, 'out.mp3')).toFailWith(
    'stream/wrong-type',
    /no audio in .*silent/,
  );
  await expect(collect(readAudio(silent))).toFailWith('stream/wrong-type', /no audio/);
  await expect(snapshots(sound, [0])).toFailWith('stream/wrong-type', /no video/);
});

test.each(['mkv', 'mov', 'ts'])(
  'of several tracks in %s, a reader takes the first or the one asked for, and a transcode takes all',
  async (type) => {
    const tones = [8000, 16_000, 32_000]
      .map((rate) => `-f lavfi -i sine=d=0.4:r=${rate}`)
      .join(' ');
    const input = made(
      `many.${type}`,
      `${tones} ${QUARTERS()} -map 0 -map 1 -map 2 -map 3 ${H264} -c:a aac`,
    );
    const rateOf = async (track) => (await collect(readAudio(input, { track })))[0].audio!.rate;
    expect([await rateOf(0), await rateOf(1), await rateOf(2)]).toEqual([8000, 16_000, 32_000]);
    expect(streamsOf(await transcoded(input, 'out.mp4'))).toMatchObject([
      { codec_name: 'h264' },
      { sample_rate: '8000' },
      { sample_rate: '16000' },
      { sample_rate: '32000' },
    ]);
    await expect(rateOf(3)).rejects.toThrow(RangeError);
  },
);

test.each(['mp3', 'm4a', 'flac'])(
  'the cover of %s is not treated as video, and is carried over with the tags',
  async (type) => {
    const cover = made('cover.jpg', `${QUARTERS()} -frames:v 1`);
    const input = made(
      `song.${type}`,
      `-f lavfi -i sine=d=1 -i ${cover} -map 0 -map 1 -c:v copy -disposition:v attached_pic -metadata title=Été -metadata artist=Someone`,
    );
    await expect(collect(readVideo(input))).toFailWith('stream/wrong-type', /no video/);
    for (const name of ['out.mp3', 'out.mp4', 'out.flac']) {
      const { format, streams } = probe(
        await transcoded(input, name),
        '-show_format',
        '-show_streams',
      );
      const tags = Object.fromEntries(
        Object.entries(format.tags).map(([tag, value]) => [tag.toLowerCase(), value]),
      );
      expect(tags).toMatchObject({ title: 'Été', artist: 'Someone' });
      expect(streams.map(({ disposition }) => disposition.attached_pic)).toEqual([0, 1]);
    }
  },
);

test.each([
  ['mkv', 'mp4'],
  ['mp4', 'mkv'],
])('chapters go from %s to %s, and move with a trim', async (from, to) => {
  const chapter = (at, title) =>
    `[CHAPTER]\nTIMEBASE=1/1\nSTART=${at}\nEND=${at + 1}\ntitle=${title}\n`;
  const text = saved(
    'chapters.txt',
    `;FFMETADATA1\n${['A', 'B', 'Ç', 'D'].map((title, at) => chapter(at, title)).join('')}`,
  );
  const input = made(`film.${from}`, `${COUNTER} -i ${text} -map_chapters 1 ${H264}`);
  const chaptersOf = (path) =>
    probe(path, '-show_chapters').chapters.map(({ start_time, tags }) => [
      Number(start_time),
      tags.title,
    ]);
  expect(chaptersOf(await transcoded(input, `out.${to}`, { video: 'copy' }))).toEqual(
    chaptersOf(input),
  );
  expect(chaptersOf(await transcoded(input, `out.${to}`, { start: 1.5, stop: 3 }))).toEqual([
    [0, 'B'],
    [0.5, 'Ç'],
  ]);
});

test('a video that is much shorter than its sound is read', async () => {
  const input = made('short.mp4', `${QUARTERS()} -f lavfi -i sine=d=5 ${H264}`);
  const output = await transcoded(input, 'out.mp4');
  expect(streamsOf(output).map(({ duration }) => Number(duration))).toEqual([0.4, 5]);
});

test.each(['s16be', 's24be', 'f32be', 'alaw'])('an AIFF of %s is read each time', async (codec) => {
  const input = made(
    `${codec}.aiff`,
    `-f lavfi -i aevalsrc=sin(999*t)/2|t:d=0.2 -c:a pcm_${codec}`,
  );
  const expected = ffmpeg(`-i ${input} -f f32le -`);
  for (let turn = 0; turn < 4; turn++)
    expect(bytesOf(await collect(readAudio(input)))).toEqualBytes(expected);
});

test.each([
  ['pcm_f32le', '24'],
  ['pcm_s16le', '16'],
])('sound in %s becomes a FLAC of %s bits, which every player reads', async (codec, bits) => {
  const input = made(`${codec}.wav`, `-f lavfi -i sine=d=0.5 -c:a ${codec}`);
  expect(streamsOf(await transcoded(input, 'out.flac'))).toMatchObject([
    { bits_per_raw_sample: bits },
  ]);
});

test.each(['out.m4a', 'out.opus', 'out.ogg', 'out.flac', 'out.wav'])(
  '5.1 sound keeps its channels in %s',
  async (name) => {
    const input = made(
      'surround.ac3',
      '-f lavfi -i aevalsrc=0|0|0.5*sin(3000*t)|0|0|0:c=5.1:s=48000:d=0.5',
    );
    const loudest = (samples) =>
      countFrom(0, 6).filter((channel) =>
        samples.some((value, at) => at % 6 === channel && value > 8000),
      );
    expect(loudest(int16s(ffmpeg(`-i ${await transcoded(input, name)} -f s16le -`)))).toEqual([2]);
    expect(streamsOf(await transcoded(input, 'out.mp3'))).toMatchObject([{ channels: 2 }]);
  },
);

test.each(['', '-write_xing 0'])(
  'a VBR MP3 is read whole, and from the right place (%s)',
  async (flags) => {
    const noise = '-f lavfi -i aevalsrc=gte(t\\,6)*(random(0)-0.5):s=44100:d=8';
    const input = made('vbr.mp3', `${noise} -q:a 2 ${flags}`);
    const read = async (range) =>
      int16s(bytesOf(await collect(readAudio(input, { rate: 16_000, format: 'S16LE', ...range }))));
    expect((await read({})).length / 16_000).toBeCloseTo(8, 0);
    const part = await read({ start: 5, stop: 7 });
    expect(part.length / 16_000).toBeCloseTo(2, 2);
    expect(Math.abs(part.findIndex((value) => Math.abs(value) > 2000) / 16_000 - 1)).toBeLessThan(
      0.04,
    );
  },
);

describe.each([
  ['an MP4', () => made('in.mp4', `${COUNTER} -c:v libx264 -qp 1 -g 25`)],
  [
    "a browser's WebM",
    () =>
      fromPipe('in.webm', `${COUNTER} -c:v libvpx -crf 4 -qmin 0 -qmax 4 -g 50 -live 1 -f webm`),
  ],
  [
    'a fragmented MP4',
    () =>
      fromPipe(
        'in.mp4',
        `${COUNTER} -c:v libx264 -qp 1 -g 25 -movflags frag_keyframe+empty_moov -f mp4`,
      ),
  ],
  ['MPEG-TS', () => made('in.ts', `${COUNTER} -c:v libx264 -qp 1 -g 25`)],
  ['FLV', () => made('in.flv', `${COUNTER} -c:v libx264 -qp 1 -g 25`)],
])('%s', (_, make) => {
  test('gives the exact frames of a range, and of each time', async () => {
    const input = make();
    const range = { start: 2.6, stop: 3.4 };
    expect(
      (await collect(readVideo(input, { ...range, format: 'I420' }))).map(frameNumber),
    ).toEqual(countFrom(65, 20));
    const trimmed = framesIn(await transcoded(input, 'out.mp4', range));
    expect(trimmed).toHaveLength(20);
    expect(trimmed[0]).toEqual(near(65, 1));
    const pictures = await snapshots(input, [3.97, 0, 2.5], { type: 'image/png' });
    const numbers = pictures.map((picture) => framesIn(saved('shot.png', picture))[0]);
    expect(numbers).toEqual([near(99, 1), near(0, 1), near(62, 1)]);
  });
});

test('a GIF ends, and keeps the time of each frame', async () => {
  const input = made(
    'uneven.gif',
    '-f lavfi -i testsrc2=s=64x48:r=10:d=1 -vf select=lt(n\\,3)+gt(n\\,6) -vsync vfr',
  );
  expect(timesOf(await transcoded(input, 'out.mp4'))).toEqual(timesOf(input));
  const frames = await collect(readVideo(input, { start: 0.7 }));
  expect(bytesOf(frames)).toEqualBytes(
    ffmpeg(`-i ${input} -ss 0.7 -vsync vfr -pix_fmt rgb24 -f rawvideo -`),
  );
});

test('an MP4 with its index at the end comes as a stream, or as bytes', async () => {
  const input = made('upload.mp4', `${COUNTER} -c:v libx264 -qp 1`);
  expect(framesIn(await transcoded(createReadStream(input), 'out.mkv', { video: 'copy' }))).toEqual(
    countFrom(0, 100),
  );
  expect(await collect(readVideo(readFileSync(input)))).toHaveLength(100);
  const [fromBytes, fromFile] = [await discover(readFileSync(input)), await discover(input)];
  expect([fromBytes.duration, fromBytes.streams.map(({ codec }) => codec)]).toEqual([
    fromFile.duration,
    fromFile.streams.map(({ codec }) => codec),
  ]);
});

test('names may have blanks, syntax and any script', async () => {
  const [input, output] = [tempFile('мой "клип" ! 100% #1.mp4'), tempFile("出力 $x 'a' \\.MKV")];
  copyFileSync(made('plain.mp4', `${QUARTERS()} ${H264}`), input);
  await transcode(input, output);
  expect(streamsOf(output)).toMatchObject([{ codec_name: 'h264' }]);
});

describe.each([
  ['mp4', `${H264} -g 30`],
  ['ts', `${H264} -g 30`],
])('picture and sound of %s stay in step', (type, args) => {
  test.each([
    ['out.mp4', {}],
    ['out.mp4', { start: 1.3, stop: 3, audio: { rate: 16_000 } }],
    ['out.webm', { start: 1.3 }],
    ['out.mkv', { start: 1.3, stop: 3, video: 'copy', audio: 'copy' }],
    ['out.ts', { start: 1.3, audio: { codec: 'mp3' } }],
  ])('in %s with %j', async (name, options) => {
    const { flash, beep } = clapOf(
      await transcoded(made(`clap.${type}`, `${CLAPPER} ${args} -c:a aac`), name, options),
    );
    expect(Math.abs(flash - beep)).toBeLessThan(0.04);
    expect(
      Math.abs(flash - 2 + (options.video === 'copy' ? 1.2 : (options.start ?? 0))),
    ).toBeLessThan(0.06);
  });
});
