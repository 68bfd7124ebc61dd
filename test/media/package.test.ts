// packageStream, with ffmpeg as the player. Chromium plays a package in test/browser.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { parse as parseManifest } from 'mpd-parser';
import { packageStream, probe as probeInput } from 'gst-node/media';

import { ffmpeg, runScript, tempFile } from '../support';
import { BARS, barsIn, writeBars } from './bars';
import {
  allNear,
  CLAPPER,
  clapOf,
  H264,
  keyFramesOf,
  loudnessOf,
  made,
  near,
  newFolder,
  pixelsOf,
  saved,
  streamsOf,
  withMatrix,
} from './support';

const QUICK = { preset: 'ultrafast' } as const;

/** A playlist's tags of one name, each with its attributes and the file that it names. */
function tagsIn(playlist, name) {
  const lines = readFileSync(playlist, 'utf8').split('\n');
  return lines.flatMap((line, at) => {
    if (!line.startsWith(`#${name}:`)) return [];
    const pairs = Array.from(
      line.matchAll(/([A-Z-]+)=(?:"([^"]*)"|([^,]*))/g),
      ([, key, quoted, plain]) => [key, quoted ?? plain],
    );
    const attributes = Object.fromEntries(pairs);
    return {
      ...attributes,
      seconds: parseFloat(line.slice(name.length + 2)),
      path: join(dirname(playlist), attributes.URI ?? lines[at + 1]),
    };
  });
}

const variantsOf = (hls) => tagsIn(hls, 'EXT-X-STREAM-INF');
const segmentsOf = (playlist) => tagsIn(playlist, 'EXTINF');
/** The header and some segments of a playlist, as one MP4. */
const joined = (playlist, segments = segmentsOf(playlist)) =>
  saved(
    'joined.mp4',
    Buffer.concat(
      [...tagsIn(playlist, 'EXT-X-MAP'), ...segments].map(({ path }) => readFileSync(path)),
    ),
  );
const filesIn = (folder) => readdirSync(folder, { recursive: true }).sort();

describe('a ladder of renditions', () => {
  let result;
  beforeAll(async () => {
    // The scene changes at times that are no multiples of the segments' duration.
    const input = made(
      'in.mp4',
      `-f lavfi -i testsrc2=s=320x180:r=30000/1001:d=5,negate=enable=lt(mod(t\\,1.4)\\,0.7),noise=alls=20:allf=t:enable=between(t\\,2\\,3) -f lavfi -i sine=d=5 ${H264}`,
    );
    const renditions = [
      { height: 180 },
      { height: 120, bitrate: 200_000, keyInterval: 0.5 },
      { height: 90, framerate: '15000/1001' as const },
    ];
    result = await packageStream(input, tempFile('film'), {
      renditions,
      segmentDuration: 1,
      video: { preset: 'veryfast' },
      audio: { loudness: -20 },
    });
  });

  test('begins each segment of each rendition with a key frame at the same time', () => {
    const variants = variantsOf(result.hls);
    expect(variants.map((variant) => [variant.RESOLUTION, variant['FRAME-RATE']])).toEqual([
      ['320x180', '29.970'],
      ['214x120', '29.970'],
      ['160x90', '14.985'],
    ]);
    const starts = [0, 1.001, 2.002, 3.003, 4.004];
    for (const [at, { path }] of variants.entries()) {
      expect(segmentsOf(path).map(({ seconds }) => seconds)).toEqual(Array(5).fill(1.001));
      expect(keyFramesOf(joined(path))).toEqual(at === 1 ? expect.arrayContaining(starts) : starts);
      const alone = ffmpeg(
        `-xerror -i ${joined(path, [segmentsOf(path)[3]])} -vsync passthrough -s 2x2 -pix_fmt gray -f rawvideo -`,
      );
      expect(alone.length / 4).toBe(at === 2 ? 15 : 30);
    }
  });

  test('states the bandwidth that its segments have', () => {
    const ratesOf = (playlist) =>
      segmentsOf(playlist).map(({ path, seconds }) => (8 * statSync(path).size) / seconds);
    const [sound] = tagsIn(result.hls, 'EXT-X-MEDIA');
    const soundRates = ratesOf(sound.path).slice(0, 5);
    for (const variant of variantsOf(result.hls)) {
      const rates = ratesOf(variant.path);
      expect(variant.BANDWIDTH / (Math.max(...rates) + Math.max(...soundRates))).toEqual(
        near(1.005, 0.005),
      );
      expect(
        variant['AVERAGE-BANDWIDTH'] / ([...rates, ...soundRates].reduce((a, b) => a + b) / 5),
      ).toEqual(near(1, 0.01));
    }
    expect(loudnessOf(joined(sound.path)).integrated).toEqual(near(-20, 0.5));
  });

  test('lists the same segments for DASH', async () => {
    const { playlists } = parseManifest(readFileSync(result.dash, 'utf8'), {
      manifestUri: `file://${result.dash}`,
    });
    expect(
      playlists.map(({ segments }) =>
        segments.map(({ resolvedUri, duration }) => [resolvedUri, duration]),
      ),
    ).toEqual(
      variantsOf(result.hls).map(({ path }) =>
        segmentsOf(path).map(({ path, seconds }) => [`file://${path}`, near(seconds, 1e-6)]),
      ),
    );
    for (const manifest of [result.hls, result.dash])
      expect(Number((await probeInput(manifest)).duration) / 1e9).toEqual(near(5, 0.02));
  });
});

