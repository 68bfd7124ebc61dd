import { Caps, make } from 'gst-node';
import * as controller from 'gst-node/controller';

import { bytesOf, nextMessage, open, runAndCollect, track } from '../support';
import { doublesOf, errorOf, gainPipeline, render } from './support';

const { automate, lfo } = controller;
const perBuffer = true;

const OUT = 'appsink name=out sync=false';
const PICTURES = 'video/x-raw,format=GRAY8,width=96,height=32,framerate=10/1';
const pictures = (count, rest, pattern = 'black') =>
  open(
    `videotestsrc name=src pattern=${pattern} num-buffers=${count} ! ${PICTURES} ! ${rest} ! ${OUT}`,
  );
const ONES = `audiotestsrc wave=square freq=0.0001 volume=1 samplesperbuffer=800 num-buffers=5
  ! audio/x-raw,format=F32LE,rate=8000,channels=1`;

describe('an element that does not follow its bindings', () => {
  test('audioamplify leaves passthrough at the buffer where the curve does', async () => {
    const pipeline = open(`${ONES} ! audioamplify name=e amplification=1 ! ${OUT}`);
    automate(pipeline.element('e'), 'amplification', [[0.1, 1], [0.3, 0.5]]); // prettier-ignore
    const samples = await runAndCollect(pipeline);
    expect(samples.map(({ data }) => data.readFloatLE(0))).toEqual([1, 1, 0.75, 0.5, 0.5]);
  });

  test("an audio mixer's pad has its value for each buffer, also for buffers as long as the mixer's own", async () => {
    const pipeline = open(
      `${ONES} ! audiomixer name=mix output-buffer-duration=100000000 ! ${OUT}`,
    );
    automate(pipeline.element('mix').pad('sink_0'), 'volume', [[0, 0], [0.4, 1]]); // prettier-ignore
    const samples = await runAndCollect(pipeline);
    expect(samples.map(({ data }) => data.readFloatLE(0))).toEqual([0, 0.25, 0.5, 0.75, 1]);
  });

  test('an echo makes room for the longest delay, or says that it cannot', async () => {
    const pipeline = open(`${ONES} ! audioecho name=e intensity=0.5 ! ${OUT}`);
    const delay = automate(pipeline.element('e'), 'delay', [[0, 250_000_000]]);
    await pipeline.pause();
    expect(() => delay.setAt(0.4, 300_000_000)).toThrow(/max-delay of 250000000 ns/);
    const sound = bytesOf(await runAndCollect(pipeline));
    expect([1999, 2000].map((at) => sound.readFloatLE(at * 4))).toEqual([1, 1.5]);
  });

  test('buffers with no timestamps get a warning', async () => {
    const pipeline = open('fakesrc num-buffers=2 ! identity name=v ! fakesink');
    automate(pipeline.element('v'), 'sleep-time', [[0, 1]], { perBuffer });
    const warning = nextMessage(pipeline, 'warning');
    await pipeline.run();
    expect((await warning).error.message).toMatch(/^v: Its automation has no effect.*no times/);
  });

  test.each([
    ['removed', (mute) => mute.remove()],
    ['disabled', (mute) => (mute.disabled = true)],
    ['yet to begin', () => {}],
  ])('mute is left to set() while its automation is %s', async (_, end) => {
    const { pipeline, volume } = gainPipeline(1);
    automate(volume, 'volume', [[0, 0.5]]);
    end(automate(volume, 'mute', [[9, false]]));
    volume.set('mute', true);
    expect(errorOf(await render(pipeline), () => 0)).toBe(0);
  });
});

