// Every pair of codec and container in the manual's table: encoded and copied, whole and cut.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { ROOT } from '../support';
import {
  CHIRP,
  COUNTER,
  countFrom,
  decoded,
  floats,
  lagOfChirp,
  made,
  transcoded,
} from './support';

/** The [codec, extension] pairs, read from the manual itself. */
function pairsOf(type: 'video' | 'audio') {
  const manual = readFileSync(join(ROOT, 'docs/media.md'), 'utf8');
  return manual.match(/^\| `\.\w+`.*/gm)!.flatMap((row) => {
    const [, names, video, audio] = row.split('|');
    const extensions = (type === 'video' ? names.split(';')[0] : names).match(/(?<=\.)\w+/g)!;
    const codecs = (type === 'video' ? video : audio).match(/(?<=`)\w+(?=`)/g);
    const own = (extension) => (type === 'audio' && audio.trim() ? [extension] : []);
    return extensions.flatMap((name) => (codecs ?? own(name)).map((codec) => [codec, name]));
  });
}

/** Made by ffmpeg once for each codec, in that codec's most common container. */
const SOURCES = {
  h264: ['mkv', `${COUNTER} -c:v libx264 -qp 1 -g 25 -bf 3 -b_strategy 0`],
  hevc: [
    'mp4',
    `${COUNTER} -c:v libx265 -x265-params log-level=none:qp=4:keyint=25:open-gop=0:scenecut=0`,
  ],
  vp8: ['webm', `${COUNTER} -c:v libvpx -crf 4 -qmin 0 -qmax 4 -g 25 -keyint_min 25`],
  vp9: ['webm', `${COUNTER} -c:v libvpx-vp9 -lossless 1 -deadline realtime -g 25`],
  av1: ['mkv', `${COUNTER} -c:v libaom-av1 -cpu-used 8 -crf 1 -g 25 -keyint_min 25`],
  aac: ['m4a', `${CHIRP(4)} -c:a aac`],
  opus: ['opus', `${CHIRP(4)} -b:a 128k`],
  vorbis: ['ogg', `${CHIRP(4)} -c:a libvorbis`],
  mp3: ['mp3', `${CHIRP(4)} -b:a 128k`],
  flac: ['flac', `${CHIRP(4)} -sample_fmt s16`],
  pcm: ['wav', `${CHIRP(4)} -c:a pcm_s16le`],
};
const sources = {};
const sourceOf = (codec) => (sources[codec] ??= made(`in.${SOURCES[codec][0]}`, SOURCES[codec][1]));

const RANGES = [
  ['whole', {}, 0, 4],
  ['cut', { start: 1.4, stop: 3 }, 1.4, 3],
] as const;

test("the manual's table gives the expected number of pairs", () => {
  expect([pairsOf('video').length, pairsOf('audio').length]).toEqual([20, 36]);
});

describe.each(pairsOf('video'))('%s in .%s', (codec, extension) => {
  /** Expects `count` frames from `first` on, 40 ms apart, each showing its number to within `error`. */
  function expectFrames(path, first, count, error) {
    const { bytes, times, codec: found } = decoded(path, 'video');
    const numbers = countFrom(0, times.length).map((at) => (bytes[6 * at] - 16) / 2);
    const origin = extension === 'ts' ? times[0] : 0;
    expect(found).toBe(codec);
    expect(times.map((time) => Math.round((time - origin) * 1000))).toEqual(
      countFrom(0, count).map((at) => 40 * at),
    );
    expect(numbers.filter((number, at) => Math.abs(number - first - at) > error)).toEqual([]);
  }

  test.each(RANGES)('encoded %s', async (_, range, start, stop) => {
    const output = await transcoded(sourceOf('h264'), `out.${extension}`, {
      ...range,
      video: { codec },
    });
    expectFrames(output, Math.round(25 * start), Math.round(25 * (stop - start)), 1.5);
  });

  test.each(RANGES)('copied %s', async (_, range, start, stop) => {
    const output = await transcoded(sourceOf(codec), `out.${extension}`, {
      ...range,
      video: 'copy',
    });
    const keyFrame = Math.floor(start);
    expectFrames(output, 25 * keyFrame, 25 * (stop - keyFrame), 0.5);
  });
});

describe.each(pairsOf('audio'))('%s in .%s', (codec, extension) => {
  /** The longest packet of each codec, in samples. */
  const packet = { aac: 1024, opus: 960, vorbis: 1024, mp3: 1152, flac: 4608, pcm: 4096 }[codec];
  // MPEG-TS cannot store an encoder's delay, and older Matroska stores it only for Opus.
  const statesDelay = extension !== 'ts' && !(/^(aac|mp3)$/.test(codec) && /^mk/.test(extension));
  const mostDelay = statesDelay ? 0 : 1105;
  // ffmpeg does not trim the padding of an MP4's last packet, and MPEG-TS cannot signal any.
  const mostPadding = codec !== 'pcm' && /^(mp4|m4.|mov|ts)$/.test(extension) ? packet : 0;

  function expectSound(path, [start, stop], [leastLag, mostLag], mostExtra) {
    const { bytes, times, codec: found } = decoded(path, 'audio');
    const samples = floats(bytes);
    const lag = lagOfChirp(samples, start);
    const extra = samples.length - lag - Math.round(48_000 * (stop - start));
    expect(found.replace(/_.*/, '')).toBe(codec);
    expect(lag).toBeGreaterThanOrEqual(leastLag);
    expect(lag).toBeLessThanOrEqual(mostLag);
    expect(extra).toBeGreaterThanOrEqual(0);
    expect(extra).toBeLessThanOrEqual(mostExtra);
    const lengthByTimes = 48_000 * (times.at(-1)! - times[0]);
    expect(Math.abs(samples.length - lengthByTimes - packet / 2)).toBeLessThanOrEqual(
      packet / 2 + 48,
    );
    if (extension !== 'ts') expect(Math.abs(times[0])).toBeLessThan(0.05);
  }

  test.each(RANGES)('encoded %s', async (_, range, start, stop) => {
    const output = await transcoded(sourceOf('pcm'), `out.${extension}`, {
      ...range,
      audio: { codec },
    });
    expectSound(output, [start, stop], [0, mostDelay], mostPadding);
  });

  test.each(RANGES)('copied %s', async (_, range, start, stop) => {
    const output = await transcoded(sourceOf(codec), `out.${extension}`, {
      ...range,
      audio: 'copy',
    });
    // AAC is copied from an MP4, in which ffmpeg already finds up to a packet of padding.
    const padding = codec === 'aac' ? packet : mostPadding;
    if (start === 0) expectSound(output, [start, stop], [0, mostDelay], padding);
    else
      expectSound(
        output,
        [start, stop],
        [0, statesDelay && !/vorbis|pcm/.test(codec) ? 0 : 2 * packet],
        packet,
      );
  });
});
