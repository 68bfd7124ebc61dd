// Channels stay in their places, gaps keep their time, and loudness is what was asked for.
import { readFileSync } from 'node:fs';

import { measureLoudness, readAudio } from 'gst-node/media';

import { findLevel } from '../../lib/media/processing/loudness';
import { collect, ffmpeg } from '../support';
import {
  allNear,
  CHIRP,
  decoded,
  floats,
  H264,
  lagOfChirp,
  loudnessOf,
  made,
  near,
  saved,
  streamsOf,
  transcoded,
} from './support';

const LAYOUTS = {
  mono: 'FC',
  stereo: 'FL FR',
  '2.1': 'FL FR LFE',
  '3.0': 'FL FR FC',
  '3.1': 'FL FR FC LFE',
  '4.0': 'FL FR FC BC',
  quad: 'FL FR BL BR',
  'quad(side)': 'FL FR SL SR',
  '5.0': 'FL FR FC BL BR',
  '5.0(side)': 'FL FR FC SL SR',
  '5.1': 'FL FR FC LFE BL BR',
  '5.1(side)': 'FL FR FC LFE SL SR',
  '6.0': 'FL FR FC BC SL SR',
  '6.1': 'FL FR FC LFE BC SL SR',
  '7.0': 'FL FR FC BL BR SL SR',
  '7.1': 'FL FR FC LFE BL BR SL SR',
  '7.1(wide)': 'FL FR FC LFE BL BR FLC FRC',
};
/** Each place has a tone of its own, and that of the effects is low enough for their channel. */
const TONES = {
  FL: 400,
  FR: 600,
  FC: 800,
  LFE: 60,
  BL: 1000,
  BR: 1200,
  BC: 1400,
  SL: 1600,
  SR: 1800,
  FLC: 2000,
  FRC: 2200,
};

const tones = (layout) =>
  made(
    'tones.wav',
    `-f lavfi -i aevalsrc=${LAYOUTS[layout]
      .split(' ')
      .map((place) => `0.25*sin(2*PI*${TONES[place]}*t)`)
      .join('|')}:c=${layout}:s=48000:d=0.4`,
  );

/** The amplitude of a tone in a channel, from 0.15 s to 0.25 s. */
function amplitudeIn(samples, count, channel, frequency) {
  const { cos, sin, PI } = Math;
  let [real, imaginary] = [0, 0];
  for (let at = 7200; at < 12_000; at++) {
    const angle = (2 * PI * frequency * at) / 48_000;
    real += samples[at * count + channel] * cos(angle);
    imaginary += samples[at * count + channel] * sin(angle);
  }
  return Math.hypot(real, imaginary) / 2400;
}

/** For each place of a file, as ffmpeg names it, the places whose tones are heard there. */
function heardIn(path) {
  const [{ channels, channel_layout }] = streamsOf(path);
  const usual = { 1: 'mono', 2: 'stereo', 5: '5.0', 6: '5.1', 7: '6.1', 8: '7.1' }[channels]!;
  const samples = floats(ffmpeg(`-i ${path} -f f32le -`));
  const entries = (LAYOUTS[channel_layout] ?? LAYOUTS[usual]).split(' ').map((place, channel) => [
    place,
    Object.keys(TONES)
      .filter((from) => amplitudeIn(samples, channels, channel, TONES[from]) > 0.03)
      .join(' '),
  ]);
  return Object.fromEntries(entries.filter(([, heard]) => heard));
}

