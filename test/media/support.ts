import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import { join } from 'node:path';

import { snapshots, transcode } from 'gst-node/media';

import { ffmpeg, tempFile } from '../support';
import { COUNTER, made, probe } from '../pipeline/control/support';

export {
  COUNTER,
  countFrom,
  frameNumber,
  framesIn,
  int16s,
  made,
  probe,
  RAMP,
  SECOND,
} from '../pipeline/control/support';

export const H264 = '-c:v libx264 -preset ultrafast -pix_fmt yuv420p';
/** Four plain quarters, so that any turn or mirror shows. */
export const QUARTERS = (size = '64x48', seconds = 0.4) =>
  `-f lavfi -i color=blue:${size}:r=25:d=${seconds},format=rgb24,drawbox=0:0:iw/2:ih/2:white:fill,drawbox=iw/2:0:iw:ih/2:red:fill,drawbox=0:ih/2:iw/2:ih:lime:fill`;
/** A 4 s clip with a flash and a beep at 2 s. */
export const CLAPPER =
  '-f lavfi -i color=s=64x48:r=25:d=4,geq=lum=16+200*gte(N\\,50):cb=128:cr=128 -f lavfi -i aevalsrc=0.8*sin(9000*t)*gte(t\\,2):s=48000:d=4';

export async function transcoded(input, name, options?) {
  const output = tempFile(name);
  await transcode(input, output, options);
  return output;
}

/** An MP4 whose track has this matrix, as a phone writes it. */
export function withMatrix(a, b, c, d) {
  const path = made('phone.mp4', `${QUARTERS()} ${H264}`);
  const movie = readFileSync(path);
  const matrix = movie.indexOf('tkhd') + 44;
  [a, b, 0, c, d].forEach((value, at) => movie.writeInt32BE(value << 16, matrix + 4 * at));
  writeFileSync(path, movie);
  return path;
}

const colourAt = (rgb, at) =>
  Array.from(rgb.subarray(3 * at, 3 * at + 3), (value: number) => Number(value > 127)).join('');

/** The size of RGB pixels, and the colour of each quarter. */
export function lookOfPixels(rgb, width, height) {
  const places = [1, 3].flatMap((y) =>
    [1, 3].map((x) => ((y * height) >> 2) * width + ((x * width) >> 2)),
  );
  return { size: [width, height], colours: places.map((at) => colourAt(rgb, at)) };
}

/** The same for the first frame of a file, as ffmpeg shows it. */
export function lookOf(path) {
  const ppm = ffmpeg(
    `-i ${path} -frames:v 1 -vf scale=iw*sar:ih -pix_fmt rgb24 -c:v ppm -f rawvideo -`,
  );
  const [head, width, height] = /^P6\s(\d+) (\d+)\s255\s/.exec(ppm.toString('latin1'))!;
  return lookOfPixels(ppm.subarray(head.length), Number(width), Number(height));
}

export const streamsOf = (path) => probe(path, '-show_streams').streams;

/** The time of each frame, relative to the first. */
export function timesOf(path) {
  const times = probe(path, '-select_streams', 'v', '-show_entries', 'frame=pts_time').frames.map(
    ({ pts_time }) => Number(pts_time),
  );
  return times.map((time) => Math.round((time - times[0]) * 100) / 100);
}

/** When the flash and the beep of CLAPPER come, in seconds, as ffmpeg plays a file. */
export function clapOf(path) {
  const lumas = ffmpeg(
    `-i ${path} -an -vf fps=200:start_time=0 -s 1x1 -pix_fmt gray -f rawvideo -`,
  );
  const sound = ffmpeg(
    `-i ${path} -vn -af aresample=async=1:min_hard_comp=0.001:first_pts=0 -ar 8000 -ac 1 -f u8 -`,
  );
  return {
    flash: lumas.findIndex((luma) => luma > 128) / 200,
    beep: sound.findIndex((value) => Math.abs(value - 128) > 40) / 8000,
  };
}

/** A new file with these bytes. */
export function saved(name, bytes) {
  const path = tempFile(name);
  writeFileSync(path, bytes);
  return path;
}

/** A new, empty folder. */
export function newFolder() {
  const path = tempFile('folder');
  mkdirSync(path);
  return path;
}

export const floats = (bytes) => new Float32Array(Uint8Array.from(bytes).buffer);

/** A rising tone at 48 kHz, no part of which is like another, and which lossy codecs keep well. */
export const CHIRP = (seconds) =>
  `-f lavfi -i aevalsrc=0.5*sin(2000*t+900*t*t):s=48000:d=${seconds}`;

/** By how many samples `samples` lags behind CHIRP, given that it should begin `seconds` into CHIRP. */
export function lagOfChirp(samples, seconds) {
  const [from, length, most] = [10_000, 8000, 5000];
  const chirp = Float32Array.from({ length: length + 2 * most }, (_, at) => {
    const t = seconds + (from + at - most) / 48_000;
    return 0.5 * Math.sin(2000 * t + 900 * t * t);
  });
  let best = { error: Infinity, lag: NaN };
  for (let lag = -most; lag <= most; lag++) {
    let error = 0;
    for (let at = 0; at < length && error < best.error; at += 7)
      error += (samples[from + at] - chirp[most - lag + at]) ** 2;
    if (error < best.error) best = { error, lag };
  }
  return best.lag + 0;
}

