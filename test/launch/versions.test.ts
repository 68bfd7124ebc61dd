// What the installed GStreamer accepts is no error of check(), by its own catalog or by the shipped one.
import { check } from 'gst-node/launch';

import { isWindows } from '../support';
import { capsSoup, catalog, catalogOf122, holds, installed, libraryVerdict } from './support';

const found = (text: string, by) =>
  check(text, { catalog: by }).map(({ severity, code }) => `${severity} ${code}`);
const errorsBy = (text: string, by) =>
  check(text, { catalog: by })
    .filter(({ severity }) => severity === 'error')
    .map(({ message }) => `${text}: ${message}`);

const as = (gstreamer: string, more = {}) => ({ ...catalogOf122, gstreamer, ...more });

describe('what the installed version accepts', () => {
  test('among the elements, properties, choices and pads of the shipped plugins', () => {
    const plugins = new Set(Object.values(catalog.elements).map(({ plugin }) => plugin));
    const texts = Object.entries(installed().elements)
      .filter(([, { plugin }]) => plugins.has(plugin))
      .flatMap(([factory, { properties, pads }]) => [
        factory,
        ...Object.entries(properties).flatMap(([name, { choices, max, default: initial }]) =>
          [...(choices ?? []).flatMap(({ nick, value }) => [nick, value]), max, initial]
            .filter((value) => /^[\w./+-]+$/.test(`${value ?? ''}`))
            .map((value) => `${factory} ${name}=${value}`),
        ),
        ...Object.entries(pads).flatMap(([template, { direction, caps }]) => {
          const pad = template.replace(/%[uds]/g, '0');
          const last = /^[\w-]+\/[\w.-]+(?=,|$)/.exec(caps.split('; ').at(-1))?.[0];
          const link = last ? `! ${last} !` : '!';
          return direction === 'src'
            ? `${factory} .${pad} ${link} fakesink`
            : `fakesrc ${link} .${pad} ${factory}`;
        }),
      ]);
    expect(texts.length).toBeGreaterThan(2000);
    // These numbers are the C library's, and the shipped catalog has those of Linux.
    const isPortable = (text) => !isWindows || !/^filesink buffer-mode=\d/.test(text);
    const refused = texts
      .filter(isPortable)
      .filter((text) => errorsBy(text, catalog).length + errorsBy(text, installed()).length > 0);
    expect(refused.filter((text) => libraryVerdict(text) === 'ok')).toEqual([]);
  });

  test('among caps', () => {
    holds(
      capsSoup,
      (caps) => {
        const text = `fakesrc ! ${caps} ! fakesink`;
        if (libraryVerdict(text) !== 'ok') return;
        expect([installed(), catalog, undefined].flatMap((by) => errorsBy(text, by))).toEqual([]);
      },
      3000,
    );
  });

  test.each([
    'videotestsrc pattern=Ball',
    'videotestsrc pattern=checkers_1',
    'videotestsrc pattern="smpte 100% COLOR bars"',
    'appsrc format=gst_format_time',
    'appsrc format=TIME',
    'playbin flags=Audio+soft_volume',
    'queue ! a/b,s=(int/uniquelist){1,2} ! queue',
    'queue ! a/b,s=[inner,t=[1,2]],l={,1} ! queue',
    'capsfilter caps="a/b,s=(/uniquelist){1,2}"',
    'playbin video-sink="appsink max-bytes=1"',
  ])('such as %p', (text) => {
    expect(errorsBy(text, catalog)).toEqual([]);
    expect(errorsBy(text, installed()).length === 0).toBe(libraryVerdict(text) === 'ok');
  });
});

describe('with the shipped catalog', () => {
  test.each([
    ['appsink max-bytes=100', 24],
    ['fakevideodec', 24],
    ['videotestsrc ! video/x-raw,format=A444 ! fakesink', 24],
    ['queue ! a/b,w=(int/uniquelist){1} ! queue', 28],
  ])('%p is a warning that names a version', (text, minor) => {
    expect(check(text, { catalog })).toMatchObject([
      {
        severity: 'warning',
        code: 'version-dependent',
        hint: expect.stringContaining(`1.${minor}`),
      },
    ]);
    expect(found(text, catalogOf122)[0]).toMatch(/^error/);
  });

  test.each([
    ['appsink max-bytse=100', 'no-such-property'],
    ['queue max-bytes=100', 'no-such-property'],
    ['videotestsrc pattern=Bal', 'could-not-set-property'],
    ['fakevideodek', 'no-such-element'],
    ['videotestsrc ! video/x-raw,format=A445 ! fakesink', 'link'],
    ['queue ! a/b,format=[I420,NV12] ! queue', 'link'],
    ['( q::nope=1 queue name=q )', 'could-not-set-property'],
  ])('the typo in %p is an error', (text, code) => {
    expect(found(text, catalog)).toEqual([`error ${code}`]);
  });

  test('a typo beside something new is the only error', () => {
    expect(errorsBy('appsink max-bytes=1 snyc=true', catalog)).toEqual([
      expect.stringMatching(/property "snyc"$/),
    ]);
  });
});

describe('with the catalog of one installation', () => {
  test('the caps of a link are read as its version does', () => {
    const by = (caps) =>
      ['1.22.0', '1.24.0'].map((version) => found(`queue ! ${caps} ! queue`, as(version)));
    const [error, warning] = [['error link'], ['warning version-dependent']];
    expect(by('a/b,w=(int)\\ 1')).toEqual([error, warning]);
    expect(by('a/b,s="x\\"y"')).toEqual([warning, error]);
    expect(by('a/b,s="x\\\\y"')).toEqual([warning, warning]);
    expect(by('a/b,\\ s="x\\ y"')).toEqual([[], []]);
  });

  test('an enum in another case is as good as its GLib takes it', () => {
    const catalogs = [
      as('1.22.0'),
      as('1.26.0'),
      as('1.22.0', { ignoresCase: true }),
      as('1.26.0', { ignoresCase: false }),
    ];
    const refused = ['error could-not-set-property'];
    expect(catalogs.map((by) => found('videotestsrc pattern=Ball', by))).toEqual([
      refused,
      ['warning version-dependent'],
      [],
      refused,
    ]);
  });

  test.each(['( q::nope=1 queue name=q )', 'playbin video-sink="appsink nope=1"'])(
    '1.20 passes over the property in %p',
    (text) => {
      expect(found(text, as('1.20.0'))).toEqual(['warning ignored']);
    },
  );

  test('a stored one, with one hash for each long name, still knows it', () => {
    const stored = JSON.parse(JSON.stringify(catalogOf122).replace(/("alias":"\w+):\w+/g, '$1'));
    expect(found('videotestsrc pattern="Moving ball"', stored)).toEqual([]);
    expect(found('videotestsrc pattern="Moving bell"', stored)).toHaveLength(1);
  });
});

test('a property after a preset is a warning, since 1.20 lets it win', () => {
  const preset = '@preset=Profile\\ Realtime';
  expect(found(`vp8enc ${preset} deadline=5`, catalog)).toEqual(['warning version-dependent']);
  expect(found(`vp8enc deadline=5 ${preset} name=e`, catalog)).toEqual([]);
});