test.each([
  ['h264', 'aac', ({ level }) => `avc1.6400${level.toString(16).padStart(2, '0')},mp4a.40.2`],
  ['hevc', 'aac', ({ level }) => `hvc1.1.6.L${level}.90,mp4a.40.2`],
  ['vp9', 'opus', () => 'vp09.00.10.08,opus'],
  ['av1', 'opus', ({ level }) => `av01.0.${String(level).padStart(2, '0')}M.08,opus`],
])(
  '%s with %s has a correct CODECS attribute, and its audio and video stay in sync',
  async (codec, sound, codecsOf) => {
    const options = {
      video: { codec, preset: 'veryfast' },
      audio: { codec: sound },
      segmentDuration: 1,
    };
    const { hls } = await packageStream(
      made('in.mkv', `${CLAPPER} -c:v ffv1 -c:a flac`),
      tempFile('film'),
      options as never,
    );
    const [[variant], [audio]] = [variantsOf(hls), tagsIn(hls, 'EXT-X-MEDIA')];
    expect(variant.CODECS).toBe(codecsOf(streamsOf(joined(variant.path))[0]));
    expect(keyFramesOf(joined(variant.path))).toEqual([0, 1, 2, 3]);
    const both = made(
      'both.mkv',
      `-copyts -i ${joined(variant.path)} -i ${joined(audio.path)} -c:v ffv1 -c:a pcm_s16le -af atrim=0`,
    );
    expect(clapOf(both)).toEqual({ flash: near(2, 0.01), beep: near(2, 0.01) });
  },
);

test('a picture is never scaled up, and the default ladder goes by the shorter side', async () => {
  const sizesOf = async (input, renditions?) =>
    (await packageStream(input, tempFile('film'), { video: QUICK, renditions })).renditions.map(
      ({ width, height }) => `${width}x${height}`,
    );
  const clip = (size) => made('in.mp4', `-f lavfi -i color=s=${size}:d=0.08 ${H264}`);
  expect(await sizesOf(clip('720x1280'))).toEqual(['720x1280', '480x854', '360x640']);
  expect(await sizesOf(withMatrix(0, 1, -1, 0))).toEqual(['48x64']);
  const heights = (...all) => all.map((height) => ({ height }));
  expect(await sizesOf(clip('160x100'), heights(1080, 720, 50))).toEqual(['160x100', '80x50']);
  expect(await sizesOf(clip('160x100'), heights(720, 100, 50))).toEqual(['160x100', '80x50']);
  expect(await sizesOf(clip('160x100'), [{ width: 640, height: 640, fit: 'contain' }])).toEqual([
    '160x160',
  ]);
});

test('HDR is tone-mapped, except in a rendition that asks to keep it', async () => {
  const renditions = [{ crf: 8 }, { crf: 8, hdr: 'keep' as const }];
  const { hls } = await packageStream(writeBars(tempFile('hdr.mkv'), 'HLG'), tempFile('film'), {
    renditions,
  });
  const [plain, kept] = variantsOf(hls);
  const { data, width, height } = pixelsOf(joined(plain.path));
  expect(barsIn(data, width, height)).toEqual(allNear(BARS, 4));
  expect([plain['VIDEO-RANGE'], kept['VIDEO-RANGE'], kept.CODECS]).toEqual([
    undefined,
    'HLG',
    expect.stringMatching(/^hvc1\.2\./),
  ]);
  expect(streamsOf(joined(kept.path))[0].color_transfer).toBe('arib-std-b67');
});

