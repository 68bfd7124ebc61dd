// Nothing is lost silently: everything in an input reaches the output, or is listed in `skipped`.
import { copyFileSync, createReadStream, readFileSync } from 'node:fs';

import { probe as probeInput, transcode } from 'gst-node/media';

import { ffmpeg, tempFile } from '../support';
import { COUNTER, H264, made, probe, QUARTERS, saved, streamsOf, transcoded } from './support';

const CUES =
  '1\n00:00:00,500 --> 00:00:01,500\nTom & Jerry\n\n2\n00:00:02,000 --> 00:00:03,500\nÇa va ?\n\n';
const CHAPTERS = ['One', 'Two'].map(
  (title, at) =>
    `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${at * 1700}\nEND=${1700 + at * 2300}\ntitle=${title}\n`,
);

let film, song;
beforeAll(() => {
  const [cues, font] = [saved('cues.srt', CUES), saved('font.ttf', 'a font')];
  const chapters = saved('chapters.txt', `;FFMETADATA1\n${CHAPTERS.join('')}`);
  film = made(
    'film.mkv',
    `${COUNTER} -f lavfi -i sine=d=4:r=16000 -i ${cues} -map 0 -map 1 -map 1 -map 2 -map 2 ${H264} -g 25 -c:a aac -c:s:0 srt -c:s:1 ass
     -metadata:s:a:0 language=deu -metadata:s:s:0 language=eng -metadata:s:s:1 language=fre -disposition:s:1 forced
     -attach ${font} -metadata:s:t mimetype=application/x-truetype-font -metadata creation_time=2020-05-06T07:08:09Z`,
  );
  const cover = made('cover.jpg', `${QUARTERS()} -frames:v 1`);
  song = made(
    'song.mp3',
    `-f lavfi -i sine=d=4 -i ${cover} -i ${chapters} -map 0 -map 1 -map_chapters 2 -c:v copy -metadata title=Été -metadata date=2020 -metadata track=3/12`,
  );
});

const tracksIn = (path) =>
  streamsOf(path).map(({ codec_name, tags }) => `${codec_name} ${tags?.language ?? 'und'}`);
const briefly = ({ skipped }) => skipped.map(({ type, track }) => `${type} ${track}`);
const cuesIn = (path, track) =>
  String(ffmpeg(`-copyts -i ${path} -map 0:s:${track} -f srt -`)).replace(/<\/?font.*?>|\r/g, '');

test.each([
  ['mkv', ['h264 und', 'opus deu', 'opus und', 'subrip eng', 'ass fre', 'ttf und'], []],
  ['mp4', ['h264 und', 'aac deu', 'aac und', 'mov_text eng', 'mov_text fre'], ['attachment 0']],
  ['mov', ['h264 und', 'aac ger', 'aac und', 'mov_text eng', 'mov_text fra'], ['attachment 0']],
  ['webm', ['vp9 und', 'opus deu', 'opus und', 'webvtt eng', 'webvtt fre'], ['attachment 0']],
  ['ts', ['h264 und', 'aac deu', 'aac und'], ['subtitles 0', 'subtitles 1', 'attachment 0']],
  ['mp3', ['mp3 und'], ['video 0', 'audio 1', 'subtitles 0', 'subtitles 1', 'attachment 0']],
])(
  'a film in .%s has each track with its language, or says why not',
  async (type, tracks, skipped) => {
    const output = tempFile(`out.${type}`);
    expect(briefly(await transcode(film, output))).toEqual(skipped);
    expect(tracksIn(output)).toEqual(tracks);
  },
);

test.each(['mkv', 'mp4', 'webm'])(
  'subtitles in .%s keep their text, and are cut with a range',
  async (type) => {
    const whole = await transcoded(film, `out.${type}`, { audio: false });
    expect([cuesIn(whole, 0), cuesIn(whole, 1)]).toEqual([CUES, CUES].map(() => cuesIn(film, 0)));
    // An older ffmpeg makes all of the film later by its sound's delay.
    const start = 1 + Number(streamsOf(film)[0].start_time);
    const cut = await transcoded(film, `out.${type}`, { audio: false, start, stop: start + 2 });
    expect(cuesIn(cut, 1)).toBe(
      '1\n00:00:00,000 --> 00:00:00,500\nTom & Jerry\n\n2\n00:00:01,000 --> 00:00:02,000\nÇa va ?\n\n',
    );
  },
);

