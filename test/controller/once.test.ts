// A live ramp happens once, and keyframes follow the stream.
import { addControlBinding, automate, ProxyControlBinding } from 'gst-node/controller';
import { quote } from 'gst-node/launch';

import { open, reference, sinkOf } from '../support';
import { doublesOf, errorOf, RATE, render, steepestOf } from './support';

let second;
beforeAll(() => {
  second = reference(
    `audiotestsrc wave=square freq=0.0001 volume=1 samplesperbuffer=100 num-buffers=80
     ! audio/x-raw,format=F64LE,rate=${RATE},channels=1 ! wavenc`,
    'ones.wav',
  );
});

const GAIN = 'volume name=v ! appsink name=out sync=false max-buffers=1';

function twoTracks(keyframes) {
  const track = `filesrc location=${quote(second)} ! wavparse ! list.`;
  const pipeline = open(`concat name=list ! ${GAIN} ${track} ${track}`);
  return { pipeline, fade: automate(pipeline.element('v'), 'volume', keyframes) };
}

function oneTrack() {
  const pipeline = open(`filesrc location=${quote(second)} ! wavparse ! ${GAIN}`);
  return { pipeline, fade: automate(pipeline.element('v'), 'volume', [[0, 1]]) };
}

/** The gains of the next `seconds`. `change` is called after the first buffer. */
async function listen(pipeline, seconds, change = () => {}) {
  await pipeline.play();
  const gains = doublesOf([await sinkOf(pipeline).pull()]);
  change();
  while (gains.length < seconds * RATE) gains.push(...doublesOf([await sinkOf(pipeline).pull()]));
  return gains;
}

test('keyframes are played again in the next track', async () => {
  const { pipeline } = twoTracks([[0, 0], [1, 1]]); // prettier-ignore
  expect(errorOf(await render(pipeline), (t) => t % 1)).toBeLessThan(1e-5);
});

test('a ramp is not, and nor is what it took over from', async () => {
  const { pipeline, fade } = twoTracks([[0, 1]]);
  const gains = await listen(pipeline, 2, () => fade.rampTo(0.25, 0.1));
  expect(errorOf(gains.slice(0.9 * RATE), () => 0.25)).toBeLessThan(1e-6);
});

test('a ramp goes on across the joins of a loop, for as long as it was to last', async () => {
  const { pipeline, fade } = oneTrack();
  await pipeline.seek(0, { loop: true });
  const gains = await listen(pipeline, 4, () => fade.rampTo(0, 2.5));
  const start = gains.findIndex((gain) => gain < 1) / RATE;
  expect(errorOf(gains, (t) => Math.min(1, Math.max(0, 1 - (t - start) / 2.5)))).toBeLessThan(1e-3);
  expect(steepestOf(gains)).toBeLessThan(1.1 / (2.5 * RATE));
});

test('keyframes that come after a ramp are played in each track', async () => {
  const { pipeline, fade } = twoTracks([[0, 1]]);
  const gains = await listen(pipeline, 2, () =>
    fade.rampTo(0.25, 0.01).setAt(0.9, 0.5).setAt(0.001, 0.25),
  );
  const at = (time) => gains[time * RATE];
  expect([0.85, 0.95, 1, 1.5, 1.95].map(at)).toEqual([0.25, 0.5, 0.25, 0.25, 0.5]);
});

test.each([
  ['a seek back', (pipeline) => pipeline.seek(0)],
  ['a stop', (pipeline) => pipeline.stop()],
])('after %s the value stays, and the next ramp starts from it', async (_, rewind) => {
  const { pipeline, fade } = oneTrack();
  await listen(pipeline, 0.9, () => fade.rampTo(0.25, 0.01));
  await rewind(pipeline);
  fade.rampTo(0.5, 0.1);
  const gains = await listen(pipeline, 1);
  expect([gains[0], Math.max(...gains), gains.at(-1)]).toEqual([0.25, 0.5, 0.5]);
});

test('an edit of the past leaves the present alone', async () => {
  const { pipeline, fade } = oneTrack();
  await listen(pipeline, 0.9, () => fade.rampTo(0.25, 0.01));
  expect(fade.setAt(0.001, 0.9).valueAt(0.95)).toBe(0.25);
});

test('a proxy further down, which asks for earlier times, takes no time back', async () => {
  const pipeline = open(
    `filesrc location=${quote(second)} ! wavparse ! volume name=first ! queue max-size-buffers=2 ! ${GAIN}`,
  );
  const [first, proxied] = [pipeline.element('first'), pipeline.element('v')];
  const fade = automate(first, 'volume').rampTo(0, 1);
  addControlBinding(proxied, new ProxyControlBinding(proxied, 'volume', first, 'volume'));
  expect(errorOf(await render(pipeline), (t) => (1 - t) ** 2)).toBeLessThan(1e-5);
  expect(fade.valueAt(0.5)).toBe(0.5);
});