test('tracks that begin late or end early last as long as the rest, and titles are escaped', async () => {
  const names = `-metadata:s:a:0 language=deu -metadata:s:a:0 title=<"A"&\u0001B> -metadata:s:a:1 language=eng -disposition:a:0 0 -disposition:a:1 default`;
  const srt = saved('a.srt', '1\n00:00:01,000 --> 00:00:02,000\nHi\n');
  const input = made(
    'in.mkv',
    `-itsoffset 1 -f lavfi -i color=s=32x32:r=10:d=1 -f lavfi -i sine=d=6 -itsoffset 2 -f lavfi -i sine=d=1 -i ${srt} -map 0 -map 1 -map 2 -map 3 -vsync passthrough ${H264} -c:a flac ${names}`,
  );
  const { hls, dash, skipped } = await packageStream(input, tempFile('film'));
  const sounds = tagsIn(hls, 'EXT-X-MEDIA');
  const lengths = [...variantsOf(hls), ...sounds].map(({ path }) =>
    segmentsOf(path).reduce((sum, { seconds }) => sum + seconds, 0),
  );
  expect(lengths).toEqual(allNear([6, 6, 6], 0.05));
  expect(sounds.map(({ NAME, LANGUAGE, DEFAULT }) => [NAME, LANGUAGE, DEFAULT])).toEqual([
    ["<'A'& B>", 'de', 'NO'],
    ['en', 'en', 'YES'],
  ]);
  expect(readFileSync(dash, 'utf8')).toContain('<Label>&#60;&#34;A&#34;&#38; B&#62;</Label>');
  expect(skipped).toEqual([
    expect.objectContaining({
      type: 'subtitles',
      reason: expect.stringMatching(/a package cannot hold/),
    }),
  ]);
});

test('one audio track of each language has AUTOSELECT', async () => {
  const names =
    '-metadata:s:a language=eng -metadata:s:a:2 language=fra -disposition:a:0 0 -disposition:a:1 default';
  const input = made('in.mka', `-f lavfi -i sine=d=0.5 -map 0 -map 0 -map 0 -c:a flac ${names}`);
  const { hls } = await packageStream(input, tempFile('talk'));
  expect(tagsIn(hls, 'EXT-X-MEDIA').map(({ AUTOSELECT }) => AUTOSELECT)).toEqual([
    'NO',
    'YES',
    'YES',
  ]);
});

test('all playlists have one target duration', async () => {
  const options = { segmentDuration: 2.48, video: QUICK, audio: { rate: 8000 } };
  const { hls } = await packageStream(
    made('in.mp4', `-f lavfi -i color=s=32x32:d=10 -f lavfi -i sine=d=10 ${H264}`),
    tempFile('film'),
    options,
  );
  const targets = [...variantsOf(hls), ...tagsIn(hls, 'EXT-X-MEDIA')].map(
    ({ path }) => tagsIn(path, 'EXT-X-TARGETDURATION')[0].seconds,
  );
  expect(targets).toEqual([3, 3]);
});

test('a screen recording that is often still keeps the frame rate of its moving parts', async () => {
  const input = made(
    'screen.mp4',
    `-f lavfi -i testsrc2=s=32x32:r=30:d=12,select=lt(t\\,1)+not(mod(n\\,150)) -vsync vfr ${H264}`,
  );
  const { hls } = await packageStream(input, tempFile('film'), { video: QUICK });
  expect(variantsOf(hls)[0]['FRAME-RATE']).toBe('30.000');
});

test('a podcast is a package of sound alone', async () => {
  const { hls, renditions } = await packageStream(
    made('talk.mp3', '-f lavfi -i sine=d=5'),
    tempFile('talk'),
  );
  const [variant] = variantsOf(hls);
  expect([
    renditions,
    variant.CODECS,
    segmentsOf(variant.path).map(({ seconds }) => seconds),
  ]).toEqual([[], 'mp4a.40.2', allNear([4, 1], 0.03)]);
});