describe('perBuffer', () => {
  test('steps through caps, which upstream takes up from the next buffer on', async () => {
    const pipeline = pictures(4, 'videoscale ! capsfilter name=size');
    const sizes = [[0, 'video/x-raw,width=48'], [0.2, new Caps('video/x-raw,width=24')]] as const; // prettier-ignore
    const caps = automate(pipeline.element('size'), 'caps', sizes, { perBuffer });
    const widths = (await runAndCollect(pipeline)).map(({ video }) => video.width);
    expect(widths).toEqual([48, 48, 48, 24]);
    expect(caps.keyframes[1][1].fields).toEqual({ width: 24 });
  });

  test("moves videocrop's edges", async () => {
    const pipeline = pictures(4, 'videocrop name=e');
    automate(pipeline.element('e'), 'left', [[0, 0], [0.3, 24]], { perBuffer }); // prettier-ignore
    expect((await runAndCollect(pipeline)).map(({ video }) => video.width)).toEqual([
      96, 88, 80, 72,
    ]);
  });

  test("steps a source's enum, on the exact frame", async () => {
    const pipeline = pictures(3, 'identity');
    automate(pipeline.element('src'), 'pattern', [[0, 'white'], [0.2, 'black']], { perBuffer }); // prettier-ignore
    const levels = (await runAndCollect(pipeline)).map(({ data }) => data[0]);
    expect(levels).toHaveLength(3);
    expect(levels[0]).toBeGreaterThan(128);
    expect(levels[1]).toBeGreaterThan(128);
    expect(levels[2]).toBeLessThanOrEqual(128);
  });

  test("changes an encoder's bitrate", async () => {
    const pipeline =
      open(`videotestsrc pattern=snow num-buffers=120 ! video/x-raw,format=I420,width=160,height=120
      ! vp8enc name=e end-usage=cbr deadline=1 buffer-size=300 buffer-optimal-size=200 buffer-initial-size=200 ! ${OUT}`);
    automate(pipeline.element('e'), 'target-bitrate', [[0, 4e6], [2, 1e6]], { perBuffer, mode: 'step' }); // prettier-ignore
    const frames = await runAndCollect(pipeline);
    const [early, late] = [30, 90].map((at) => bytesOf(frames.slice(at, at + 30)).length * 8);
    expect(early).toBeGreaterThan(3e6);
    expect(late).toBeLessThan(1.5e6);
  });

  test('shows captions in stream time, whatever the timestamps are', async () => {
    const show = async (text, change?) => {
      const overlay = `videoconvert ! video/x-raw,format=I420 ! textoverlay name=e auto-resize=false text="${text}"`;
      const pipeline = pictures(3, `identity single-segment=true ! ${overlay}`);
      change?.(pipeline.element('e'));
      return (await runAndCollect(pipeline)).map(({ data }) => data.toString('base64'));
    };
    let captions;
    const shown = await show('', (overlay) => {
      captions = automate(overlay, 'text', [[0.1, 'one']], { perBuffer }).setAt(0.2, 'twö');
    });
    const expected = await Promise.all(
      ['', 'one', 'twö'].map(async (text) => (await show(text))[0]),
    );
    expect([shown, new Set(shown).size]).toEqual([expected, 3]);
    expect([0, 0.15, 9].map((time) => captions.valueAt(time))).toEqual([null, 'one', 'twö']);
    expect(() => captions.sample(0, 1, 2)).toThrow(/no numbers/);
    expect(() => captions.rampTo('three', 1)).toThrow(/only jump/);
    expect(() => captions.setAt(1, 3)).toThrow(TypeError);
  });

  test('shows a caption that is not valid markup as plain text', async () => {
    const show = async (change) => {
      const pipeline = pictures(
        1,
        'videoconvert ! video/x-raw,format=I420 ! textoverlay name=e auto-resize=false',
      );
      change?.(pipeline.element('e'));
      return bytesOf(await runAndCollect(pipeline)).toString('base64');
    };
    expect(await show((e) => automate(e, 'text', [[0, '<i>a</i><3&']]))).toBe(
      await show((e) => e.set('text', '<i>a</i>&lt;3&amp;')),
    );
  });

  test("moves a source pad's offset, and has a mixer's value for the first frame after a seek", async () => {
    const sound = open(`${ONES} ! identity name=e ! ${OUT}`);
    automate(sound.element('e').pad('src'), 'offset', [[0.2, 1e9]], { perBuffer });
    expect((await runAndCollect(sound)).at(-1).runningTime).toBe(1_400_000_000n);
    const film = pictures(99, 'compositor name=e sink_0::alpha=0 ! video/x-raw,format=I420');
    automate(film.element('e'), 'background', [[0, 'black'], [3, 'white']], { perBuffer }); // prettier-ignore
    await film.seek(5);
    await film.play();
    expect((await film.element('out').pull()).data[0]).toBeGreaterThan(200);
  });

  test('takes an LFO, a colour and fractions', () => {
    const sleep = automate(make('identity'), 'sleep-time', lfo({ min: 0, max: 10 }), { perBuffer });
    expect([...sleep.sample(0, 0.25, 4)]).toEqual([5, 10, 5, 0]);
    const colour = automate(make('videotestsrc'), 'background-color', [[0, '#fe0000'], [2, '#0064c8']], { perBuffer }); // prettier-ignore
    expect(colour.valueAt(1)).toBe(0xff7f3264);
    const ratio = automate(make('aspectratiocrop'), 'aspect-ratio', [[0, '4/3'], [1, { num: 16, den: 9 }]], { perBuffer }); // prettier-ignore
    expect(ratio.valueAt(0)).toEqual({ num: 4, den: 3 });
    expect(ratio.toJSON().keyframes).toEqual([[0, '4/3'], [1, '16/9']]); // prettier-ignore
  });

  test.each([
    ['filesrc', 'location', /cannot change while it plays/],
    ['queue', 'current-level-time', /read-only/],
    ['queue', 'name', /keeps its name/],
    ['videotestsrc', 'num-buffers', /only as it starts/],
    ['vorbisenc', 'bitrate', /encoder reads it only as it starts/],
    ['playbin', 'volume', /audio-filter/],
    ['playbin', 'audio-sink', /objects/],
    ['audiowsinclimit', 'length', /low-latency=true/],
  ])('%s.%s is refused with the reason', async (factory, property, reason) => {
    const element = factory === 'playbin' ? track(make(factory)) : make(factory);
    await expect(() => automate(element, property, [], { perBuffer })).toFailWith(
      'could-not-set-property',
      reason,
    );
  });

  test('is suggested by the error for a property that is not controllable', async () => {
    await expect(() => automate(make('identity'), 'sleep-time')).toFailWith(
      'no-such-property',
      /perBuffer: true/,
    );
  });
});

