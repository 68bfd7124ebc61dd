// The options that shape and encode a video, and those that draw on it or tag it.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

import { probe as probeInput, readVideo, snapshots, transcode } from 'gst-node/media';

import { collect, ffmpeg, tempFile } from '../support';
import {
  allNear,
  COUNTER,
  countFrom,
  framesIn,
  H264,
  keyFramesOf,
  lookOf,
  lookOfPixels,
  made,
  near,
  pixelsOf,
  probe,
  QUARTERS,
  saved,
  streamsOf,
  timesOf,
  transcoded,
  withMatrix,
} from './support';

const CODECS = ['h264', 'hevc', 'vp8', 'vp9', 'av1'];
const [WHITE, RED, GREEN, BLUE, BLACK] = ['111', '100', '010', '001', '000'];
const noisy = (rate, seconds) =>
  made(
    'noisy.mkv',
    `-f lavfi -i testsrc2=s=96x64:r=${rate}:d=${seconds},noise=alls=20:allf=t ${H264} -crf 10`,
  );

/** The same options through each of the three jobs, as a size and the colour of each quarter. */
async function looksOf(input, options) {
  const [frame] = await collect(readVideo(input, options));
  return [
    lookOfPixels(frame.packed(), frame.video!.width, frame.video!.height),
    lookOf(saved('shot.png', (await snapshots(input, [0], { ...options, type: 'image/png' }))[0])),
    lookOf(await transcoded(input, 'out.mp4', { video: options })),
  ];
}