test('subtitles that overlap are shown together in an MP4', async () => {
  const cues = saved(
    'cues.srt',
    '1\n00:00:00,500 --> 00:00:03,000\nLong\n\n2\n00:00:01,000 --> 00:00:02,000\nShort\n',
  );
  const output = await transcoded(
    made('in.mkv', `${COUNTER} -i ${cues} ${H264} -c:s srt`),
    'out.mp4',
  );
  expect(
    cuesIn(output, 0)
      .match(/\d,\d+|[A-Z]\w+/g)!
      .join(' '),
  ).toBe('0,500 1,000 Long 1,000 2,000 Long Short 2,000 3,000 Long');
});

test('a sound that begins too late in MPEG-PS to be found is skipped', async () => {
  const input = made(
    'late.vob',
    `-f lavfi -i testsrc2=s=320x240:d=32 -f lavfi -i sine=d=32 -itsoffset 20 -f lavfi -i sine=d=3 -map 0 -map 1 -map 2 -q:v 2 -c:a mp2`,
  );
  expect(
    (await transcode(input, tempFile('out.mkv'), { video: 'copy', audio: 'copy' })).skipped,
  ).toMatchObject([{ type: 'audio', track: 1, reason: expect.stringMatching(/too far/) }]);
});

test('a stream that changes its format midway is encoded, and copied only into MPEG-TS', async () => {
  const parts = [2, 6].map((count) =>
    readFileSync(made('part.ts', `-f lavfi -i sine=d=1:r=48000 -ac ${count} -c:a aac`)),
  );
  const input = Buffer.concat(parts);
  await expect(transcoded(input, 'out.m4a', { audio: 'copy' })).toFailWith(
    'stream/format',
    /changes midway/,
  );
  const channelsIn = (path) =>
    new Set(probe(path, '-show_entries', 'frame=channels').frames.map(({ channels }) => channels));
  expect(channelsIn(await transcoded(input, 'out.ts', { audio: 'copy' }))).toEqual(new Set([2, 6]));
  expect(Number(streamsOf(await transcoded(input, 'out.m4a'))[0].duration)).toBeCloseTo(2.05, 1);
});

test.each(['', '-movflags frag_keyframe+delay_moov'])(
  'the text of an MP4 (%s) goes into Matroska',
  async (flags) => {
    const mp4 = made(
      'in.mp4',
      `${COUNTER} -i ${saved('cues.srt', CUES)} ${H264} -c:s mov_text ${flags}`.trim(),
    );
    expect(cuesIn(await transcoded(mp4, 'out.mkv', { video: 'copy' }), 0)).toBe(CUES);
  },
);

test('tracks that the options leave out are not listed as skipped', async () => {
  const output = tempFile('out.mkv');
  const picked = await transcode(film, output, {
    video: false,
    audio: { track: 1 },
    subtitles: { track: 1 },
  });
  expect([picked.skipped, tracksIn(output)]).toEqual([[], ['opus und', 'ass fre', 'ttf und']]);
  expect(streamsOf(output)[1].disposition.forced).toBe(1);
  await transcode(film, output, { video: 'copy', audio: 'copy', subtitles: false });
  expect(tracksIn(output)).toEqual(['h264 und', 'aac deu', 'aac und', 'ttf und']);
  await transcode(film, output, {
    video: false,
    audio: { codec: 'copy', track: 1 },
    subtitles: false,
  });
  expect(tracksIn(output)).toEqual(['aac und', 'ttf und']);
  await expect(transcode(film, output, { subtitles: { track: 2 } })).rejects.toThrow(RangeError);
});

test('an audio track that cannot be copied is skipped, or refused if it is the only one', async () => {
  const input = made(
    'two.mkv',
    '-f lavfi -i sine=d=1 -map 0 -map 0 -c:a:0 pcm_s16le -c:a:1 aac -metadata:s:a:0 language=spa',
  );
  expect((await transcode(input, tempFile('out.m4a'), { audio: 'copy' })).skipped).toEqual([
    {
      type: 'audio',
      track: 0,
      language: 'es',
      reason: expect.stringMatching(/cannot hold the audio.*PCM/),
    },
  ]);
  await expect(transcoded(input, 'out.webm', { audio: 'copy' })).toFailWith(
    'stream/format',
    /Encode it/,
  );
});

