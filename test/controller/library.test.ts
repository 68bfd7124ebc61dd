import { liveObjects, make } from 'gst-node';
import * as gst from 'gst-node/controller';

import { POINTS } from './support';

const { InterpolationControlSource, LFOControlSource, TriggerControlSource } = gst;
const constant = (value) => new InterpolationControlSource().set(0, value);

describe('sources', () => {
  test.each([
    ['step', 1],
    ['linear', 0.6],
    ['cubic', 0.692934782609],
    ['cubic-monotonic', 0.6],
  ] as const)('%s interpolates as in C, also under automate()', (mode, expected) => {
    const source = new InterpolationControlSource({ mode }).setMany(POINTS);
    for (const curve of [source, gst.automate(make('volume'), 'volume', POINTS, { mode })]) {
      expect(curve.valueAt(2.5)).toBeCloseTo(expected, 11);
      expect(curve.valueAt(2_500_000_000n)).toBe(curve.valueAt(2.5));
      expect(curve.valueAt(0)).toBeNull();
      expect([...curve.sample(0, 2.5, 4)]).toEqual([
        NaN,
        curve.valueAt(2.5),
        expect.closeTo(0.8, 12),
        0.8,
      ]);
    }
  });

  test('points are set, listed, counted, unset and cleared', () => {
    const source = new InterpolationControlSource().set(2, 5).set(1, 4).set(2, 6);
    expect(source.points).toEqual([
      [1_000_000_000n, 4],
      [2_000_000_000n, 6],
    ]);
    expect(source.unset(1)).toBe(true);
    expect(source.unset(1)).toBe(false);
    expect(source.count).toBe(1);
    expect([source.clear().count, source.valueAt(3)]).toEqual([0, null]);
    expect(() => source.setMany([...POINTS, [6, NaN]])).toThrow(/value of points\[4\]/);
    expect(source.count).toBe(0);
  });

  test('a trigger has values within its tolerance, in arrays too', () => {
    const trigger = new TriggerControlSource({ tolerance: 0.2 }).set(1, 7).set(2, 8);
    expect([1.2, 1.3, 1.8].map((time) => trigger.valueAt(time))).toEqual([7, null, 8]);
    expect([...trigger.sample(0.9, 0.1, 5)]).toEqual([NaN, 7, 7, 7, NaN]);
  });

  test.each([
    ['sine', [0, 1, 0, -1]],
    ['square', [-1, -1, 1, 1]],
    ['saw', [1, 0.5, 0, -0.5]],
    ['reverse-saw', [-1, -0.5, 0, 0.5]],
    ['triangle', [0, 1, 0, -1]],
  ] as const)('an LFO makes a %s', (waveform, shape) => {
    const source = new LFOControlSource({ waveform, frequency: 2, amplitude: 0.25, offset: 0.5 });
    const expected = shape.map((value) => expect.closeTo(0.5 + value / 4, 9));
    expect([...source.sample(0, 0.125, 4)]).toEqual(expected);
    expect([...source.set({ timeShift: -1000.125 }).sample(0.375, 0.125, 4)]).toEqual(expected);
  });

  test('a time shift of years at a high frequency does not hang', () => {
    const source = new LFOControlSource({ waveform: 'saw', frequency: 1e8, timeShift: 9e9 });
    expect(source.valueAt(0)).toBe(1);
  });

  test('bad arguments are refused', () => {
    const source = constant(1);
    expect(() => source.valueAt(-1)).toThrow(RangeError);
    expect(() => source.sample(0, 1, 2 ** 40)).toThrow(/count/);
    expect(() => source.sample(9e9, 9e9, 9)).toThrow(/292 years/);
    expect(() => new LFOControlSource({ frequency: 0 })).toThrow(/frequency/);
    expect(() => new LFOControlSource({ amplitude: 2 })).toThrow(/from 0 to 1/);
    source[Symbol.dispose]();
    expect(() => source.valueAt(0)).toThrow(/closed/);
  });
});