describe('fit and crop', () => {
  test.each([
    [{ width: 32, height: 96 }, [32, 96], [WHITE, RED, GREEN, BLUE]],
    [{ width: 32, height: 96, fit: 'contain' }, [32, 96], [BLACK, BLACK, BLACK, BLACK]],
    [{ width: 32, height: 96, fit: 'cover' }, [32, 96], [WHITE, RED, GREEN, BLUE]],
    [{ crop: { x: 32, y: 0, width: 32, height: 48 } }, [32, 48], [RED, RED, BLUE, BLUE]],
    [
      { crop: { x: 3, y: 27, width: 57, height: 19 }, width: 60 },
      [60, 20],
      [GREEN, BLUE, GREEN, BLUE],
    ],
    [
      { crop: { x: 16, y: 0, width: 48, height: 24 }, width: 16, height: 32, fit: 'cover' },
      [16, 32],
      [RED, RED, RED, RED],
    ],
  ])('%j', async (options, size, colours) => {
    expect(await looksOf(made('in.mp4', `${QUARTERS()} ${H264}`), options)).toEqual(
      Array(3).fill({ size, colours }),
    );
  });

  test.each([
    [0, 1, -1, 0],
    [-1, 0, 0, -1],
    [0, -1, 1, 0],
    [-1, 0, 0, 1],
    [0, 1, 1, 0],
    [0, -1, -1, 0],
  ])('a crop is of the upright picture, with the matrix %i %i %i %i', async (...matrix) => {
    const input = withMatrix(...(matrix as [number, number, number, number]));
    const { size, colours } = lookOf(input);
    const crop = { x: size[0] / 2 + 2, y: 2, width: 16, height: 16 };
    expect(await looksOf(input, { crop })).toEqual(
      Array(3).fill({ size: [16, 16], colours: Array(4).fill(colours[1]) }),
    );
  });

  test.each(['yuv420p', 'yuvj420p', 'rgba'])(
    'bars are centred and black, or as transparent as a picture of %s',
    async (pixels) => {
      const input = made(
        'white.mov',
        `-f lavfi -i color=white:s=32x64:d=0.04 -aspect 1 -pix_fmt ${pixels} -c:v ${pixels === 'rgba' ? 'png' : 'libx264'}`,
      );
      const box = { width: 41, height: 21, fit: 'contain' } as const;
      const rowOf = async (format, step = 1) => {
        const [frame] = await collect(readVideo(input, { ...box, format }));
        expect(frame.video).toMatchObject({ width: 41, height: 21 });
        return [9, 11, 28, 33].map((x) => frame.data[step * x + step - 1]);
      };
      const [black, white] = pixels === 'yuvj420p' ? [0, 255] : [16, 235];
      expect(await rowOf('I420')).toEqual(allNear([black, white, white, black], 1));
      expect(await rowOf('GRAY8')).toEqual(allNear([0, 255, 255, 0], 1));
      expect(await rowOf('RGBA', 4)).toEqual(
        pixels === 'rgba' ? [0, 255, 255, 0] : [255, 255, 255, 255],
      );
      expect(pixelsOf(saved('shot.jpg', (await snapshots(input, [0], box))[0])).at(2, 2)).toEqual(
        allNear([0, 0, 0], 3),
      );
    },
  );

  test.each(['yuv420p10le', 'yuv422p10le'])(
    'a crop that begins within a pair of pixels keeps the colours of %s',
    async (pixels) => {
      const input = made('deep.mkv', `${QUARTERS()} -pix_fmt ${pixels} -c:v ffv1`);
      for (const options of [
        { crop: { x: 15, y: 11, width: 32, height: 24 } },
        { width: 34, height: 48, fit: 'cover' },
      ])
        expect((await looksOf(input, options)).map(({ colours }) => colours)).toEqual(
          Array(3).fill([WHITE, RED, GREEN, BLUE]),
        );
    },
  );

  test('a crop outside the picture is refused', async () => {
    const input = made('in.mp4', `${QUARTERS()} ${H264}`);
    await expect(
      snapshots(input, [0], { crop: { x: 40, y: 0, width: 32, height: 8 } }),
    ).rejects.toThrow(/64×48.*32×8 at 40,0/);
    expect(() => readVideo(input, { crop: { x: 0, y: 0, width: 8 } as never })).toThrow(
      /crop.height/,
    );
  });

  test.each([{}, { width: 80, height: 80, fit: 'cover' }])(
    'a square stays square when a video changes its shape, with %j',
    async (video) => {
      const part = (size, corner) =>
        ffmpeg(
          `-f lavfi -i color=black:s=${size}:r=25:d=0.08,drawbox=${corner}:40:40:white:fill ${H264} -f h264 -`,
        );
      const input = saved(
        'turned.h264',
        Buffer.concat([part('160x96', '60:28'), part('96x160', '28:60')]),
      );
      const output = await transcoded(input, 'out.mp4', { video });
      for (const time of [0, 0.12]) {
        const { at, width, height } = pixelsOf(output, { time });
        const lit = (length, pixelAt) =>
          Array.from({ length }, (_, index) => pixelAt(index)[0]).filter((red) => red > 128).length;
        const wide = lit(width, (x) => at(x, height / 2));
        expect(wide).toBeGreaterThan(20);
        expect(lit(height, (y) => at(width / 2, y))).toEqual(near(wide, 2));
      }
    },
  );
});

describe.each(CODECS)('%s', (codec) => {
  const encoded = (input, options) =>
    transcoded(input, 'out.mkv', { video: { codec, preset: 'veryfast', ...options } });

  test.each([
    [1, 40, 40_000],
    [25, 6, 150_000],
    [120, 2, 400_000],
  ])('keeps to its bitrate at %i frames a second', async (rate, seconds, bitrate) => {
    const { size } = statSync(await encoded(noisy(rate, seconds), { bitrate }));
    expect((8 * size) / seconds / bitrate).toEqual(near(1, 0.3));
  });

  test('writes headers that a strict parser takes, also when it is slow', async () => {
    const output = await encoded(noisy(1, 3), { bitrate: 40_000 });
    const filter = codec === 'vp8' ? 'null' : `${codec}_metadata`;
    expect(timesOf(made('parsed.mkv', `-xerror -i ${output} -c copy -bsf:v ${filter}`))).toEqual([
      0, 1, 2,
    ]);
  });

  test('is smaller at a higher crf, and has key frames as often as asked', async () => {
    const input = noisy(25, 1.2);
    const [good, poor] = [
      await encoded(input, { crf: 15, keyInterval: 0.5 }),
      await encoded(input, { crf: 45 }),
    ];
    expect(statSync(good).size / statSync(poor).size).toBeGreaterThan(2);
    expect(keyFramesOf(good)).toEqual(expect.arrayContaining([0, 0.48, 0.96]));
  });

  test('takes frames at any times', async () => {
    const uneven = made(
      'uneven.mkv',
      `${COUNTER},select=lt(n\\,3)+eq(n\\,50)+gt(n\\,97) -vsync vfr -c:v ffv1`,
    );
    expect(timesOf(await encoded(uneven, {}))).toEqual([0, 0.04, 0.08, 2, 3.92, 3.96]);
    const slow = made('slow.mkv', '-f lavfi -i testsrc2=s=64x48:r=1/30:d=90 -c:v ffv1');
    expect(timesOf(await encoded(slow, { bitrate: 10_000 }))).toEqual([0, 30, 60]);
    const fast = made('fast.mov', '-f lavfi -i testsrc2=s=64x48:r=500:d=0.02 -c:v png');
    expect(timesOf(await encoded(fast, {}))).toHaveLength(10);
  });
});