async function levelsAt(input, times) {
  const pictures = await snapshots(input, times, { type: 'image/png' });
  // With no extension, ffmpeg reads the file as a sequence of pictures.
  return ffmpeg(`-i ${saved('shots', Buffer.concat(pictures))} -s 1x1 -pix_fmt gray -f rawvideo -`);
}

let levels;

/** The numbers of the frames of COUNTER that are shown at these times, by their levels of grey. */
export async function numbersAt(input, times) {
  levels ??= await levelsAt(
    made('counter.y4m', COUNTER),
    Array.from({ length: 100 }, (_, n) => n / 25),
  );
  return Array.from(await levelsAt(input, times), (level) =>
    levels.findIndex((known) => known >= level - 1),
  );
}

/** What ffmpeg decodes of a file's video or sound, with the time that the file gives each frame. */
export function decoded(path, type: 'video' | 'audio') {
  const how =
    type === 'video'
      ? '-an -vsync passthrough -vf showinfo -s 2x2 -pix_fmt yuv420p -f rawvideo'
      : '-vn -af ashowinfo -f f32le';
  const args = `-v level+info -nostats -copyts -i ${path} ${how} -`.split(' ');
  const { stdout, stderr } = spawnSync('ffmpeg', args, { maxBuffer: Infinity });
  expect(String(stderr).match(/.*\[(error|fatal)].*/g)).toBeNull();
  const times = Array.from(String(stderr).matchAll(/pts_time:(\S+)/g), ([, time]) => Number(time));
  return {
    bytes: stdout,
    times,
    codec: /Stream #0:\d.*: (?:Video|Audio): (\w+)/.exec(String(stderr))![1],
  };
}

const servers: ReturnType<typeof createServer>[] = [];
afterEach(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));

/** The origin of a server on loopback, which is closed when the test ends. */
export async function listen(listener: RequestListener, server = createServer()) {
  servers.push(server.on('request', listener));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${(server.address() as { port: number }).port}`;
}

/** Answers with the files of a folder, and counts the bytes that it sends. */
export function filesOf(folder, { takesRanges = true } = {}) {
  const sent = { bytes: 0, paths: [] as string[] };
  const listener: RequestListener = ({ url, headers }, response) => {
    const { pathname } = new URL(url!, 'http://localhost');
    const path = join(folder, pathname);
    if (!existsSync(path)) return void response.writeHead(404).end();
    const bytes = readFileSync(path);
    const [range, from = 0, to = Infinity] =
      (takesRanges && /(\d+)-(\d+)?/.exec(headers.range ?? '')) || [];
    const part = bytes.subarray(Number(from), Number(to) + 1);
    if (range)
      response.setHeader(
        'content-range',
        `bytes ${from}-${Number(from) + part.length - 1}/${bytes.length}`,
      );
    sent.bytes += part.length;
    sent.paths.push(pathname);
    response.writeHead(range ? 206 : 200, { 'content-length': part.length }).end(part);
  };
  return Object.assign(listener, { sent });
}

/** A frame of a file as RGB or RGBA, as ffmpeg converts it by the colours that the file states. */
export function pixelsOf(path, { format = 'rgb24', before = '', time = 0 } = {}) {
  const exact = 'scale=flags=accurate_rnd+full_chroma_int';
  const pam = ffmpeg(
    `${before} -i ${path} -ss ${time} -frames:v 1 -vf ${exact},format=${format} -c:v pam -f rawvideo -`.trim(),
  );
  const [head, width, height, depth] = /^P7\sWIDTH (\d+)\sHEIGHT (\d+)\sDEPTH (\d)[^]*?ENDHDR\s/
    .exec(pam.toString('latin1'))!
    .map((part, at) => (at === 0 ? part.length : Number(part)));
  const data = pam.subarray(head);
  const at = (x, y) =>
    Array.from(data.subarray((y * width + x) * depth, (y * width + x + 1) * depth));
  return { data, width, height, at };
}

/** The times of a video's key frames, relative to its first frame. */
export function keyFramesOf(path) {
  const { packets } = probe(path, '-select_streams', 'v', '-show_entries', 'packet=pts_time,flags');
  return packets
    .filter(({ flags }) => flags.startsWith('K'))
    .map(({ pts_time }) => Math.round((pts_time - packets[0].pts_time) * 1000) / 1000);
}

/** The EBU R 128 loudness of an audio track, as ffmpeg measures it. */
export function loudnessOf(path, track = 0) {
  const args = `-nostats -i ${path} -map 0:a:${track} -af ebur128=peak=true:framelog=verbose -f null -`;
  const printed = String(spawnSync('ffmpeg', args.split(' ')).stderr);
  const last = (name) =>
    Number([...printed.matchAll(new RegExp(`${name}: +(\\S+)`, 'g'))].at(-1)![1]);
  return { integrated: last('I'), range: last('LRA'), truePeak: last('Peak') };
}

/** A number within `most` of this one, for `toEqual`. */
export const near = (wanted, most) => ({
  asymmetricMatch: (found) => Math.abs(found - wanted) <= most,
  $$typeof: Symbol.for('jest.asymmetricMatcher'),
  toAsymmetricMatcher: () => `${wanted} ± ${most}`,
  toString: () => 'Near',
});

/** The same for each level of a colour, or of a list of colours. */
export const allNear = (wanted, most) =>
  wanted.map((item) => (Array.isArray(item) ? allNear(item, most) : near(item, most)));