describe('bindings', () => {
  test('direct maps 0..1 onto the range, or with absolute clamps to it', () => {
    const volume = make('volume');
    const bind = (value, absolute) =>
      new gst.DirectControlBinding(volume, 'volume', constant(value), { absolute });
    expect([bind(0.5, false), bind(0.5, true), bind(50, true)].map((b) => b.valueAt(0))).toEqual([
      5, 0.5, 10,
    ]);
    expect(bind(50, true).sync(0)).toBe(true);
    expect(volume.get('volume')).toBe(10);
    const longest = new gst.DirectControlBinding(make('audioecho'), 'delay', constant(1));
    expect(longest.valueAt(0)).toBeGreaterThan(2n ** 64n - 5000n);
  });

  test('ARGB packs its channels', () => {
    const source = make('videotestsrc');
    const binding = new gst.ARGBControlBinding(source, 'foreground-color', {
      r: constant(1),
      b: new InterpolationControlSource().set(1, 0.5),
    });
    expect([...binding.sample(0, 1, 2)]).toEqual([NaN, 0xffff007f]);
    expect(() => new gst.ARGBControlBinding(make('volume'), 'volume', {})).toThrow(/colour/);
  });

  test('a proxy syncs the other binding, and cannot loop or change type', () => {
    const [a, b] = [make('volume'), make('volume')];
    gst.addControlBinding(b, new gst.DirectControlBinding(b, 'volume', constant(0.3)));
    const proxy = new gst.ProxyControlBinding(a, 'volume', b, 'volume');
    gst.addControlBinding(a, proxy);
    expect(proxy.valueAt(0)).toBe(3);
    expect(gst.syncValues(a, 0)).toBe(true);
    expect(b.get('volume')).toBe(3);
    const back = new gst.ProxyControlBinding(b, 'volume', a, 'volume');
    expect(() => gst.addControlBinding(b, back)).toThrow(/back to itself/);
    expect(() => new gst.ProxyControlBinding(a, 'mute', b, 'volume')).toThrow(/gboolean/);
  });

  test('are added, found, disabled, synced and removed, on a pad too', () => {
    const pad = make('compositor').requestPad('sink_%u');
    expect(gst.controllableProperties(pad)).toEqual(expect.arrayContaining(['xpos', 'alpha']));
    const ramp = new InterpolationControlSource().set(0, 0).set(1, 1);
    const alpha = new gst.DirectControlBinding(pad, 'alpha', ramp);
    const xpos = new gst.DirectControlBinding(pad, 'xpos', constant(12), { absolute: true });
    expect(gst.suggestNextSync(pad)).toBeNull();
    for (const binding of [alpha, xpos]) gst.addControlBinding(pad, binding);
    const state = (time) => (gst.syncValues(pad, time), [pad.get('alpha'), pad.get('xpos')]);

    expect(gst.getControlBinding(pad, 'alpha')).toBe(alpha);
    expect(state(0.25)).toEqual([0.25, 12]);
    gst.setControlRate(pad, 0.5);
    expect([gst.getControlRate(pad), gst.suggestNextSync(pad)]).toEqual([
      500_000_000n,
      750_000_000n,
    ]);
    expect(gst.getValueArrays(pad, ['alpha', 'xpos'], 0, 0.5, 2)).toEqual({
      alpha: Float64Array.of(0, 0.5),
      xpos: Float64Array.of(12, 12),
    });

    gst.setControlBindingsDisabled(pad, true);
    pad.set('xpos', 3);
    expect(state(0.5)).toEqual([0.25, 3]);
    expect(gst.hasActiveControlBindings(pad)).toBe(false);
    xpos.disabled = false;
    expect(state(0.6)).toEqual([0.25, 12]);

    expect(gst.removeControlBinding(pad, xpos)).toBe(true);
    expect(gst.removeControlBinding(pad, 'xpos')).toBe(false);
    pad.set('xpos', 4);
    expect(state(0)).toEqual([0.25, 4]);
    expect(() => gst.addControlBinding(make('volume'), alpha)).toThrow(/made for/);
  });

  test('are freed when their target is disposed', () => {
    const before = liveObjects().objects;
    const source = make('videotestsrc');
    gst.automate(source, 'foreground-color', [[0, '#102030']]);
    expect(liveObjects().objects).toBeGreaterThan(before);
    source[Symbol.dispose]();
    expect(liveObjects().objects).toBeLessThanOrEqual(before);
  });
});
