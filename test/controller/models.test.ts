import { liveObjects, make } from 'gst-node';
import { combine, debounced, history, map, model, propertyModel, range } from 'gst-node/controller';

import { errorOf, gainPipeline, render } from './support';

function heard(source) {
  const values = [];
  return { values, stop: source.subscribe((value) => values.push(value)) };
}

test('listeners hear changes only, and never a half-updated value of a model derived along two paths', () => {
  const a = model(1);
  const { values, stop } = heard(combine([a, map(a, (n) => n * 10)], (x, y) => [x, y]));
  [2, 2, 3].forEach(a.set);
  stop();
  a.set(4);
  expect(values).toEqual([
    [2, 20],
    [3, 30],
  ]);
});

test('derived models subscribe only while someone listens', () => {
  const volume = make('volume');
  const before = liveObjects().listeners;
  const percent = debounced(
    map(history(propertyModel(volume, 'volume')), (gain) => gain * 100),
    5,
  );
  volume.set('volume', 2);
  expect([percent.value, liveObjects().listeners]).toEqual([200, before]);
  const [first, second] = [heard(percent), heard(percent)];
  first.stop();
  expect(liveObjects().listeners).toBe(before + 1);
  second.stop();
  expect(liveObjects().listeners).toBe(before);
});

test('a history goes back and forward, as far as its limit', () => {
  const text = history(model('a'), { limit: 2 });
  ['b', 'c', 'd'].forEach(text.set);
  expect(text.back()).toBe(true);
  expect(text.back()).toBe(true);
  expect(text.back()).toBe(false);
  expect(text.value).toBe('b');
  expect(text.forward()).toBe(true);
  expect(text.value).toBe('c');
  expect(text.canGoForward).toBe(true);
  text.set('e');
  expect(text.canGoForward).toBe(false);
  expect(text.canGoBack).toBe(true);
});

test('a debounced model gives the last value of a burst', () => {
  jest.useFakeTimers();
  const source = model(0);
  const calm = debounced(source, 100);
  const { values } = heard(calm);
  for (const value of [1, 2, 3]) {
    source.set(value);
    jest.advanceTimersByTime(99);
  }
  expect(calm.value).toBe(0);
  jest.advanceTimersByTime(1);
  jest.useRealTimers();
  expect(values).toEqual([3]);
});

test('a range steps, pages and clamps', () => {
  const level = range({ min: 0, max: 2, step: 0.1 });
  const { values } = heard(level);
  level.stepBy(3);
  level.pageBy(1);
  level.pageBy(1);
  level.set(-5);
  level.set(0.5);
  expect([values, level.fraction]).toEqual([[0.3, 1.3, 2, 0, 0.5], 0.25]);
  expect(() => level.set(NaN)).toThrow(RangeError);
  expect(() => range({ min: 1, max: 0 })).toThrow(/max/);
});

test('a property is a model both ways', () => {
  const source = make('audiotestsrc');
  const [wave, count] = [
    propertyModel(source, 'wave'),
    propertyModel(source, 'num-buffers', { max: 9 }),
  ];
  const { values } = heard(wave);
  wave.set('saw');
  source.set('wave', 'square');
  count.set(3.4);
  count.stepBy(1);
  expect([values, source.get('num-buffers'), count.min]).toEqual([['saw', 'square'], 4, -1]);
  const wide = propertyModel(source, 'timestamp-offset');
  wide.set(1e30);
  expect(source.get('timestamp-offset')).toBeGreaterThan(2n ** 62n);
});

test('a smoothed property glides', async () => {
  const { pipeline, volume } = gainPipeline(1);
  using gain = propertyModel(volume, 'volume', { smooth: 0.1 });
  gain.set(0);
  expect(gain.value).toBe(0);
  expect(errorOf(await render(pipeline), (t) => Math.exp(-t / 0.1))).toBeLessThan(1e-3);
});

test('a range reports only bounds that it enforces', () => {
  const fixed = range({ min: 0, max: 10 });
  expect(() => Object.assign(fixed, { max: 20 })).toThrow(/max of a range is fixed/);
  expect([fixed.max, propertyModel(make('volume'), 'volume', { max: 100 }).max]).toEqual([10, 10]);
});
