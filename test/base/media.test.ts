import { readFileSync } from 'node:fs';

import { discover, toSeconds } from 'gst-node';
import { typeFind, typeFindExtension, typeFindFile, typeFindRange } from 'gst-node/base';

import { readFlacHeader } from '../../examples/flac-header';
import { listBoxes } from '../../examples/mp4-boxes';
import { makeClip, reference, tempFile } from '../support';

const TONE =
  'audiotestsrc num-buffers=10 samplesperbuffer=4410 ! audio/x-raw,format=S16LE,rate=22050,channels=2';
const PICTURE = 'videotestsrc num-buffers=1';
const makeMp4 = () => reference('audiotestsrc num-buffers=50 ! opusenc ! mp4mux', 'tone.mp4');

test.each([
  ['audio/x-wav', () => reference(`${TONE} ! wavenc`)],
  ['audio/ogg', () => reference(`${TONE} ! audioconvert ! vorbisenc ! oggmux`)],
  ['audio/x-flac', () => reference(`${TONE} ! flacenc`)],
  ['video/webm', makeClip],
  ['video/quicktime', makeMp4],
  ['image/png', () => reference(`${PICTURE} ! pngenc`)],
  ['image/jpeg', () => reference(`${PICTURE} ! jpegenc`)],
])('%s is found in bytes, a file and ranges', async (name, makeFile) => {
  const path = makeFile();
  const bytes = readFileSync(path);
  const read = async (offset, length) => bytes.subarray(offset, offset + length);
  for (const found of [typeFind(bytes), await typeFindFile(path), await typeFindRange(read)])
    expect([found.caps.name, found.probability]).toEqual([name, 100]);
});

test('an extension is a guess, and what is no media is null', async () => {
  expect(['song.WAV', '.flac', 'png'].map((name) => typeFindExtension(name).caps.name)).toEqual([
    'audio/x-wav',
    'audio/x-flac',
    'image/png',
  ]);
  const endless = (_, length) => Buffer.alloc(length, 0xa5);
  expect([
    typeFindExtension('a.nope'),
    typeFind(Buffer.alloc(0)),
    await typeFindRange(endless),
    await typeFindRange(() => Buffer.alloc(0)),
  ]).toEqual([null, null, null, null]);
});

test('a read that fails or never ends, and a file that is none, reject', async () => {
  await expect(typeFindRange(() => Promise.reject('no'))).rejects.toBe('no');
  const controller = new AbortController();
  const stuck = () => new Promise(() => controller.abort('enough'));
  await expect(typeFindRange(stuck, { signal: controller.signal })).rejects.toBe('enough');
  await expect(typeFindFile(tempFile('missing'))).toFailWith('resource/not-found');
  await expect(typeFindFile(__dirname)).toFailWith('resource/open-read', /no regular file/);
});

test("the example's MP4 boxes agree with discover()", async () => {
  const path = makeMp4();
  const bytes = readFileSync(path);
  const boxes = [...listBoxes(bytes)];
  const find = (wanted) => boxes.find(({ type }) => type === wanted);
  const { duration, streams } = await discover(path);
  expect(boxes.filter(({ depth }) => depth === 0).reduce((sum, { size }) => sum + size, 0)).toBe(
    bytes.length,
  );
  expect(find('mvhd').seconds).toBeCloseTo(toSeconds(duration), 6);
  expect(boxes.filter(({ type }) => type === 'trak')).toHaveLength(streams.length);
});

test("the example's FLAC header agrees with discover()", async () => {
  const path = reference(`${TONE} ! flacenc`);
  const {
    duration,
    streams: [{ rate, channels }],
  } = await discover(path);
  expect(readFlacHeader(readFileSync(path))).toEqual({
    rate,
    channels,
    bits: 16,
    seconds: toSeconds(duration),
  });
});