test('a preset reaches the encoder, and options that a codec lacks are refused', async () => {
  const input = noisy(25, 0.2);
  const settingsOf = async (preset) =>
    readFileSync(await transcoded(input, 'out.mp4', { video: { preset } }), 'latin1');
  expect(await settingsOf('ultrafast')).toMatch(/cabac=0 .* subme=0 /);
  expect(await settingsOf('slower')).toMatch(/cabac=1 .* subme=9 /);
  for (const [output, video, message] of [
    ['out.mp4', { crf: 52 }, /0 to 51 for the crf of h264/],
    ['out.mp4', { preset: 'quick' }, /ultrafast/],
    ['out.mp4', { keyInterval: 0 }, /keyInterval/],
    ['out.gif', { bitrate: 1e6 }, /no bitrate, since gif/],
  ] as const)
    await expect(transcoded(input, output, { video })).rejects.toThrow(message);
});

describe('animations', () => {
  test('a GIF has each frame at its time, of any size, and in a palette of its own', async () => {
    const output = await transcoded(made('in.mkv', `${COUNTER} -c:v ffv1`), 'out.gif', {
      start: 1,
      stop: 2,
      video: { width: 33 },
    });
    expect(timesOf(output)).toEqual(countFrom(0, 25).map((frame) => (frame * 4) / 100));
    expect([framesIn(output), streamsOf(output)[0].width]).toEqual([countFrom(25, 25), 33]);
  });

  test('the last frame keeps its duration', async () => {
    const input = made('held.gif', '-f lavfi -i testsrc2=s=32x32:r=5:d=0.6 -final_delay 300');
    const gif = readFileSync(await transcoded(input, 'out.gif'));
    expect(gif.readUInt16LE(gif.lastIndexOf(Buffer.of(0x21, 0xf9, 4)) + 4)).toBe(300);
    const webp = readFileSync(await transcoded(input, 'out.webp'));
    expect(webp.readUIntLE(webp.lastIndexOf('ANMF') + 20, 3)).toBe(3000);
  });

  test.each(['mp4', 'webm', 'mkv', 'ts'])(
    'a last frame that is held lasts as long in .%s',
    async (extension) => {
      const input = made('held.gif', '-f lavfi -i testsrc2=s=32x32:r=10:d=1 -final_delay 200');
      const output = await transcoded(input, `held.${extension}`);
      const frames = await collect(readVideo(output, { framerate: 10 }));
      expect(frames.length).toEqual(near(29, 1));
      expect(timesOf(output).at(-1) - timesOf(output)[0]).toBeGreaterThan(2.5);
    },
  );

  test('a Matroska file that holds its last frame is whole, unless bytes are missing', async () => {
    const gif = made('held.gif', '-f lavfi -i testsrc2=s=32x32:r=10:d=1 -final_delay 500');
    // Its header says how long it lasts, and its last frame does not.
    const input = made('held.mkv', `-i ${gif} -c:v copy -cluster_time_limit 200`);
    expect(await collect(readVideo(input, { framerate: 10 }))).toHaveLength(59);
    const bytes = readFileSync(input);
    const half = bytes.length >> 1;
    // libavformat passes over a cluster with a wrong id, and says nothing.
    const lost = Buffer.from(bytes);
    lost[bytes.lastIndexOf(Buffer.from('1f43b675', 'hex')) + 3] ^= 1;
    for (const broken of [bytes.subarray(0, half), Buffer.from(bytes).fill(0, half), lost])
      await expect(collect(readVideo(broken))).toFailWith('stream/demux');
  });

  test('the frame rates of GIF and WebP are capped at what browsers can show', async () => {
    const webp = readFileSync(await transcoded(noisy(120, 0.5), 'out.webp'), 'latin1');
    expect(webp.match(/ANMF/g)).toHaveLength(30);
    expect(timesOf(await transcoded(noisy(100, 0.1), 'out.gif'))).toEqual([
      0, 0.02, 0.04, 0.06, 0.08,
    ]);
  });

  test('a WebP has each frame for its duration, and loops', async () => {
    const webp = readFileSync(
      await transcoded(noisy(10, 0.5), 'out.webp', { video: { width: 33, crf: 50 } }),
    );
    const chunks: [string, Buffer][] = [];
    for (let at = 12; at < webp.length; at += 8 + ((webp.readUInt32LE(at + 4) + 1) & ~1))
      chunks.push([webp.toString('latin1', at, at + 4), webp.subarray(at + 8)]);
    const all = (name) => chunks.filter(([type]) => type === name).map(([, bytes]) => bytes);
    expect(all('ANMF').map((frame) => frame.readUIntLE(12, 3))).toEqual([100, 100, 100, 100, 100]);
    expect([
      all('ANIM')[0].readUInt16LE(4),
      all('VP8X')[0].readUIntLE(4, 3) + 1,
      webp.readUInt32LE(4) + 8,
    ]).toEqual([0, 33, webp.length]);
  });

  test.each(['jpeg', 'webp'])('a snapshot as %s is larger at a higher quality', async (type) => {
    const input = noisy(25, 0.1);
    const sizeAt = async (quality) =>
      (await snapshots(input, [0, 0.04], { type: `image/${type}` as 'image/webp', quality }))[1]
        .length;
    expect((await sizeAt(95)) / (await sizeAt(20))).toBeGreaterThan(2);
  });
});

