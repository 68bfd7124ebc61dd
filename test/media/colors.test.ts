// A job does not change how colours look.
import { readFileSync } from 'node:fs';
import { crc32, deflateSync } from 'node:zlib';

import { make } from 'gst-node';
import { readVideo, snapshots } from 'gst-node/media';

import { collect, ffmpeg, tempFile } from '../support';
import { BARS, barsIn, SYSTEMS, writeBars } from './bars';
import { allNear, made, near, pixelsOf, probe, saved, streamsOf, transcoded } from './support';

const bars = (system, options?) => writeBars(tempFile('bars.mkv'), system, options);
const barsOf = (path, count?) => {
  const { data, width, height } = pixelsOf(path);
  return barsIn(data, width, height, count);
};
const firstFrame = async (input, options?) => (await collect(readVideo(input, options)))[0];
const barsRead = async (input, options?, count?) => {
  const frame = await firstFrame(input, options);
  return barsIn(frame.packed(), frame.video.width, frame.video.height, count);
};
const shot = async (input, type, options?) =>
  saved(`shot.${type}`, (await snapshots(input, [0], { type: `image/${type}`, ...options }))[0]);
const tagsOf = (path) => {
  const [{ color_space, color_primaries, color_transfer, color_range }] = streamsOf(path);
  return [color_space, color_primaries, color_transfer, color_range];
};
const X265 = '-c:v libx265 -x265-params log-level=none';

describe.each(['BT.601', 'BT.709', 'full range', 'HLG', 'PQ'])('bars in %s', (system) => {
  let input;
  beforeAll(() => (input = bars(system)));

  test.each([
    ['h264', 'mp4'],
    ['h264', 'ts'],
    ['hevc', 'mov'],
    ['vp8', 'webm'],
    ['vp9', 'mp4'],
    ['av1', 'mkv'],
    ['gif', 'gif'],
  ])('keep their colours as %s in .%s', async (codec, extension) => {
    const video = codec === 'gif' ? {} : { codec, crf: 8, preset: 'veryfast' };
    const output = await transcoded(input, `out.${extension}`, { video });
    expect(barsOf(output)).toEqual(allNear(BARS, 4));
    if (codec === 'gif') return;
    const own = system === 'BT.601' ? 'smpte170m' : 'bt709';
    const matrix =
      codec === 'vp8'
        ? expect.stringMatching(/bt470bg|smpte170m/)
        : expect.stringMatching(own === 'bt709' ? own : /bt470bg|smpte170m/);
    expect(tagsOf(output)).toEqual([matrix, own, own, 'tv']);
  });

  test.each(['jpeg', 'png', 'webp'])('keep their colours in a snapshot as %s', async (type) => {
    const quality = type === 'png' ? undefined : 98;
    expect(barsOf(await shot(input, type, { quality }))).toEqual(allNear(BARS, 5));
  });

  test('keep their colours in frames of any size', async () => {
    for (const width of [undefined, 80, 250, 333])
      expect(await barsRead(input, { width })).toEqual(allNear(BARS, 5));
  });
});

test('every format of readVideo has the colours that its caps say', async () => {
  const input = bars('full range');
  using converter = make('videoconvert');
  // Formats with a palette, under six bits, or in tiles lose too much when converted back to RGB.
  const formats = (converter.pad('src').queryCaps().fields.format as string[]).filter(
    (format) => !/GRAY|RGB8P|1[56]$|YUV9|YVU9|_\d+[LZ]\d+|^MT2|DMA/.test(format),
  );
  const wrong: string[] = [];
  for (const format of formats) {
    const { data } = await (await firstFrame(input, { format })).convert('video/x-raw,format=RGB');
    if (
      !allNear(BARS, 6)
        .flat()
        .every((level, at) => level.asymmetricMatch(barsIn(data, 160, 32).flat()[at]))
    )
      wrong.push(format);
  }
  expect(formats.length).toBeGreaterThan(60);
  expect(wrong).toEqual([]);
});

