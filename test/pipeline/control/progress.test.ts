import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

import { launch, toSeconds, type Progress } from 'gst-node';
import { quote } from 'gst-node/launch';

import { ffmpeg } from '../../support';
import { until } from '../../support';
import { made } from './support';

const TONE = (seconds) => `-f lavfi -i sine=d=${seconds}:r=48000`;

async function reportsOf(description, prepare: (pipeline) => unknown, enough = Infinity) {
  await using pipeline = launch(description);
  const reports: Progress[] = [];
  await prepare(pipeline);
  const leave = new AbortController();
  const onProgress = (report) => {
    reports.push(report);
    if (reports.filter(({ position }) => position).length >= enough) leave.abort();
  };
  await pipeline.run({ signal: leave.signal, onProgress }).catch((error) => {
    if (error !== leave.signal.reason) throw error;
  });
  return reports;
}

test.concurrent.each([
  ['a range', 'fakesink sync=true', 5, 6, 1],
  ['a range, backwards', 'fakesink sync=true', 6, 5, -1],
  ['a range that is muxed', 'identity sync=true ! vorbisenc ! oggmux ! fakesink', 5, 6, 1],
  ['the rest', 'fakesink sync=true', 9, null, 1],
])('progress runs from 0 to 1 over %s', async (_, end, from, stop, rate) => {
  const file = made('tone.m4a', TONE(10));
  const reports = await reportsOf(
    `filesrc location=${quote(file)} ! decodebin ! audioconvert ! ${end}`,
    async (pipeline) => {
      // An identity that keeps to the clock makes it live, and then a pause does not wait for data.
      await pipeline.pause();
      await until(() => pipeline.elements[2].pad('src').caps);
      await pipeline.seek(from, { stop, rate, accurate: true });
    },
  );
  const known = reports.slice(0, -1).filter(({ fraction }) => fraction !== null);
  expect(known.length).toBeGreaterThan(0);
  for (const { position, fraction } of known)
    expect(fraction).toBeCloseTo(Math.min(Math.max((toSeconds(position)! - from) * rate, 0), 1), 1);
  expect(reports.at(-1)!.fraction).toBe(1);
});

test.concurrent.each([
  ['MPEG-TS', '-f mpegts'],
  ['WebM', '-live 1 -f webm'],
  ['WAV', '-f wav'],
  ['fragmented MP4', '-frag_duration 200000 -movflags empty_moov -f mp4'],
])('piped %s has no duration and no fraction', async (_, format) => {
  const bytes = ffmpeg(`${TONE(4)} ${format} -`);
  const reports = await reportsOf(
    'appsrc name=in ! decodebin ! fakesink sync=true',
    (pipeline) =>
      void pipeline
        .element('in')
        .push(bytes.subarray(0, bytes.length / 2))
        .catch(() => {}),
    8,
  );
  expect(Math.max(...reports.map(({ position }) => Number(position)))).toBeGreaterThan(0);
  expect(
    reports.filter(({ duration, fraction }) => duration !== null || fraction !== null),
  ).toEqual([]);
});

test.concurrent('a piped file whose header has its duration keeps it', async () => {
  const bytes = readFileSync(made('tone.mka', TONE(1)));
  const reports = await reportsOf('appsrc name=in ! decodebin ! fakesink sync=true', (pipeline) => {
    void pipeline.element('in').push(bytes);
    pipeline.element('in').end();
  });
  expect(toSeconds(reports.at(-2)!.duration)).toBeCloseTo(1, 1);
});

test.concurrent('a loop has no fraction', async () => {
  const reports = await reportsOf(
    `filesrc location=${quote(made('tone.wav', TONE(1)))} ! wavparse ! fakesink sync=true`,
    (pipeline) => pipeline.seek(0, { stop: 0.2, loop: true }),
    8,
  );
  expect(new Set(reports.map(({ fraction }) => fraction))).toEqual(new Set([null]));
});

test.concurrent('progress does not go back when the next track starts', async () => {
  const uri = pathToFileURL(made('tone.wav', TONE(1.2))).href;
  const reports = await reportsOf(
    `playbin name=p uri=${uri} audio-sink="fakesink sync=true"`,
    (player) => player.once('about-to-finish', () => void player.set('uri', uri)),
  );
  const fractions = reports.flatMap(({ fraction }) => fraction ?? []);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(reports.at(-2)!.fraction).toBeNull();
});