describe('each', () => {
  let input;
  beforeAll(() => (input = made('in.mkv', `${COUNTER} -t 0.4 -c:v ffv1`)));

  test('changes the frames that are encoded, one at a time, also if it is slow', async () => {
    const seen: unknown[] = [];
    async function each({ data, streamTime, video }) {
      seen.push([Number(streamTime) / 4e7, video.format, data.length]);
      await sleep(seen.length % 3 === 0 ? 15 : 0);
      data.fill(Buffer.of(200, 30, 20 * seen.length, 255), 0, data.length / 2);
    }
    const output = await transcoded(input, 'out.mp4', {
      start: 0.08,
      video: { width: 50, each, crf: 5 },
    });
    expect(seen).toEqual(countFrom(2, 8).map((number) => [number, 'RGBA', 50 * 38 * 4]));
    const { at } = pixelsOf(output, { time: 0.2 });
    expect([at(25, 4), at(25, 34)]).toEqual(
      allNear(
        [
          [200, 30, 120],
          [16, 16, 16],
        ],
        4,
      ),
    );
  });

  test('draws on bars and on what was transparent, where the output is opaque', async () => {
    const clear = made('clear.png', '-f lavfi -i color=red@0:s=16x16,format=rgba -frames:v 1');
    const each = ({ data }) => data.forEach((_, at) => at % 4 === 1 && (data[at] = 200));
    const { at } = pixelsOf(
      await transcoded(clear, 'out.mp4', {
        video: { width: 64, height: 16, fit: 'contain', each },
      }),
    );
    expect([at(4, 8), at(32, 8)]).toEqual(
      allNear(
        [
          [0, 200, 0],
          [0, 200, 0],
        ],
        4,
      ),
    );
  });

  test('does not see what it drew on a frame that is repeated', async () => {
    const firsts: number[] = [];
    const each = ({ data }) => void (firsts.push(data[0]), data.fill(255));
    const still = made(
      'rgba.mov',
      '-f lavfi -i color=0x102030:s=16x16:r=1:d=1,format=rgba -c:v png',
    );
    await transcoded(still, 'out.mp4', { video: { framerate: 4, each } });
    expect(firsts).toEqual([16, 16, 16, 16]);
  });

  test('fails the job with what it throws, and does not hold up an abort', async () => {
    const [output, error] = [tempFile('out.mp4'), new Error('No logo')];
    await expect(
      transcode(input, output, { video: { each: () => Promise.reject(error) } }),
    ).rejects.toBe(error);
    const controller = new AbortController();
    const each = () => new Promise(() => controller.abort(error));
    await expect(
      transcode(input, output, { video: { each }, signal: controller.signal }),
    ).rejects.toBe(error);
    expect(existsSync(output)).toBe(false);
  });
});