describe('grey', () => {
  const GREYS = [0, 20, 128, 235, 255].map((level) => [level, level, level]);
  const levelsIn = (frame) =>
    Array.from(frame.packed().subarray(0, 80)).filter((_, at) => at % 16 === 8);

  test.each(['BT.601', 'full range'])('frames of %s span 0 to 255', async (system) => {
    const input = bars(system, { colors: GREYS });
    expect(levelsIn(await firstFrame(input, { format: 'GRAY8' }))).toEqual(
      allNear([0, 20, 128, 235, 255], 1),
    );
    const { data } = await firstFrame(input, { format: 'GRAY16_LE' });
    expect([data.readUInt16LE(16), data.readUInt16LE(2 * 72)]).toEqual([
      near(0, 256),
      near(65_535, 300),
    ]);
  });

  test.each([
    ['gray', 'pc', 255, 0],
    ['gray', 'tv', 219, 16],
    ['gray10le', 'pc', 1023, 0],
    ['gray10le', 'tv', 876, 64],
    ['gray16le', 'pc', 65_535, 0],
  ])('video of %s in %s range stays as bright', async (format, range, span, black) => {
    const row = GREYS.flatMap(([level]) =>
      Array(16).fill(Math.round(black + (span * level) / 255)),
    );
    const raw = saved(
      'grey.raw',
      (span > 255 ? Uint16Array : Uint8Array).from(Array(32).fill(row).flat()),
    );
    const input = made(
      'grey.mkv',
      `-f rawvideo -pix_fmt ${format} -s 80x32 -color_range ${range} -i ${raw} -c:v ffv1 -color_range ${range}`,
    );
    for (const width of [80, 40])
      expect(await barsRead(input, { width }, 5)).toEqual(allNear(GREYS, 2));
    expect(levelsIn(await firstFrame(input, { format: 'GRAY8' }))).toEqual(
      allNear([0, 20, 128, 235, 255], 1),
    );
    expect(barsOf(await transcoded(input, 'out.mp4'), 5)).toEqual(allNear(GREYS, 2));
    expect(barsOf(await shot(input, 'jpeg'), 5)).toEqual(allNear(GREYS, 2));
  });
});

test('a picture of 16 bits keeps them in a PNG and in frames', async () => {
  const pixel = [0x1234, 0x8081, 0xfedc];
  const raw = saved('deep.raw', Uint16Array.from(Array(64).fill(pixel).flat()));
  const input = made('deep.png', `-f rawvideo -pix_fmt rgb48le -s 8x8 -i ${raw}`);
  const first = (bytes) => [0, 2, 4].map((at) => bytes.readUInt16LE(at));
  expect(first((await firstFrame(input, { format: 'RGBA64_LE' })).data)).toEqual(pixel);
  expect(first(ffmpeg(`-i ${await shot(input, 'png')} -pix_fmt rgb48le -f rawvideo -`))).toEqual(
    pixel,
  );
  expect(pixelsOf(await transcoded(input, 'out.mp4', { video: { crf: 1 } })).at(4, 4)).toEqual(
    allNear([0x12, 0x80, 0xfe], 3),
  );
  expect([...(await firstFrame(input, { format: 'RGB' })).data]).toEqual(
    allNear(Array(64).fill([0x12, 0x80, 0xfe]).flat(), 2),
  );
});