test('a FIR filter cannot be set to drop its FFT while it plays', async () => {
  const pipeline = open(`${ONES} ! audiowsinclimit name=e cutoff=1000 ! ${OUT}`);
  await pipeline.pause();
  await expect(() => pipeline.element('e').set('length', 11)).toFailWith('state', /low-latency/);
});

describe('child paths', () => {
  test('a band that is taken out is left alone', async () => {
    const pipeline = open(`${ONES} ! equalizer-nbands name=e num-bands=3 ! ${OUT}`);
    automate(pipeline.element('e'), 'band2::gain', [[0, -12]]);
    pipeline.element('e').set('num-bands', 1);
    expect(bytesOf(await runAndCollect(pipeline)).readFloatLE(4000)).toBe(1);
  });

  test("reach a mixer's pad, in each function", async () => {
    const pipeline = open(
      `${ONES} ! audioconvert ! audio/x-raw,format=F64LE ! audiomixer name=mix ! ${OUT}`,
    );
    const mix = pipeline.element('mix');
    const fade = automate(mix, 'sink_0::volume', [[0, 0.25]]);
    expect([fade.target, fade.property]).toEqual([mix.pad('sink_0'), 'volume']);
    expect(errorOf(doublesOf(await runAndCollect(pipeline)), () => 0.25)).toBe(0);
    expect(controller.propertyModel(mix, 'sink_0::volume').value).toBe(0.25);
    expect(controller.getControlBinding(mix, 'sink_0::volume').target).toBe(fade.target);
    expect(controller.removeControlBinding(mix, 'sink_0::volume')).toBe(true);
    await expect(() => automate(mix, 'sink_1::volume')).toFailWith('no-such-property', /no child/);
  });

  test('reach a band of an equalizer that starts in passthrough', async () => {
    const equalize = async (settings, change?) => {
      const pipeline = open(
        `audiotestsrc wave=saw num-buffers=5 ! equalizer-nbands name=e num-bands=4 ${settings} ! ${OUT}`,
      );
      change?.(pipeline.element('e'));
      return bytesOf(await runAndCollect(pipeline));
    };
    const curved = await equalize('', (bands) => automate(bands, 'band2::gain', [[0, -12]]));
    expect(curved).toEqualBytes(await equalize('band2::gain=-12'));
    expect(curved).not.toEqualBytes(await equalize(''));
  });
});