describe('burn', () => {
  const SRT = "1\n00:00:01,000 --> 00:00:02,000\nTom & Jerry: [it's] 100%, é\n";
  let black;
  beforeAll(() => (black = made('black.mkv', `-f lavfi -i color=black:s=320x180:r=5:d=3 ${H264}`)));
  /** The times of the frames that have anything on them. */
  const litIn = (path) => {
    const lumas = ffmpeg(`-i ${path} -vsync passthrough -pix_fmt gray -f rawvideo -`);
    return timesOf(path).filter((_, frame) =>
      lumas.subarray(frame * 57_600, (frame + 1) * 57_600).some((luma) => luma > 128),
    );
  };
  const SECOND_SECOND = [1, 1.2, 1.4, 1.6, 1.8];
  const burnt = (input, burn, more?) =>
    transcoded(input, 'out.mkv', { subtitles: { burn }, video: { preset: 'ultrafast' }, ...more });

  test.each([
    ["a b:c,'d'[e].srt", SRT],
    ['windows.srt', `\ufeff${SRT.replaceAll('\n', '\r\n')}`],
    ['wide.srt', Buffer.from(`\ufeff${SRT}`, 'utf16le')],
    [
      'styled.vtt',
      `WEBVTT\r\n\r\nSTYLE\r\n::cue { color: white }\r\n\r\nstray\r\n\r\n${SRT.replaceAll(',0', '.0')}`,
    ],
    [
      'short.ssa',
      '[Script Info]\n\n[Events]\nFormat: End, Start, Text\nDialogue: 0:00:02.00,0:00:01.00,One, two\n',
    ],
    ['web.vtt', `WEBVTT\n\n${SRT.replaceAll(',0', '.0')}`],
  ])('draws the file %s while each cue lasts', async (name, text) => {
    expect(litIn(await burnt(black, saved(name, text)))).toEqual(SECOND_SECOND);
  });

  test('begins and ends a cue while a recording stands still', async () => {
    const still = made(
      'still.mp4',
      `-f lavfi -i color=black:s=320x180:r=5:d=3,select=lt(t\\,0.5)+gt(t\\,2.7) -vsync vfr ${H264}`,
    );
    expect(litIn(await burnt(still, saved('a.srt', SRT)))).toEqual(SECOND_SECOND);
  });

  test.each(['srt', 'ass'])(
    'draws a track of %s within a range, and leaves that track out',
    async (codec) => {
      const input = made(
        'in.mkv',
        `-i ${black} -i ${saved('a.srt', SRT)} -map 0 -map 1 -map 1 -c:v copy -c:s ${codec} -metadata:s:s:0 language=deu`,
      );
      const output = await burnt(input, 1, { start: 1.4 });
      expect(litIn(output)).toEqual([0, 0.2, 0.4]);
      expect(streamsOf(output).map(({ tags }) => tags.language)).toEqual([
        undefined,
        expect.stringMatching(/ger|deu/),
      ]);
      expect(litIn(await burnt(input, 0, { start: 2.2 }))).toEqual([]);
    },
  );

  test('draws the pictures of a Blu-ray at their place, from a file and from a track', async () => {
    const segment = (seconds, type, hex) => {
      const body = Buffer.from(hex.replaceAll(' ', ''), 'hex');
      const head = Buffer.alloc(13, 'PG');
      head.writeBigUInt64BE(BigInt(seconds * 90_000) << 32n, 2);
      head.writeUInt8(type, 10);
      head.writeUInt16BE(body.length, 11);
      return Buffer.concat([head, body]);
    };
    // On 640×360, a white box of 60×20 at 400,300.
    const sup = saved(
      'film.sup',
      Buffer.concat([
        segment(1, 0x16, '0280 0168 10 0000 80 00 00 01 0000 00 00 0190 012c'),
        segment(1, 0x14, '00 00 01 eb 80 80 ff'),
        segment(1, 0x15, `0000 00 c0 000068 003c 0014 ${'00bc01 0000'.repeat(20)}`),
        segment(1, 0x80, ''),
        segment(2, 0x16, '0280 0168 10 0001 00 00 00 00'),
        segment(2, 0x80, ''),
      ]),
    );
    const withTrack = made('in.mkv', `-copyts -i ${black} -i ${sup} -map 0 -map 1 -c copy`);
    for (const output of [await burnt(black, sup), await burnt(withTrack, 0)]) {
      const { at } = pixelsOf(output, { time: 1.4 });
      expect([litIn(output), at(215, 155), at(190, 155)]).toEqual([
        SECOND_SECOND,
        ...allNear(
          [
            [255, 255, 255],
            [0, 0, 0],
          ],
          8,
        ),
      ]);
    }
    expect(litIn(await burnt(withTrack, 0, { start: 1.6 }))).toEqual([0, 0.2]);

    const square = await burnt(black, sup, { video: { width: 320, height: 320, fit: 'cover' } });
    const { at } = pixelsOf(square, { time: 1.4 });
    const lit = (pixelAt) => countFrom(0, 320).filter((index) => pixelAt(index)[0] > 128).length;
    expect([lit((x) => at(x, 275)), lit((y) => at(215, y))]).toEqual(allNear([30, 10], 1));
  });

  test('draws text in its own colour', async () => {
    const input = made(
      'hd.mkv',
      `-i ${black} ${H264} -colorspace bt709 -vf setparams=colorspace=bt709`,
    );
    const green = saved(
      'green.srt',
      '1\n00:00:00,000 --> 00:00:03,000\n{\\an5}<font color="#00c000" size="200">█</font>\n',
    );
    expect(pixelsOf(await burnt(input, green)).at(160, 90)).toEqual(allNear([0, 192, 0], 4));
  });

  test('says what is wrong with a file', async () => {
    await expect(burnt(black, saved('old.srt', Buffer.from(SRT, 'latin1')))).toFailWith(
      'stream/decode',
      /old.srt.*not UTF-8, at line 3/,
    );
    await expect(burnt(black, tempFile('none.srt'))).toFailWith('resource/not-found');
    await expect(
      burnt(black, saved('list.srt', `ffconcat version 1.0\nfile ${black}\n`)),
    ).toFailWith('stream/wrong-type');
    await expect(burnt(black, saved('odd.srt', SRT.replace('é', '\u{10fffd}')))).toFailWith(
      'core/missing-plugin',
      /no font.*U\+10FFFD/,
    );
    await expect(burnt(black, 0)).rejects.toThrow(/has no subtitles/);
    await expect(burnt(black, 0, { video: 'copy' })).rejects.toThrow(/a video that is encoded/);
  });
});