describe('transparency', () => {
  const [CLEAR, HALF, SOLID] = [
    [255, 0, 0, 0],
    [0, 200, 0, 128],
    [0, 0, 200, 255],
  ];
  let input;
  beforeAll(() => {
    const row = [CLEAR, HALF, SOLID].flatMap((pixel) => Array(32).fill(pixel)).flat();
    const raw = saved('alpha.raw', Uint8Array.from(Array(32).fill(row).flat()));
    input = made('alpha.png', `-f rawvideo -pix_fmt rgba -s 96x32 -i ${raw}`);
  });
  const thirdsOf = ({ at, width }) => [1, 3, 5].map((sixth) => at((sixth * width) / 6, 4));
  const KEPT = [
    [expect.anything(), expect.anything(), expect.anything(), 0],
    ...allNear([HALF, SOLID], 5),
  ];
  const OVER_BLACK = allNear(
    [
      [0, 0, 0],
      [0, 100, 0],
      [0, 0, 200],
    ],
    5,
  );

  test.each([96, 48])('is kept where the output can have it, at a width of %i', async (width) => {
    for (const type of ['png', 'webp'])
      expect(thirdsOf(pixelsOf(await shot(input, type, { width }), { format: 'rgba' }))).toEqual(
        KEPT,
      );
    for (const [codec, decoder] of [
      ['vp8', 'libvpx'],
      ['vp9', 'libvpx-vp9'],
    ]) {
      const output = await transcoded(input, 'out.webm', { video: { codec, width, crf: 4 } });
      expect(thirdsOf(pixelsOf(output, { format: 'rgba', before: `-c:v ${decoder}` }))).toEqual(
        KEPT,
      );
      expect((await firstFrame(output, { format: 'RGBA' })).data[3]).toBe(0);
    }
    const gif = pixelsOf(await transcoded(input, 'out.gif', { video: { width } }), {
      format: 'rgba',
    });
    expect([thirdsOf(gif)[0][3], thirdsOf(gif)[2]]).toEqual([0, allNear(SOLID, 2)]);
  });

  test('is laid over black elsewhere, and the colour under it does not show', async () => {
    expect(thirdsOf(pixelsOf(await shot(input, 'jpeg')))).toEqual(OVER_BLACK);
    expect(thirdsOf(pixelsOf(await transcoded(input, 'out.mp4')))).toEqual(OVER_BLACK);
    expect(await barsRead(input, {}, 3)).toEqual(OVER_BLACK);
  });

  test('does not bleed hidden colour into neighbouring pixels when scaled', async () => {
    const { data } = await firstFrame(input, { format: 'RGBA', width: 20 });
    const reds = data.filter((_, at) => at % 4 === 0 && data[at + 3] > 0);
    expect(Math.max(...reds)).toBeLessThan(8);
  });

  test('is not read into the unused byte of an AVI', async () => {
    const raw = saved('screen.raw', Uint8Array.from(Array(64).fill([200, 100, 50, 0]).flat()));
    const avi = made('screen.avi', `-f rawvideo -pix_fmt bgra -s 8x8 -i ${raw} -c rawvideo`);
    expect([...(await firstFrame(avi, { format: 'RGBA' })).data.subarray(0, 4)]).toEqual([
      50, 100, 200, 255,
    ]);
  });
});

describe('colours that are not stated', () => {
  const untagged = (size) =>
    made(
      'plain.mp4',
      `-f lavfi -i color=0xC83214:s=${size}:d=0.08 -vf scale=out_color_matrix=bt709,format=yuv420p,setparams=colorspace=unknown:range=unknown -c:v libx264 -preset ultrafast`,
    );

  test('are those of BT.709 in a large picture, and are stated once it is small', async () => {
    const input = untagged('1280x720');
    expect([...(await firstFrame(input)).data.subarray(0, 3)]).toEqual(allNear([200, 50, 20], 3));
    expect(
      tagsOf(await transcoded(input, 'out.mp4', { video: { preset: 'ultrafast' } }))[0],
    ).toBeUndefined();
    const small = await transcoded(input, 'out.mp4', { video: { height: 90 } });
    expect(pixelsOf(small).at(8, 8)).toEqual(allNear([200, 50, 20], 3));
  });
});