describe.each(Object.keys(LAYOUTS))('each channel of %s', (layout) => {
  const places = LAYOUTS[layout].split(' ');
  let input;
  beforeAll(() => (input = tones(layout)));

  test.each([
    ['aac', 'm4a'],
    ['opus', 'opus'],
    ['vorbis', 'ogg'],
    ['flac', 'flac'],
    ['flac', 'ogg'],
    ['pcm', 'wav'],
    ['pcm', 'mka'],
  ])('stays in its place as %s in .%s', async (codec, extension) => {
    const heard = heardIn(await transcoded(input, `out.${extension}`, { audio: { codec } }));
    const isExact = extension === 'wav' || extension === 'flac';
    const wanted = Object.fromEntries(places.map((place) => [place, place]));
    // A codec has one name for a single pair of surround channels.
    const isOnePair = !places.includes('BL') || !places.includes('SL');
    for (const [own, other] of isOnePair && !isExact
      ? ['BL SL', 'BR SR', 'SL BL', 'SR BR'].map((pair) => pair.split(' '))
      : [])
      if (places.includes(own) && heard[other] === own)
        [wanted[other], wanted[own]] = [own, undefined];
    // A channel that no layout of the codec has goes to the nearest position.
    if (codec === 'aac' && layout.startsWith('6'))
      Object.assign(wanted, { BC: undefined, BL: 'BC', BR: 'BC' });
    if (layout === '7.1(wide)' && !isExact)
      Object.assign(wanted, { FLC: undefined, FRC: undefined, FL: 'FL FLC', FR: 'FR FRC' });
    expect(heard).toEqual(wanted);
  });

  test('is heard on its own side in an MP3', async () => {
    const side = (other) => places.filter((place) => place !== 'LFE' && !other.test(place));
    const heard = heardIn(await transcoded(input, 'out.mp3'));
    const found = Object.values<string>(heard).map((all) => all.split(' ').sort());
    expect(found).toEqual(layout === 'mono' ? [['FC']] : [side(/R/).sort(), side(/L/).sort()]);
  });
});

test('a mix into stereo follows ITU-R BS.775, and one into more channels adds only silence', async () => {
  const read = async (layout, channels) =>
    floats(
      Buffer.concat(
        (await collect(readAudio(tones(layout), { channels }))).map(({ data }) => data),
      ),
    );
  const stereo = await read('5.1', 2);
  const left = ['FL', 'FC', 'BL', 'FR', 'LFE'].map(
    (place) => amplitudeIn(stereo, 2, 0, TONES[place]) * 4 * (1 + Math.SQRT2),
  );
  expect(left).toEqual(allNear([1, Math.SQRT1_2, Math.SQRT1_2, 0, 0], 0.001));
  const six = await read('stereo', 6);
  expect([0, 1, 2, 3, 4, 5].map((channel) => amplitudeIn(six, 6, channel, TONES.FL))).toEqual(
    allNear([0.25, 0, 0, 0, 0, 0], 0.001),
  );
  expect(amplitudeIn(await read('mono', 2), 2, 1, TONES.FC)).toEqual(near(0.25, 0.001));
});

test('a sound that changes its channels midway keeps each in its place', async () => {
  const parts = ['5.1', 'stereo'].map((layout) =>
    readFileSync(made('part.ac3', `-i ${tones(layout)}`)),
  );
  const output = await transcoded(saved('both.ac3', Buffer.concat(parts)), 'out.wav', {
    start: 0.45,
  });
  expect(heardIn(output)).toEqual({ FL: 'FL', FR: 'FR' });
});

test('twelve channels with no speaker positions stay as they are', async () => {
  const levels = Array.from({ length: 12 }, (_, at) => at / 16);
  const raw = saved('twelve.raw', Float32Array.from(Array(100).fill(levels).flat()));
  const input = made('twelve.mka', `-guess_layout_max 0 -f f32le -ac 12 -i ${raw} -c copy`);
  const [{ data }] = await collect(readAudio(input));
  expect([...floats(data).subarray(0, 12)]).toEqual(levels);
  expect(streamsOf(await transcoded(input, 'out.wav'))[0].channels).toBe(12);
  await expect(measureLoudness(input)).toFailWith('stream/format', /these 12 have none/);
});

