// Each example, run as a user would run it. examples/elements is tested in test/base.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

import { discover, toSeconds } from 'gst-node';
import { quote } from 'gst-node/launch';

import { ffmpeg, makeClip, open, reference, ROOT, runAndCollect, tempFile } from '../support';

const folder = tempFile('examples');
const at = (name) => join(folder, name);
const pathOf = (name) => join(ROOT, 'examples', name);
let clip;

beforeAll(() => {
  mkdirSync(folder);
  clip = makeClip();
});

async function summaryOf(path) {
  const { duration, streams } = await discover(path);
  return [Math.round(toSeconds(duration)), ...streams.map(({ codec }) => codec).sort()];
}

type Run = (...args: string[]) => Promise<string>;

const EXAMPLES: Record<string, (run: Run) => Promise<void>> = {
  async 'demo.js'(run) {
    expect(await run()).toMatch(/demo.webm: 5.0 s/);
    expect(await run(clip)).toMatch(/2.0 s.*\n.*VP8, 64×48/);
  },
  async 'transcode.js'(run) {
    expect(await run(clip, at('out.flac'))).toMatch(/100%\n$/);
    expect(await summaryOf(at('out.flac'))).toEqual([2, expect.stringMatching(/FLAC/)]);
  },
  async 'thumbnails.js'(run) {
    await run(clip, at('pictures'));
    expect((await discover(at('pictures/3.jpg'))).streams[0]).toMatchObject({
      width: 160,
      height: 120,
    });
  },
  async 'sprite-sheet.js'(run) {
    await run(clip, at('previews'), '0.125');
    const cues = readFileSync(at('previews/sprites.vtt'), 'utf8').trim().split('\n\n');
    expect([cues.length, cues[0], cues[12]]).toEqual([
      17,
      'WEBVTT',
      '00:00:01.375 --> 00:00:01.500\nsprites-0.jpg#xywh=160,90,160,90',
    ]);
    // The first bar of that thumbnail is white, and the 4:3 picture is padded with black at its sides.
    const levelAt = (x) =>
      ffmpeg(
        `-i ${at('previews/sprites-0.jpg')} -vf crop=2:2:${x}:110 -pix_fmt gray -f rawvideo -`,
      )[0];
    expect([levelAt(168), levelAt(186)].map((level) => Math.round(level / 255))).toEqual([0, 1]);
  },
  async 'loudness.js'(run) {
    // A sine of amplitude 0.8 has an RMS of -4.9 dB.
    expect(await run(reference('audiotestsrc num-buffers=50 ! wavenc'))).toMatch(
      /^0.0 s -4.9 dB.*\n0.5 s -4.9 dB/,
    );
  },
  async 'frames.js'(run) {
    await run(clip, at('painted.webm'));
    const frames = await runAndCollect(
      open(
        `filesrc location=${quote(at('painted.webm'))} ! decodebin ! appsink name=out sync=false`,
      ),
    );
    const lumaOfTop = frames.at(-1).data.subarray(0, 64 * 8);
    expect(frames).toHaveLength(20);
    expect(Math.min(...lumaOfTop)).toBeGreaterThan(220);
  },
  async 'record.js'(run) {
    await run(at('takes'));
    for (const name of ['first', 'second']) {
      const frames = await runAndCollect(
        open(
          `filesrc location=${quote(at(`takes/${name}.webm`))} ! decodebin ! appsink name=out sync=false`,
        ),
      );
      expect(frames[0].pts).toBe(0n);
      expect(frames.length).toBeGreaterThan(5);
    }
  },
  async 'http.js'() {
    const server = spawn(process.execPath, [pathOf('http.js'), '0']);
    try {
      const url = String((await once(server.stdout, 'data'))[0]).trim();
      writeFileSync(at('tone.ogg'), new Uint8Array(await (await fetch(url)).arrayBuffer()));
      expect(await summaryOf(at('tone.ogg'))).toEqual([5, 'Vorbis']);
      const refused = await fetch(`${url} ! filesink`);
      expect([refused.status, await refused.text()]).toEqual([400, expect.stringMatching(/freq/)]);
    } finally {
      server.kill();
    }
  },
  async 'cross-fade.js'(run) {
    await run(folder);
    expect(await summaryOf(at('cross-fade.webm'))).toEqual([5, 'VP8', 'Vorbis']);
    const inManual = readFileSync(join(ROOT, 'docs', 'cross-fade.svg'), 'utf8');
    expect(readFileSync(at('cross-fade.svg'), 'utf8')).toBe(inManual);
  },
  async 'mp4-boxes.js'(run) {
    expect(await run(reference('audiotestsrc num-buffers=5 ! opusenc ! mp4mux'))).toMatch(
      /^ftyp[^]*\n {2}mvhd/,
    );
  },
  async 'flac-header.js'(run) {
    expect(await run(reference('audiotestsrc num-buffers=5 ! flacenc'))).toMatch(/rate: 44100/);
  },
  async 'worker.js'(run) {
    expect(await run()).toMatch(/hash to [\da-f]{64}/);
  },
};

async function runExample(name: string, ...args: string[]) {
  const options = { env: { ...process.env, INIT_CWD: folder }, timeout: 50_000 };
  return (await promisify(execFile)(process.execPath, [pathOf(name), ...args], options)).stdout;
}

// webrtc.js needs a browser, so it is tested in test/browser.
test.each(readdirSync(pathOf('')).filter((name) => /(?<!webrtc)\.js$/.test(name)))(
  '%s',
  (name) => EXAMPLES[name]((...args) => runExample(name, ...args)),
  60_000,
);

describe('a portrait video from a phone', () => {
  const phone = at('phone.mp4');
  /** The brightness of each quarter of the first frame, as a player shows it. */
  function quartersOf(path) {
    const pixels = ffmpeg(
      `-i ${path} -frames:v 1 -s 8x8 -sws_flags neighbor -pix_fmt gray -f rawvideo -`,
    );
    return [9, 14, 49, 54].map((at) => (pixels[at] < 8 ? 'black' : pixels[at] > 247 && 'white'));
  }

  beforeAll(() => {
    // H.264 and AAC, with landscape pixels and a quarter turn in the matrix of the track header.
    ffmpeg(`-f lavfi -i color=black:320x240:d=1,drawbox=0:0:160:120:white:fill
      -f lavfi -i sine=d=1 -pix_fmt yuv420p -c:v libx264 -c:a aac ${phone}`);
    const movie = readFileSync(phone);
    const matrix = movie.indexOf('tkhd') + 44;
    [0, 0x10000, 0, -0x10000, 0].forEach((value, i) => movie.writeInt32BE(value, matrix + 4 * i));
    writeFileSync(phone, movie);
  });

  test.each([
    ['demo.js', [], 'out/phone-vp8.webm', ['video', 'audio']],
    ['thumbnails.js', [at('upright')], 'upright/0.jpg', ['video']],
    ['frames.js', [at('upright.webm')], 'upright.webm', ['video']],
  ])('comes out of %s upright', async (name, args, output, types) => {
    await runExample(name, phone, ...args);
    const { streams } = await discover(at(output));
    expect(streams.map(({ type }) => type).sort()).toEqual(types.sort());
    const video = streams.find(({ width }) => width);
    expect(video.height).toBeGreaterThan(video.width);
    expect(quartersOf(phone)).toEqual(['black', 'white', 'black', 'black']);
    expect(quartersOf(at(output))).toEqual(quartersOf(phone));
  });
});
