import { readFileSync, writeFileSync } from 'node:fs';

import { transcode } from 'gst-node/media';

import { ffmpeg, tempFile } from '../support';
import { made, probe } from '../pipeline/control/support';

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
/** A flash and a beep at 2 s, of 4. */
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

/** The time of each frame, from the first. */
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