test('colours stay as they are when a video changes its range and matrix midway', async () => {
  const parts = ['BT.601', 'full range', 'BT.709'].map((system) =>
    readFileSync(
      writeBars(tempFile('part.h264'), system, { more: '-frames:v 2 -c:v libx264 -qp 1 -bf 0' }),
    ),
  );
  const output = await transcoded(saved('all.h264', Buffer.concat(parts)), 'out.mp4', {
    video: { crf: 5 },
  });
  for (const time of [0, 0.08, 0.16]) {
    const { data, width, height } = pixelsOf(output, { time });
    expect(barsIn(data, width, height)).toEqual(allNear(BARS, 4));
  }
});

describe('a wide gamut', () => {
  test('is converted for frames and images, and stated in a video', async () => {
    const input = bars('BT.2020');
    expect(await barsRead(input)).toEqual(allNear(BARS, 4));
    expect(barsOf(await shot(input, 'png'))).toEqual(allNear(BARS, 3));
    const output = await transcoded(input, 'out.mp4', { video: { crf: 5 } });
    expect(tagsOf(output)).toEqual(['bt2020nc', 'bt2020', 'bt2020-10', 'tv']);
    expect(barsOf(output)).toEqual(allNear(barsOf(input), 4));
  });

  test('is read from the ICC profile of a photo', async () => {
    const words = (...values) => Buffer.from(Int32Array.from(values).buffer).swap32();
    // Display P3, and in it the colour that is 200, 60, 30 in sRGB.
    const colorants = {
      r: [0.5151, 0.2412, -0.001],
      g: [0.292, 0.6922, 0.0419],
      b: [0.1571, 0.0666, 0.7841],
    };
    const tags = Object.entries(colorants);
    const profile = Buffer.concat([
      Buffer.alloc(128),
      words(3),
      ...tags.flatMap(([name], at) => [Buffer.from(`${name}XYZ`), words(168 + 20 * at, 20)]),
      ...tags.flatMap(([, xyz]) => [
        Buffer.from('XYZ \0\0\0\0'),
        words(...xyz.map((part) => part * 65_536)),
      ]),
    ]);
    const chunk = Buffer.concat([Buffer.from('iCCPP3\0\0'), deflateSync(profile)]);
    const png = readFileSync(
      made('p3.png', '-f lavfi -i color=0xB9472C:s=16x16,format=rgb24 -frames:v 1'),
    );
    const input = Buffer.concat([
      png.subarray(0, 33),
      words(chunk.length - 4),
      chunk,
      words(crc32(chunk)),
      png.subarray(33),
    ]);
    expect(pixelsOf(await shot(input, 'png')).at(8, 8)).toEqual(allNear([200, 60, 30], 3));
    expect(pixelsOf(await transcoded(input, 'out.mp4')).at(8, 8)).toEqual(
      allNear([200, 60, 30], 4),
    );
  });
});

