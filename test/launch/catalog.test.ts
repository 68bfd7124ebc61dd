// The shipped catalog: what it covers, and that all of it can be read.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { check, toGraph } from 'gst-node/launch';

import { ROOT } from '../support';
import { catalog, installed, libraryVerdict } from './support';

const found = (text: string, by = catalog) =>
  check(text, { catalog: by }).map(({ severity, code }) => `${severity} ${code}`);

test.each([
  'videotestsrc ! textoverlay text=a ! x264enc tune=zerolatency ! h264parse ! mpegtsmux ! srtsink',
  'filesrc ! h264parse ! avdec_h264 max-threads=2 ! glimagesink',
  'alsasrc ! audioamplify amplification=0.5 ! nicesink',
  'rtmp://host/live ! flvdemux ! ximagesink',
])('%p has no problem', (text) => {
  expect(found(text)).toEqual([]);
});

test.each([
  ['x264enc tune=zerolatancy', 'could-not-set-property'],
  ['textoverlay halignment=lfet', 'could-not-set-property'],
  ['h264parse config-intervall=1', 'no-such-property'],
  ['srtsink urri=a', 'no-such-property'],
  ['audiotestsrc ! x264enc', 'link'],
  ['audiotestsrc ! x265enc', 'link'],
  ['avdec_h246', 'no-such-element'],
  ['nvh246enc', 'no-such-element'],
])('the mistake in %p is an error', (text, code) => {
  expect(found(text)).toEqual([`error ${code}`]);
});

test.each([
  'unixfdsink socket-path=a',
  'webrtcbin reuse-source-pads=true',
  'osxaudiosink volume=1',
  'videotestsrc ! svtav1enc preset=8 ! fakesink',
  'videotestsrc ! nvh264enc preset=hq ! fakesink',
  'varenderD129h265lpenc',
])('%p, of another version or machine, is a warning', (text) => {
  expect(found(text)).toEqual(['warning version-dependent']);
  expect(found(text, { ...catalog, otherVersions: undefined })[0]).toMatch(/^error/);
});

test('the catalog survives being stored as JSON', () => {
  const stored = JSON.parse(JSON.stringify(catalog));
  expect(stored.elements.x264enc).toEqual(catalog.elements.x264enc);
  expect(found('unixfdsink', stored)).toEqual(['warning version-dependent']);
});

describe("a property's own minimum and maximum are accepted as values", () => {
  /** The bounds that are refused, or said to be out of range, as values of their own property. */
  function unreadIn(...versions) {
    const bounded = new Map();
    for (const { elements } of versions)
      for (const { properties = {}, pads = {} } of Object.values<never>(elements))
        for (const table of [properties, ...Object.values<never>(pads).map(ownProperties)])
          for (const { kind, min, max } of Object.values<never>(table))
            if (min !== undefined) bounded.set(`${kind} ${min} ${max}`, { kind, min, max });
    expect(bounded.size).toBeGreaterThan(100);
    return [...bounded.values()].filter((bounds) =>
      [bounds.min, bounds.max].some((value) => found(`e p=${value}`, having(bounds)).length > 0),
    );
  }
  const ownProperties = ({ properties = {} }) => properties;
  const having = (bounds) => ({
    ...catalog,
    otherVersions: undefined,
    elements: { e: { ...catalog.elements.queue, properties: { p: { ...bounds, access: 'rw' } } } },
  });

  test('in the shipped catalog', () => {
    expect(unreadIn(catalog, ...catalog.otherVersions)).toEqual([]);
  });

  test('in the catalog of the installed GStreamer', () => {
    expect(unreadIn(installed())).toEqual([]);
  });

  test('and a stored catalog that rounds the largest float up still takes values', () => {
    const stored = having({ kind: 'float', min: '-3.4028235e+38', max: '3.4028235e+38' });
    expect(found('e p=0.5', stored)).toEqual([]);
  });
});

// Commands that other people published. They are not ours to ship, so they stay outside the repository.
const REAL = join(ROOT, '..', 'shared', 'launch', 'real-pipelines.jsonl');

if (existsSync(REAL)) {
  test('no published command that builds here has an error', () => {
    // A machine may have further plugins, such as the RTSP server's.
    const plugins = new Set(
      [catalog, ...catalog.otherVersions].flatMap(({ elements }) =>
        Object.values(elements).map(({ plugin }) => plugin),
      ),
    );
    const isStandard = ({ factory }) =>
      !factory || plugins.has(installed().elements[factory]?.plugin);
    const building = readFileSync(REAL, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).description)
      .filter((text) => libraryVerdict(text) === 'ok' && toGraph(text).elements.every(isStandard));
    expect(building.length).toBeGreaterThan(100);
    expect(building.filter((text) => found(text).join().includes('error'))).toEqual([]);
  });
} else {
  test.todo('published commands: skipped, since ../shared/launch/real-pipelines.jsonl is absent');
}
