import { execFileSync } from 'node:child_process';

import { ffmpeg, tempFile } from '../../support';

export const SECOND = 1_000_000_000n;

/** A file by ffmpeg. */
export function made(name: string, args: string): string {
  const path = tempFile(name);
  ffmpeg(`${args} ${path}`);
  return path;
}

/** Four seconds at 25 frames/s, in which the luma of frame n is 16 + 2n. */
export const COUNTER =
  '-f lavfi -i color=s=64x48:r=25:d=4,format=yuv420p,geq=lum=16+2*N:cb=128:cr=128';
/** Four seconds at 8 kHz, in which sample n is n. */
export const RAMP = '-f lavfi -i aevalsrc=n/32768:s=8000:d=4';

export const frameNumber = ({ data }: { data: Buffer }) => Math.round((data[0] - 16) / 2);

export const int16s = (bytes: Buffer) =>
  Array.from({ length: bytes.length / 2 }, (_, at) => bytes.readInt16LE(2 * at));

export const countFrom = (first: number, length: number) =>
  Array.from({ length }, (_, at) => first + at);

/** What ffprobe says of a file. */
export const probe = (path: string, ...args: string[]) =>
  JSON.parse(String(execFileSync('ffprobe', ['-v', 'error', '-of', 'json', ...args, path])));

/** The number of each frame of a file that was made from COUNTER, as ffmpeg decodes it. */
export const framesIn = (path: string) =>
  Array.from(ffmpeg(`-i ${path} -an -vsync passthrough -s 2x2 -pix_fmt yuv420p -f rawvideo -`))
    .filter((_, at) => at % 6 === 0)
    .map((luma) => Math.round((luma - 16) / 2));