describe.each(['HLG', 'PQ'])('%s', (system) => {
  const greys = (levels) => levels.map((level) => [level, level, level]);
  const levelOf = (nits) => 255 * (nits / 203) ** (1 / 2.4);

  test.each([420, 444])(
    'in %i has diffuse white near white, and rolls off what is brighter',
    async (subsampling) => {
      const colors = greys([203, 300, 500, 1000].map(levelOf));
      const found = await barsRead(bars(system, { colors, subsampling }), {}, 4);
      // ITU-R BT.2390's curve from 1,000 to 203 cd/m² gives 159, 182, 198 and 203.
      expect(found).toEqual(allNear(greys([159, 182, 198, 203].map(levelOf)), 2));
    },
  );

  test('keeps the hue of a bright colour', async () => {
    const [[red, green, blue]] = await barsRead(bars(system, { colors: [[400, 240, 120]] }), {}, 1);
    expect([red, green / red, blue / red]).toEqual([
      near(250, 5),
      near(0.6, 0.02),
      near(0.3, 0.02),
    ]);
  });

  test('has no bands in a slow ramp', async () => {
    const levels = Array.from({ length: 64 }, (_, at) => 100 + at / 4);
    const { data } = await firstFrame(bars(system, { colors: greys(levels), bar: 4, height: 4 }), {
      format: 'I420',
    });
    const means = levels.map(
      (_, bar) =>
        [0, 1, 2, 3]
          .flatMap((y) => [...data.subarray(y * 256 + bar * 4).subarray(0, 4)])
          .reduce((a, b) => a + b) / 16,
    );
    // Rounded to whole levels, it would be off by as much as 0.5 besides the input's own steps.
    expect(means).toEqual(
      allNear(
        levels.map((level) => 16 + (219 * level) / 255),
        0.35,
      ),
    );
  });

  test('has the same colours at an odd size, and keeps fine detail', async () => {
    const colors = greys([40, 160, 40, 160, 40, 160, 40]);
    const stripes = bars(system, {
      colors,
      bar: 1,
      height: 3,
      subsampling: 444,
      more: '-frames:v 1 -c:v ffv1 -level 1 -pix_fmt yuv420p10le',
    });
    expect(await barsRead(stripes, {}, 7)).toEqual(allNear(colors, 3));
  });

  test.each([
    ['hevc', 'mp4'],
    ['vp9', 'webm'],
    ['av1', 'mkv'],
  ])('is kept as %s in .%s, with its metadata', async (codec, extension) => {
    const display =
      'master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(40000000,50):max-cll=1234,321';
    const input = writeBars(tempFile('hdr.mp4'), system, {
      more: `-frames:v 3 ${X265}:lossless=1:${display}`,
    });
    const output = await transcoded(input, `out.${extension}`, {
      video: { codec, hdr: 'keep', crf: 4, preset: 'veryfast' },
    });
    const [stream] = streamsOf(output);
    expect([stream.pix_fmt, ...tagsOf(output)]).toEqual([
      'yuv420p10le',
      'bt2020nc',
      'bt2020',
      SYSTEMS[system].transfer,
      'tv',
    ]);
    const valueOf = (key, list) =>
      String(list.find((entry) => key in entry)?.[key])
        .split('/')
        .map(Number)
        .reduce((a, b) => a / b);
    const inFrames = codec === 'hevc' && probe(output, '-show_frames').frames[0].side_data_list;
    for (const list of [stream.side_data_list, inFrames].filter(Boolean))
      expect(
        ['max_content', 'max_average', 'max_luminance', 'red_x'].map((key) => valueOf(key, list)),
      ).toEqual([1234, 321, 4000, near(0.68, 1e-4)]);
    expect(await barsRead(output)).toEqual(allNear(BARS, 4));
  });
});

test('a brighter master of PQ keeps its highlights apart, and its white as bright', async () => {
  const colors = [203, 1000, 4000].map((nits) => Array(3).fill(255 * (nits / 203) ** (1 / 2.4)));
  const input = writeBars(tempFile('hdr.mp4'), 'PQ', {
    colors,
    more: `-frames:v 1 ${X265}:lossless=1:max-cll=4000,200`,
  });
  const [white, bright, peak] = (await barsRead(input, {}, 3)).map(([red]) => red);
  expect([white, bright, peak]).toEqual([near(230, 2), near(251, 3), near(255, 1)]);
});

test("hdr: 'keep' chooses a codec with HDR, refuses a codec without it, and leaves other video as it is", async () => {
  const video = { hdr: 'keep', preset: 'ultrafast' };
  const [stream] = streamsOf(await transcoded(bars('BT.709'), 'out.mp4', { video }));
  expect([stream.codec_name, stream.pix_fmt]).toEqual(['hevc', 'yuv420p']);
  await expect(
    transcoded('none', 'out.mp4', { video: { ...video, codec: 'h264' } }),
  ).rejects.toThrow(/hevc, vp9 or av1/);
  await expect(transcoded('none', 'out.mp4', { video: { ...video, each() {} } })).rejects.toThrow(
    /eight bits/,
  );
});
