import { Bin, catalog, launch, liveObjects, make } from 'gst-node';
import { BaseSink, BaseTransform, PushSrc, registerElement } from 'gst-node/base';
import { check } from 'gst-node/launch';

import { open, runAndCollect } from '../../support';
import { named, OUT } from './support';

const GRAY = 'videotestsrc num-buffers=4 pattern=white ! video/x-raw,format=GRAY8,width=8,height=2';

describe('registering', () => {
  class Knobs extends BaseTransform {
    static description = 'Has knobs';
    static caps = 'audio/x-raw';
    static properties = {
      level: { type: 'float', min: 0.1, max: 2, controllable: true },
      big: { type: 'uint64', default: 2n ** 63n },
      mode: { type: 'enum', choices: ['soft', 'hard'], default: 'hard' },
      label: { type: 'string' },
      on: { type: 'boolean', default: true },
    };
    constructor(public tag = 'by name') {
      super();
      this.set('label', 'first');
    }
  }
  registerElement('knobs', Knobs);

  test('gives an element for launch, make, Bin.parse and new, with checked properties', () => {
    const all = [
      open('knobs name=k label=x mode=soft').element('k'),
      make('knobs'),
      Bin.parse('( knobs name=k )').element('k'),
      new Knobs('by new'),
    ];
    for (const knobs of all) expect(knobs).toBeInstanceOf(Knobs);
    expect(all.map((k) => [k.factory, k.tag, k.get('label'), k.get('mode')])).toEqual([
      ['knobs', 'by name', 'x', 'soft'],
      ['knobs', 'by name', 'first', 'hard'],
      ['knobs', 'by name', 'first', 'hard'],
      ['knobs', 'by new', 'first', 'hard'],
    ]);
    expect(all[1].get('level')).toBe(Math.fround(0.1));
    expect(all[1].get('big')).toBe(2n ** 63n);
    expect(all[1].get('on')).toBe(true);
    expect(() => all[1].set('level', 3)).toThrow(RangeError);
  });

  test('adds the element to the catalog, so check() knows it', () => {
    const known = catalog();
    expect(known.elements.knobs).toMatchObject({
      plugin: 'gst-node',
      description: 'Has knobs',
      properties: { level: { access: 'rwa', max: '2' } },
    });
    expect(
      check('videotestsrc ! knobs mode=sof', { catalog: known }).map(({ code }) => code),
    ).toEqual(['could-not-set-property', 'link']);
  });

  test('a name again replaces the class, for new elements only', async () => {
    const filler = (byte, caps) =>
      class extends BaseTransform {
        static caps = caps;
        transformInPlace({ data }) {
          data.fill(byte);
        }
      };
    const pipelines = [
      [1, 'ANY'],
      [2, 'ANY'],
      [3, 'video/x-raw'],
    ].map(([byte, caps]) => {
      registerElement('filler', filler(byte, caps));
      return open(`${GRAY} ! filler ! ${OUT}`);
    });
    for (const [at, pipeline] of pipelines.entries())
      expect((await runAndCollect(pipeline))[0].data[0]).toBe(at + 1);
  });

  test('refuses an invalid name or class', async () => {
    const withProperties = (properties) =>
      class extends BaseSink {
        static properties = properties;
      };
    await expect(() => registerElement('queue', Knobs)).toFailWith('state', /already/);
    expect(() => registerElement('a b', Knobs)).toThrow(RangeError);
    expect(() => named(class {})).toThrow(/extends a base class/);
    expect(() => named(class extends PushSrc {})).toThrow(/needs a method create/);
    expect(() => named(withProperties({ sync: { type: 'boolean' } }))).toThrow(
      /has a property sync/,
    );
    expect(() => named(withProperties({ x: { type: 'int', min: 2, default: 1 } }))).toThrow(
      /x.default/,
    );
    expect(() => new (class extends BaseSink {})()).toThrow(/registerElement/);
    const withField = named(
      class extends BaseSink {
        render = () => {};
      },
    );
    await expect(() => make(withField)).toFailWith('core/failed', /not a field/);
  });

  test('a constructor that throws fails the launch, and leaks nothing', async () => {
    const cause = new Error('no');
    const name = named(
      class extends BaseSink {
        constructor() {
          super();
          throw cause;
        }
      },
    );
    const before = liveObjects();
    expect(() => launch(`fakesrc ! knobs ! ${name}`)).toThrow(expect.objectContaining({ cause }));
    expect(liveObjects().elements).toBeLessThanOrEqual(before.elements);
  });

  test('an element that GStreamer makes on its own thread says why it cannot run', async () => {
    const name = named(
      class extends BaseSink {
        static properties = { location: { type: 'string' } };
      },
    );
    const split = `splitmuxsink muxer-factory=matroskamux async-finalize=true sink-factory=${name} max-size-time=1`;
    await expect(open(`videotestsrc num-buffers=9 ! jpegenc ! ${split}`).run()).toFailWith(
      'core/thread',
      /only launch\(\)/,
    );
  });
});