describe('tags', () => {
  let input;
  beforeAll(() => {
    const cover = made('old.jpg', '-f lavfi -i color=red:s=16x16 -frames:v 1');
    const tags =
      '-metadata title=Old -metadata artist=Band -metadata comment=Note -metadata track=3/12 -metadata location=+48.8+002.3/ -metadata creation_time=2020-01-02T03:04:05Z';
    input = made(
      'in.m4a',
      `-f lavfi -i sine=d=0.3 -i ${cover} -map 0 -map 1 -c:v copy -disposition:v attached_pic ${tags} -metadata:s:a language=fra`,
    );
  });

  test.each(['mp3', 'm4a', 'flac', 'opus', 'mka'])(
    'are added, replaced and taken out in .%s, with a new cover',
    async (extension) => {
      const image = made('new.png', '-f lavfi -i color=blue:s=24x20 -frames:v 1');
      const title = 'Q&A; "one" = 1\nnäh 🎙';
      const tags = {
        title,
        album: 'Show',
        comment: null,
        'track-number': 4,
        datetime: '2024',
        image: extension === 'mp3' ? image : readFileSync(image),
      };
      const output = await transcoded(input, `out.${extension}`, { tags });
      const found = (await probeInput(output)).tags;
      expect(found).toMatchObject({
        title,
        artist: 'Band',
        album: 'Show',
        'track-number': 4,
        'track-count': 12,
        datetime: '2024',
      });
      expect(found).not.toHaveProperty('comment');
      expect(
        streamsOf(output)
          .filter(({ width }) => width)
          .map(({ codec_name, width }) => [codec_name, width]),
      ).toEqual([['png', 24]]);
    },
  );

  test("a comment and lyrics are in ID3's own frames, and are carried over from them", async () => {
    const lyrics = 'lä '.repeat(20_000);
    const output = await transcoded(input, 'out.mp3', { tags: { lyrics } });
    const bytes = readFileSync(output, 'latin1');
    expect(bytes).toMatch(/COMM.{7}eng\0Note\0/s);
    expect(probe(output, '-show_format').format.tags['lyrics-eng']).toBe(lyrics);
    expect(probe(await transcoded(output, 'on.m4a'), '-show_format').format.tags.lyrics).toBe(
      lyrics,
    );
    const without = await transcoded(output, 'less.mp3', { audio: 'copy', tags: { lyrics: null } });
    expect(readFileSync(without, 'latin1')).not.toMatch(/USLT|lyrics/);
  });

  test('are not turned into lyrics by a similar name', async () => {
    const song = made(
      'song.flac',
      '-f lavfi -i sine=d=0.1 -metadata lyrics=La -metadata lyrics-url=web',
    );
    const { tags } = probe(await transcoded(song, 'out.flac'), '-show_format').format;
    expect(tags).toMatchObject({ lyrics: 'La', 'lyrics-url': 'web' });
  });

  test.each(['copy', {}])('are all left out by false, with audio of %j', async (audio) => {
    const output = tempFile('out.m4a');
    expect(await transcode(input, output, { tags: false, audio: audio as never })).toEqual({
      skipped: [],
    });
    const { format, streams } = probe(output, '-show_format', '-show_streams');
    expect(JSON.stringify([format.tags, streams[0].tags])).not.toMatch(/Old|Band|48\.8|2020/);
    expect(streams.map(({ tags }) => tags.language)).toEqual(['fra']);
  });

  test.each(['m4a', 'mov', 'mka', 'webm', 'ts', 'ogg', 'mp3', 'flac', 'wav'])(
    'are reported if .%s cannot store them',
    async (extension) => {
      const texts =
        'title artist album album-artist composer performer genre comment description copyright lyrics'.split(
          ' ',
        );
      const tags = {
        ...Object.fromEntries(texts.map((name) => [name, `The ${name}`])),
        'track-number': 2,
        'album-disc-number': 4,
      };
      const output = tempFile(`out.${extension}`);
      const { skipped } = await transcode(input, output, { tags });
      const found = Object.values((await probeInput(output)).tags);
      const missing = Object.keys(tags).filter((name) => !found.includes(tags[name]));
      const named = skipped
        .find(({ type }) => type === 'tags')
        ?.reason.split(' for ')[1]
        .split(', ');
      expect(named ?? []).toEqual(missing);
    },
  );

  test('are checked', async () => {
    for (const [output, tags, message] of [
      ['out.mp3', { titel: 'A' }, /titel/],
      ['out.mp3', { title: 1 }, /tags.title/],
      ['out.mp3', { datetime: '2024-02-31' }, /tags.datetime/],
      ['out.mp3', { datetime: 'May' }, /tags.datetime/],
      ['out.mp3', { image: Buffer.from('GIF89a') }, /JPEG or a PNG/],
      ['out.wav', { image: 'cover.jpg' }, /.wav holds no cover/],
    ] as const)
      await expect(transcoded(input, output, { tags })).rejects.toThrow(message);
  });
});
