import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

import { discover, make } from 'gst-node';
import { quote } from 'gst-node/launch';

import { collect, nextMessage, open, sinkOf, tempFile, track } from '../../support';
import { made, SECOND } from './support';

let mkv;
beforeAll(() => {
  const level = (value) => `-f lavfi -i aevalsrc=${value}/32768:s=8000:d=20`;
  mkv = made(
    'two.mkv',
    `${level(100)} ${level(200)} -map 0 -map 1 -c:a flac -sample_fmt s16 -metadata:s:0 language=eng -metadata:s:1 language=deu`,
  );
});

const PLAYERS = {
  decodebin3() {
    const pipeline = open(
      `filesrc location=${quote(mkv)} ! decodebin3 ! appsink name=out sync=false max-buffers=1`,
    );
    return { pipeline, sink: sinkOf(pipeline) };
  },
  playbin3() {
    const sink = make('appsink', { sync: false, 'max-buffers': 1 });
    const pipeline = track(
      make('playbin3', { uri: pathToFileURL(mkv), 'audio-sink': sink }) as never,
    );
    return { pipeline, sink };
  },
};

describe.each(Object.entries(PLAYERS))('%s', (_, build) => {
  const summary = ({ streams }) =>
    streams.map(({ type, tags, selected }) => ({
      type,
      language: tags['language-code'],
      selected,
    }));

  test('changes the samples when the second track is chosen while it plays', async () => {
    const { pipeline, sink } = build();
    expect(pipeline.streams).toEqual([]);
    await pipeline.play();
    expect(summary(pipeline)).toEqual([
      { type: 'audio', language: 'en', selected: true },
      { type: 'audio', language: 'de', selected: false },
    ]);
    const levels = [(await sink.pull())!.data.readInt16LE(0)];
    const confirmed = nextMessage(pipeline, 'streams-selected');
    await pipeline.selectStreams([pipeline.streams[1].id]);
    for await (const { data } of sink) levels.push(data.readInt16LE(0));
    expect(levels.filter((level, at) => level !== levels[at - 1])).toEqual([100, 200]);
    expect(summary(await confirmed)).toEqual([
      { type: 'audio', language: 'en', selected: false },
      { type: 'audio', language: 'de', selected: true },
    ]);
  });

  test('begins with the track that was chosen while it was paused', async () => {
    const { pipeline, sink } = build();
    await pipeline.pause();
    await pipeline.selectStreams([pipeline.streams[1].id]);
    await pipeline.play();
    const first = (await sink.pull())!;
    expect([first.data.readInt16LE(0), first.streamTime]).toEqual([200, 0n]);
  });
});

test('no switch fails for the moment in which both tracks are unlinked', async () => {
  const switchOnce = async () => {
    const { pipeline, sink } = PLAYERS.decodebin3();
    await pipeline.play();
    await sink.pull();
    await pipeline.selectStreams([pipeline.streams[1].id]);
    return (await collect(sink)).at(-1)!.data.readInt16LE(0);
  };
  const levels = await Promise.all(Array.from({ length: 20 }, switchOnce));
  expect(new Set(levels)).toEqual(new Set([200]));
});

test('a choice that cannot be made is refused', async () => {
  const { pipeline } = PLAYERS.decodebin3();
  await expect(pipeline.selectStreams(['a'])).toFailWith('state', /no streams/);
  await pipeline.pause();
  await expect(pipeline.selectStreams(['a'])).rejects.toThrow(RangeError);
  await expect(pipeline.selectStreams([])).rejects.toThrow(RangeError);
  const parser = open(`filesrc location=${quote(mkv)} ! parsebin ! fakesink`);
  await parser.pause();
  await expect(parser.selectStreams([parser.streams[1].id])).toFailWith(
    'core/event',
    /cannot select/,
  );
});

test('chapters come from discover() and from the bus', async () => {
  const text = tempFile('chapters.txt');
  const chapter = (at, title) =>
    `[CHAPTER]\nTIMEBASE=1/1\nSTART=${at}\nEND=${at + 1}\ntitle=${title}\n`;
  writeFileSync(text, `;FFMETADATA1\n${chapter(0, 'Opening')}${chapter(1, 'Schluß')}`);
  const file = made('chapters.mka', `-f lavfi -i sine=d=2 -i ${text} -map_chapters 1`);
  const expected = [
    { title: 'Opening', start: 0n, stop: SECOND, chapters: [] },
    { title: 'Schluß', start: SECOND, stop: 2n * SECOND, chapters: [] },
  ];
  expect((await discover(file)).chapters).toEqual(expected);
  expect((await discover(mkv)).chapters).toEqual([]);
  const pipeline = open(`filesrc location=${quote(file)} ! matroskademux ! fakesink`);
  const [{ chapters }] = await Promise.all([nextMessage(pipeline, 'toc'), pipeline.run()]);
  expect(chapters).toEqual(expected);
});