test('a track with nothing in the range is skipped', async () => {
  const input = made('short.mkv', `${QUARTERS()} -f lavfi -i sine=d=3 ${H264}`);
  expect((await transcode(input, tempFile('out.mp4'), { start: 2 })).skipped).toMatchObject([
    { type: 'video', reason: 'it has nothing within the range' },
  ]);
  await expect(transcoded(input, 'out.mp4', { start: 2, audio: false })).toFailWith(
    'core/seek',
    /nothing/,
  );
});

test('an input is overwritten only if it loses nothing that the options did not leave out', async () => {
  const path = tempFile('film.mkv');
  copyFileSync(film, path);
  await transcode(path, path, { video: 'copy', audio: 'copy' });
  expect(tracksIn(path)).toEqual(tracksIn(film));
  const before = readFileSync(path);
  for (const input of [path, createReadStream(path)])
    await expect(transcode(input, path, { format: 'mp4' })).toFailWith(
      'stream/format',
      /would lose attachment 0/,
    );
  expect(readFileSync(path)).toEqualBytes(before);
});

test.each(['mp3', 'm4a', 'mka', 'flac', 'ogg', 'opus'])(
  'a song in .%s keeps its tags, cover and chapters',
  async (type) => {
    const output = tempFile(`out.${type}`);
    expect(await transcode(song, output)).toEqual({ skipped: [] });
    const { format, streams, chapters } = probe(
      output,
      '-show_format',
      '-show_streams',
      '-show_chapters',
    );
    const tags = Object.entries({ ...streams[0].tags, ...format.tags }).map(([key, value]) => [
      key.toLowerCase(),
      value,
    ]);
    expect(Object.fromEntries(tags)).toMatchObject({ title: 'Été', date: '2020', track: '3/12' });
    expect(
      chapters.map(({ start_time, tags }) => [Math.round(start_time * 10) / 10, tags.title]),
    ).toEqual([
      [0, 'One'],
      [1.7, 'Two'],
    ]);
    const coverOf = (path) => ffmpeg(`-i ${path} -map 0:v -c copy -f image2pipe -`);
    expect(coverOf(output)).toEqualBytes(coverOf(song));
  },
);

test('a WAV has no place for a cover or chapters', async () => {
  expect(briefly(await transcode(song, tempFile('out.wav')))).toEqual(['chapters 0', 'cover 0']);
});

test.each(['mp4', 'mov', 'webm'])('a film in .%s keeps the day that it was shot', async (type) => {
  const { format } = probe(await transcoded(film, `out.${type}`, { stop: 0.3 }), '-show_format');
  expect(format.tags.creation_time).toBe('2020-05-06T07:08:09.000000Z');
});

test('an MP4 has its index in front, and its HEVC is hvc1', async () => {
  const input = made(
    'hev1.mp4',
    `${QUARTERS()} -c:v libx265 -x265-params log-level=none -pix_fmt yuv420p`,
  );
  const output = await transcoded(input, 'out.mp4', { video: 'copy' });
  expect(readFileSync(output, 'latin1').match(/moov|mdat/g)).toEqual(['moov', 'mdat']);
  expect([input, output].map((path) => streamsOf(path)[0].codec_tag_string)).toEqual([
    'hev1',
    'hvc1',
  ]);
});

test('probe numbers the tracks as the jobs do', async () => {
  const { container, streams, tags } = await probeInput(readFileSync(film));
  expect([container, tags.datetime]).toEqual(['video/x-matroska', '2020-05-06T07:08:09Z']);
  expect(streams).toMatchObject([
    {
      type: 'video',
      track: 0,
      language: null,
      width: 64,
      framerate: { num: 25, den: 1 },
      hdr: null,
    },
    { type: 'audio', track: 0, language: 'de', rate: 16_000, channels: 1 },
    { type: 'audio', track: 1, language: null },
    { type: 'subtitles', track: 0, language: 'en', tags: { 'language-code': 'en' } },
    { type: 'subtitles', track: 1, language: 'fr' },
  ]);
  expect(streams[0].caps!.name).toBe('video/x-h264');
  expect(await probeInput(song)).toMatchObject({
    tags: { title: 'Été', 'track-number': 3, 'track-count': 12 },
    chapters: [{ title: 'One' }, { title: 'Two' }],
    streams: [{ type: 'audio' }],
  });
  const hlg = made(
    'hlg.mp4',
    `${QUARTERS()},setparams=color_trc=arib-std-b67 ${H264} -color_trc arib-std-b67`,
  );
  expect((await probeInput(hlg)).streams).toMatchObject([{ hdr: 'hlg' }]);
});