describe('the output folder', () => {
  let input;
  beforeAll(() => (input = made('in.mp4', `${CLAPPER} ${H264}`)));

  test('is not made by a job that fails, and keeps what it had', async () => {
    const parent = newFolder();
    const error = new Error('Full stop');
    const each = ({ streamTime }) => streamTime > 3e9 && Promise.reject(error);
    const failing = { segmentDuration: 1, renditions: [QUICK, { each }] };
    await expect(packageStream(input, join(parent, 'a/b'), failing)).rejects.toBe(error);
    expect(filesIn(parent)).toEqual([]);
    await packageStream(input, join(parent, 'a/b'), { video: QUICK });
    const before = filesIn(parent);
    await expect(packageStream(input, join(parent, 'a/b'), failing)).rejects.toBe(error);
    expect(filesIn(parent)).toEqual(before);
    await expect(packageStream(input, join(parent, 'a/b/master.m3u8/c'))).toFailWith(
      'resource/open-write',
    );
  });

  test('gets nothing if a folder is in the way of a manifest', async () => {
    const folder = newFolder();
    mkdirSync(join(folder, 'master.m3u8'));
    await expect(packageStream(input, folder, { video: QUICK })).toFailWith('resource/open-write');
    expect(readdirSync(folder)).toEqual(['master.m3u8']);
  });

  test('has its package replaced, and its other files kept', async () => {
    const folder = newFolder();
    writeFileSync(join(folder, 'poster.jpg'), 'mine');
    const first = variantsOf((await packageStream(input, folder, { video: QUICK })).hls)[0].path;
    await packageStream(join(folder, 'master.m3u8'), folder, { video: QUICK, audio: false });
    expect(readdirSync(folder)).toEqual([
      'manifest.mpd',
      'master.m3u8',
      expect.stringMatching(/^media-/),
      'poster.jpg',
    ]);
    expect(existsSync(first)).toBe(false);
  });

  test('has one whole package after jobs that write into it at once', async () => {
    const folder = tempFile('film');
    await Promise.all([0, 1, 2, 3].map(() => packageStream(input, folder, { video: false })));
    const [, , media, ...more] = readdirSync(folder);
    const named = ['manifest.mpd', 'master.m3u8'].map(
      (name) => /media-\w+/.exec(readFileSync(join(folder, name), 'utf8'))![0],
    );
    expect([more, named]).toEqual([[], [media, media]]);
  });

  test('does not appear while a job runs, and the next job removes what a killed one left', async () => {
    const parent = newFolder();
    const script = `require('gst-node/media').packageStream(process.argv[1], process.argv[2], { video: { each: () => new Promise(() => console.log()) } }); setInterval(() => {}, 1000)`;
    const child = spawn(process.execPath, ['-e', script, input, join(parent, 'film')]);
    await once(child.stdout, 'data');
    child.kill('SIGKILL');
    await once(child, 'exit');
    expect(readdirSync(parent)).toEqual(
      Array(2).fill(expect.stringMatching(/^\.gst-node-.*\.part$/)),
    );
    await packageStream(input, join(parent, 'film'), { video: QUICK });
    expect(readdirSync(parent)).toEqual(['film']);
  });
});

test('options are checked before the input is opened', async () => {
  for (const [options, message] of [
    [{ renditions: [] }, /number of renditions/],
    [{ renditions: [{ heigth: 720 }] }, /heigth/],
    [{ renditions: [{ codec: 'vp8' }] }, /video.codec in a package/],
    [{ audio: 'copy' }, /options or false/],
    [{ segmentDuration: 0 }, /segmentDuration/],
    [{ video: false, audio: false }, /neither/],
  ] as const)
    await expect(packageStream('none.mp4', tempFile('film'), options as never)).rejects.toThrow(
      message,
    );
});

test('the commands take the options of the library', async () => {
  const [input, folder, output] = [
    made('in.mp4', `${CLAPPER} ${H264}`),
    tempFile('film'),
    tempFile('out.mp4'),
  ];
  const run = (line) => runScript('../../dist/cli/main', ...line.split(' '));
  expect(
    await run(
      `package ${input} ${folder} --rendition 48 --rendition 32x24:50k --segment-duration 2 --loudness -30`,
    ),
  ).toMatchObject({ status: 0, stderr: '' });
  const variants = variantsOf(join(folder, 'master.m3u8'));
  expect([
    variants.map(({ RESOLUTION }) => RESOLUTION),
    segmentsOf(variants[0].path).length,
  ]).toEqual([['64x48', '32x24'], 2]);
  expect(
    await run(
      `transcode ${input} ${output} --crop 32x32+2+2 --crf 30 --preset fast --key-interval 1 --loudness -30 --tag title=a=b`,
    ),
  ).toMatchObject({ status: 0, stderr: '' });
  expect([
    streamsOf(output)[0].width,
    keyFramesOf(output).slice(0, 2),
    (await probeInput(output)).tags.title,
  ]).toEqual([32, [0, 1], 'a=b']);
  expect(loudnessOf(output).integrated).toEqual(near(-30, 0.5));
  expect(await run(`package ${input} ${folder} --rendition big`)).toMatchObject({ status: 2 });
});
