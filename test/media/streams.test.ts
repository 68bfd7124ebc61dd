// Transcoding into a stream.
import { PassThrough, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';

import { transcode } from 'gst-node/media';

import { until } from '../support';
import {
  CHIRP,
  clapOf,
  CLAPPER,
  decoded,
  floats,
  H264,
  lagOfChirp,
  listen,
  made,
  saved,
  timesOf,
} from './support';

let clip, long;
beforeAll(() => {
  clip = made('clip.mp4', `${CLAPPER} ${H264} -g 25 -c:a aac`);
  long = made('long.wav', '-f lavfi -i sine=d=600:r=48000');
});

async function streamed(input, options) {
  const stream = new PassThrough();
  const [bytes] = await Promise.all([buffer(stream), transcode(input, stream, options)]);
  return bytes;
}

test.each([
  ['mp4', {}],
  ['mp4', { video: 'copy', audio: 'copy' }],
  ['mov', {}],
  ['mkv', { video: 'copy', audio: 'copy' }],
  ['webm', {}],
  ['ts', {}],
])('a film as %s with %j has all its frames, in step with its sound', async (format, options) => {
  const bytes = await streamed(clip, { format, ...options });
  const path = saved(`out.${format}`, bytes);
  const { flash, beep } = clapOf(path);
  expect(timesOf(path)).toEqual(timesOf(clip));
  // ffmpeg counts each stream of MPEG-TS from its own start, and that of AAC is 21 ms early.
  expect(Math.abs(beep - flash - (format === 'ts' ? 0.021 : 0))).toBeLessThan(0.011);
  const firstFragmentAt = bytes.indexOf('moof');
  if (/^m[po]/.test(format)) expect(firstFragmentAt).toBeGreaterThanOrEqual(0);
  else expect(firstFragmentAt).toBe(-1);
});

test.each(['m4a', 'ogg', 'opus', 'flac', 'wav'])(
  'sound as %s begins with its first sample',
  async (format) => {
    const bytes = await streamed(made('in.wav', CHIRP(3)), { format });
    const { bytes: samples, times } = decoded(saved(`out.${format}`, bytes), 'audio');
    // In fragments, ffmpeg gives the encoder's delay times before zero rather than leave it out.
    expect(lagOfChirp(floats(samples), 0) + Math.round(48_000 * times[0])).toBe(0);
  },
);

test('a web stream is written to and closed', async () => {
  const { readable, writable } = new TransformStream();
  const [bytes] = await Promise.all([
    buffer(readable as never),
    transcode(clip, writable, { format: 'wav' }),
  ]);
  expect(bytes).toEqualBytes(await streamed(clip, { format: 'wav' }));
});

test('the job waits for a stream that is full, and an abort ends that wait', async () => {
  const stop = new AbortController();
  const stream = new Writable({ write() {} });
  const fractions: number[] = [];
  const onProgress = ({ fraction }) => fractions.push(fraction);
  const job = transcode(long, stream, { format: 'wav', signal: stop.signal, onProgress });
  await until(() => fractions.length >= 4);
  expect(fractions.at(-1)).toBeLessThan(0.05);
  expect(stream.writableLength).toBeLessThanOrEqual(1 << 16);
  stop.abort('enough');
  await expect(job).rejects.toBe('enough');
  expect(stream.destroyed).toBe(true);
});

test('a failing stream fails the job, and a failing job fails the stream', async () => {
  const failing = new Writable({ write: (_, __, done) => done(new Error('disk on fire')) });
  await expect(transcode(long, failing, { format: 'wav' })).rejects.toThrow('disk on fire');
  const stream = new PassThrough();
  const [read, job] = await Promise.allSettled([
    buffer(stream),
    transcode('gone.mp4', stream, { format: 'mp4' }),
  ]);
  expect([read, job]).toMatchObject([0, 1].map(() => ({ reason: { code: 'resource/not-found' } })));
  await expect(transcode(clip, new PassThrough())).rejects.toThrow(/format/);
});

test('a server can answer a bad upload with an error, and a client that leaves ends the job', async () => {
  const failures: string[] = [];
  const url = await listen((request, response) => {
    transcode(request.method === 'POST' ? request : long, response, { format: 'wav' }).catch(
      ({ code }) => {
        failures.push(code);
        if (!response.headersSent) response.writeHead(400).end(code);
      },
    );
  });
  const answer = await fetch(url, { method: 'POST', body: Buffer.alloc(3e6, '<html>') });
  expect([answer.status, await answer.text()]).toEqual([400, 'stream/wrong-type']);
  await (await fetch(url)).body!.cancel();
  await until(() => failures.length === 2);
  expect(failures[1]).toBe('resource/write');
});
