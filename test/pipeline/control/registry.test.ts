import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';

import {
  factories,
  launch,
  liveObjects,
  make,
  onLog,
  scanPlugins,
  setRank,
  watchDevices,
  type LogEntry,
} from 'gst-node';
import { quote } from 'gst-node/launch';

import { exceptOnWindows, open, reportOf, runScriptWith, tempFile } from '../../support';
import { made } from './support';

const names = (filter) => factories(filter).map(({ name }) => name);

describe('factories()', () => {
  test('lists what gst-inspect-1.0 does, best first', () => {
    const listing = String(execFileSync('gst-inspect-1.0', ['--types', 'Muxer']));
    const expected = Array.from(listing.matchAll(/^\w+: {2}([\w-]+): /gm), ([, name]) => name);
    // A job in an earlier test of this process may have loaded our own plugin.
    const found = factories({ classes: 'Muxer' }).filter(
      ({ plugin }) => !plugin.startsWith('gst-node'),
    );
    expect(found.map(({ name }) => name).sort()).toEqual(expected.sort());
    expect(found.map(({ rank }) => rank)).toEqual(
      found.map(({ rank }) => rank).sort((a, b) => b - a),
    );
  });

  test('filters by caps and classes', () => {
    expect(factories({ classes: ['Decoder', 'Audio'], accepts: 'audio/x-vorbis' })[0]).toEqual({
      name: 'vorbisdec',
      classes: ['Codec', 'Decoder', 'Audio'],
      rank: 256,
      plugin: 'vorbis',
    });
    const encoders = names({ classes: 'Encoder/Video', produces: { name: 'video/x-vp8' } });
    expect(encoders).toContain('vp8enc');
    expect(encoders).not.toContain('vp9enc');
  });
});

test('setRank() changes what decodebin picks', async () => {
  const file = made('tone.flac', '-f lavfi -i sine=d=0.2');
  const decoderFor = async () => {
    const pipeline = open(`filesrc location=${quote(file)} ! decodebin name=d ! fakesink`);
    await pipeline.pause();
    return pipeline.element('d', 'decodebin').elements.map(({ factory }) => factory);
  };
  expect(await decoderFor()).toContain('flacdec');
  setRank('flacdec', 'none');
  try {
    expect(await decoderFor()).toContain('avdec_flac');
  } finally {
    setRank('flacdec', 256);
  }
  await expect(() => setRank('flacdeck', 0)).toFailWith('no-such-element', /flacdec/);
});

test('scanPlugins() adds the elements of a folder', async () => {
  const [, plugin] = /Filename\s+(.*)/.exec(String(execFileSync('gst-inspect-1.0', ['volume'])))!;
  const folder = tempFile('plugins');
  mkdirSync(folder);
  copyFileSync(plugin, join(folder, basename(plugin)));
  const bare = {
    // Not empty, which on Windows is the same as not set.
    GST_PLUGIN_SYSTEM_PATH_1_0: tempFile('none'),
    GST_PLUGIN_PATH_1_0: '',
    GST_REGISTRY_1_0: tempFile('registry'),
  };
  const { stdout, stderr } = await runScriptWith(bare, 'scan-plugins', folder);
  expect([stdout, stderr]).toEqual(['false volume 1\n', '']);
  await expect(scanPlugins(join(folder, 'none'))).toFailWith('resource/not-found');
});

describe('devices', () => {
  exceptOnWindows('it needs PulseAudio')('one that appears is reported, and records', async () => {
    const both = (type, name) => [
      `${type} Monitor of ${name}: Audio/Source`,
      `${type} ${name}: Audio/Sink`,
    ];
    expect(await reportOf('devices')).toEqual({
      listed: ['TestSpeaker: Audio/Sink'],
      details: ['audio/x-raw', 'TestSpeaker'],
      ofVideo: [],
      news: [
        ...both('added', 'TestSpeaker'),
        ...both('added', 'TestHeadset'),
        ...both('removed', 'TestHeadset'),
      ].sort(),
      recorded: { factory: 'mic', level: '0.5' },
    });
  });

  test('a watch ends with its signal', async () => {
    const before = liveObjects().listeners;
    const watch = watchDevices({ classes: 'No/Such', signal: AbortSignal.timeout(20) });
    await expect(watch.next()).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(liveObjects().listeners).toBeLessThanOrEqual(before);
  });
});

describe('onLog()', () => {
  test('gives each listener what its own threshold lets through', async () => {
    const [warnings, states]: LogEntry[][] = [[], []];
    const stops = [
      onLog('filesrc:warning', (entry) => warnings.push(entry)),
      onLog('GST_STATE*:4', (entry) => states.push(entry)),
    ];
    await expect(open('filesrc name=f location=/no/such ! fakesink').run()).toFailWith(
      'resource/not-found',
    );
    for (const stop of stops) stop();
    expect(warnings).toEqual([
      {
        level: 'warning',
        category: 'filesrc',
        object: 'f',
        message: expect.stringContaining('/no/such'),
      },
    ]);
    expect(new Set(states.map(({ category }) => category))).toEqual(new Set(['GST_STATES']));
  });

  test('drops and counts lines instead of blocking', () => {
    let count = 0;
    const observer = onLog('GST_REFCOUNTING:7', () => count++);
    for (let round = 0; round < 3000; round++) make('identity')[Symbol.dispose]();
    observer();
    expect(count).toBeGreaterThanOrEqual(16_384);
    expect(observer.dropped).toBeGreaterThan(0);
  });

  test.each(['', 'loud', 'a:b:3', 'a:12'])('refuses the threshold %p', (threshold) => {
    expect(() => onLog(threshold, () => {})).toThrow(RangeError);
  });
});

test('the hint for an element that an installed plugin lacks does not say to install the plugin', async () => {
  const hint = /gst-libav is installed, but [^.]* no such element[^.]*\. Did you mean "avenc_aac"/;
  await expect(() => make('avenc_aacc')).toFailWith('no-such-element', hint);
  await expect(() => launch('avenc_aacc')).toFailWith('no-such-element', hint);
});