describe('a gap', () => {
  const onsetOf = (samples) => samples.findIndex((value) => Math.abs(value) > 0.2) / 48_000;
  const read = async (input, options?) =>
    floats(Buffer.concat((await collect(readAudio(input, options))).map(({ data }) => data)));
  let input;
  beforeAll(() => {
    input = made(
      'gap.mka',
      '-f lavfi -i aevalsrc=gt(t\\,3)*0.5*sin(9000*t):d=4:s=48000 -af aselect=not(between(t\\,1\\,2)) -c:a pcm_s16le',
    );
  });

  test.each(['wav', 'mp3', 'flac', 'opus', 'm4a'])('keeps its time in .%s', async (extension) => {
    expect(
      onsetOf(floats(decoded(await transcoded(input, `out.${extension}`), 'audio').bytes)),
    ).toEqual(near(3, 0.003));
  });

  test('is silence to a reader, also in a range that begins or ends within it', async () => {
    expect(onsetOf(await read(input))).toEqual(near(3, 0.002));
    expect(onsetOf(await read(input, { start: 1.5 }))).toEqual(near(1.5, 0.002));
    expect((await read(input, { start: 0.5, stop: 1.5 })).length).toBe(48_000);
    expect(await read(input, { start: 1.25, stop: 1.75 })).toEqual(new Float32Array(24_000));
  });

  test('before a sound that begins after its picture is kept in a WAV', async () => {
    const late = made(
      'late.mkv',
      `-f lavfi -i color=s=16x16:d=2 -itsoffset 1 -f lavfi -i aevalsrc=0.5*sin(9000*t):d=1:s=48000 ${H264} -c:a pcm_s16le`,
    );
    expect(onsetOf(floats(decoded(await transcoded(late, 'out.wav'), 'audio').bytes))).toEqual(
      near(1, 0.002),
    );
  });
});

