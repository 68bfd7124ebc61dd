import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';

import { liveObjects } from 'gst-node';
import { readAudio, readVideo, snapshots, transcode } from 'gst-node/media';

import { bytesOf, collect, isInstalled, tempFile } from '../support';
import { CLAPPER, countFrom, H264, int16s, made, RAMP, streamsOf, withMatrix } from './support';

let clip;
beforeAll(() => {
  clip = made('clip.mp4', `${CLAPPER} ${H264} -c:a aac`);
});

function folderWith(name, content) {
  const folder = tempFile('folder');
  mkdirSync(folder);
  writeFileSync(join(folder, name), content);
  return folder;
}

test.each([
  ['mp4', {}, ['h264', 'aac']],
  ...(isInstalled('x265enc')
    ? [['mov', { video: { codec: 'hevc' }, audio: { codec: 'pcm' } }, ['hevc', 'pcm_s16le']]]
    : []),
  ...(isInstalled('av1enc')
    ? [['mkv', { video: { codec: 'av1' }, audio: { codec: 'flac' } }, ['av1', 'flac']]]
    : []),
  ['webm', {}, ['vp9', 'opus']],
  [
    'webm',
    { video: { codec: 'vp8', bitrate: 1e5 }, audio: { codec: 'vorbis' } },
    ['vp8', 'vorbis'],
  ],
  ['ts', { video: 'copy', audio: 'copy' }, ['h264', 'aac']],
  ['mp4', { audio: false }, ['h264']],
  ['m4a', { audio: 'copy' }, ['aac']],
  ['mp3', { audio: { bitrate: 64_000 } }, ['mp3']],
])('.%s with %j holds %j', async (type, options, codecs) => {
  const output = tempFile(`out.${type}`);
  await transcode(clip, output, { stop: 0.4, ...options });
  expect(streamsOf(output).map(({ codec_name }) => codec_name)).toEqual(codecs);
});

test.each(['wav', 'mov', 'flac'])('a range of %s is exact to the sample', async (type) => {
  const input = made(
    `ramp.${type}`,
    `${RAMP} ${type === 'flac' ? '-sample_fmt s16' : '-c:a pcm_s16le'}`,
  );
  const samples = await collect(readAudio(input, { start: 1.01, stop: 2.01, format: 'S16LE' }));
  expect(int16s(bytesOf(samples))).toEqual(countFrom(8080, 8000));
});

describe('the output', () => {
  test('may be the input', async () => {
    const path = join(folderWith('a.mp4', readFileSync(clip)), 'a.mp4');
    await transcode(path, path, { video: { width: 32 } });
    expect(streamsOf(path)[0]).toMatchObject({ width: 32, nb_frames: '100' });
  });

  test('stays as it was after an abort or a failure', async () => {
    const folder = folderWith('out.webm', 'before');
    const output = join(folder, 'out.webm');
    const stop = new AbortController();
    await expect(
      transcode(clip, output, { signal: stop.signal, onProgress: () => stop.abort('enough') }),
    ).rejects.toBe('enough');
    await expect(transcode(clip, output, { video: 'copy' })).toFailWith(
      'stream/format',
      /cannot hold the video.*H.264/,
    );
    await expect(transcode(withMatrix(0, 1, -1, 0), `${output}.mkv`, { video: 'copy' })).toFailWith(
      'stream/format',
      /turned/,
    );
    await expect(transcode(clip, output, { start: 9 })).toFailWith('core/seek', /lasts only 4/);
    await expect(transcode(Buffer.from('<html><body>Not found</body></html>'), output)).toFailWith(
      'stream/wrong-type',
      /text\/html/,
    );
    const broken = new Readable({ read: () => broken.destroy(new Error('dropped')) });
    await expect(transcode(broken, output)).rejects.toThrow('dropped');
    await expect(transcode(clip, join(folder, 'no', 'out.mp4'))).toFailWith(
      'resource/open-write',
      /no such file/,
    );
    expect([readdirSync(folder), readFileSync(output, 'utf8')]).toEqual([['out.webm'], 'before']);
  });
});

test.each([
  ['out.doc', {}, /extension/],
  ['out.webm', { video: { codec: 'h264' } }, /one of vp9, vp8, av1/],
  ['out.mp4', { video: { width: 33 } }, /even/],
  ['out.mp4', { video: { widht: 32 } }, /widht/],
  ['out.mp4', { video: { framerate: '1/1 ! fakesink' } }, /framerate/],
  ['out.mp4', { start: 2, stop: 1 }, /after start/],
  ['out.mp4', { video: false, audio: false }, /neither/],
  ['out.mp3', { video: {} }, /holds none/],
  ['out.opus', { audio: { rate: 44_100 } }, /rate and channels/],
  ['out.mp3', { audio: { bitrate: 1e9 } }, /bitrate/],
  ['out.flac', { audio: { bitrate: 1e5 } }, /no loss/],
])('%s with %j is refused before the input is opened', async (output, options, message) => {
  await expect(transcode('no such file', output, options)).rejects.toThrow(message);
});

test('the readers check their options at the call, and close their pipeline when a loop exits early', async () => {
  expect(() => readVideo(clip, { format: 'RGB ! fakesink' })).toThrow(RangeError);
  expect(() => readAudio(42 as never)).toThrow(TypeError);
  await expect(snapshots(clip, [1, 9])).toFailWith('core/seek', /times\[1\]/);
  let lent;
  for await (lent of readVideo(clip, { borrow: true })) break;
  expect(() => lent.data).toThrow(/released/);
  expect(liveObjects().pipelines).toBe(0);
});