describe('loudness', () => {
  /** Syllables of a buzzing voice with pauses and hard consonants, whose peaks are 20 dB over its loudness. */
  const VOICE =
    '(0.03*(2*mod(t*(120+20*sin(3*t))\\,1)-1)+0.02*sin(4400*t))*pow(sin(11*t)\\,2)*lt(mod(t\\,2.3)\\,1.8)*(1.2+sin(0.9*t))+0.25*(random(0)-0.5)*lt(mod(t\\,0.7)\\,0.004)';
  /** Chords and a drum, far louder than any host wants. */
  const MUSIC =
    '0.15*(sin(1382*t)+sin(1741*t)+sin(2071*t))+0.45*sin(380*t)*exp(-14*mod(t\\,0.5))+0.2*(random(0)-0.5)*exp(-30*mod(t\\,0.25))';
  const inputs = {};
  beforeAll(() => {
    inputs['speech'] = made('speech.wav', `-f lavfi -i aevalsrc=${VOICE}:s=44100:d=6`);
    inputs['music'] = made(
      'music.flac',
      `-f lavfi -i aevalsrc=${MUSIC}|0.8*(${MUSIC}):s=48000:d=6`,
    );
  });

  test.each(['speech', 'music'])('of %s is measured as ffmpeg measures it', async (name) => {
    const { integrated, range, truePeak } = loudnessOf(inputs[name]);
    expect(await measureLoudness(inputs[name])).toEqual({
      integrated: near(integrated, 0.1),
      range: near(range, 0.2),
      truePeak: near(truePeak, 0.15),
    });
  });

  test('of a tone is what EBU Tech 3341 says, with a peak that lies between its samples', async () => {
    const tone = made(
      'tone.wav',
      '-f lavfi -i aevalsrc=0.0708*sin(2*PI*1000*t)*lt(t\\,2)+0.5*sin(2*PI*12000*t+PI/4)*clip(10*(t-2)\\,0\\,1)*clip(10*(3-t)\\,0\\,1):c=stereo:s=48000:d=3',
    );
    expect((await measureLoudness(tone, { stop: 2 })).integrated).toEqual(near(-23, 0.1));
    expect((await measureLoudness(tone, { start: 2 })).truePeak).toEqual(near(-6.02, 0.1));
  });

  test.each([
    ['speech', -16, 'out.wav', {}],
    ['speech', -16, 'out.mp3', { bitrate: 96_000 }],
    ['speech', -14, 'out.m4a', { channels: 2, bitrate: 64_000 }],
    ['speech', -19, 'out.opus', { bitrate: 24_000 }],
    ['speech', -40, 'out.flac', { rate: 16_000 }],
    ['music', -23, 'out.mp3', { channels: 1 }],
    ['music', -14, 'out.ogg', {}],
    ['music', -10, 'out.m4a', {}],
  ])('of %s becomes %i LUFS in %s with %j, under -1 dB', async (name, loudness, output, more) => {
    const { integrated, truePeak } = loudnessOf(
      await transcoded(inputs[name], output, { audio: { loudness, ...more } }),
    );
    expect(integrated).toEqual(near(loudness, 0.5));
    expect(truePeak).toBeLessThanOrEqual(-1);
  });

  test('uses a gain that was tried with the codec, since a small change can make its peaks jump', async () => {
    const plain = async ({ gain }) => ({ integrated: gain - 20, range: 0, truePeak: gain - 10 });
    const tried: unknown[] = [];
    const encoded = (level) => (tried.push(level), plain({ gain: level.gain - 0.5 }));
    const level = await findLevel(-16, plain, encoded);
    expect(level.gain).toEqual(near(4.5, 0.2));
    expect(tried.at(-1)).toEqual(level);
  });

  test('is set for each sound and for the range alone', async () => {
    const both = made(
      'both.mka',
      `-i ${inputs['speech']} -i ${inputs['music']} -map 0 -map 1 -c:a flac`,
    );
    const output = await transcoded(both, 'out.mka', {
      start: 3,
      audio: { codec: 'flac', loudness: -20 },
    });
    expect([0, 1].map((track) => loudnessOf(output, track).integrated)).toEqual(
      allNear([-20, -20], 0.3),
    );
  });

  test('is that of all of a broadcast whose channels change midway', async () => {
    const part = (layout, seconds, level) =>
      readFileSync(
        made(
          'part.ac3',
          `-f lavfi -i aevalsrc=${level}*sin(2*PI*1000*t):c=${layout}:s=48000:d=${seconds}`,
        ),
      );
    const input = saved('both.ac3', Buffer.concat([part('stereo', 3, 0.5), part('5.1', 1, 0.003)]));
    expect((await measureLoudness(input)).integrated).toEqual(near(-6.2, 0.3));
    const output = await transcoded(input, 'out.wav', { audio: { loudness: -23 } });
    expect(loudnessOf(output).integrated).toEqual(near(-23, 0.2));
  });

  test('moves no sample in time, though a limiter works on it', async () => {
    const spiky = made('spiky.wav', `${CHIRP(2)} -af aeval=val(0)*0.1+0.9*eq(n\\,70000)`);
    const samples = floats(
      decoded(await transcoded(spiky, 'out.wav', { audio: { loudness: -10 } }), 'audio').bytes,
    );
    expect([samples.length, lagOfChirp(samples, 0)]).toEqual([96_000, 0]);
  });

  test('leaves silence as it is, and refuses what cannot be reached', async () => {
    const silence = made('silence.wav', '-f lavfi -i anullsrc=d=1');
    expect(await measureLoudness(silence)).toEqual({
      integrated: -Infinity,
      range: 0,
      truePeak: -Infinity,
    });
    const output = await transcoded(silence, 'out.wav', { audio: { loudness: -16 } });
    const { bytes } = decoded(output, 'audio');
    expect(bytes.length).toBeGreaterThan(0);
    expect(bytes).toEqualBytes(Buffer.alloc(bytes.length));
    const clicks = made('clicks.wav', '-f lavfi -i aevalsrc=0.5*eq(mod(n\\,8000)\\,0):s=48000:d=2');
    await expect(transcoded(clicks, 'out.wav', { audio: { loudness: -10 } })).toFailWith(
      'stream/encode',
      /cannot be brought to -10 LUFS/,
    );
    await expect(
      transcoded(inputs['music'], 'out.wav', { stop: 0.2, audio: { loudness: -16 } }),
    ).toFailWith('stream/encode', /too short/);
    await expect(transcoded(clicks, 'out.wav', { audio: { loudness: 16 } })).rejects.toThrow(
      RangeError,
    );
  });
});
