import { writeFileSync } from 'node:fs';

import { Caps, factories, launch, make } from 'gst-node';
import { quote } from 'gst-node/launch';

import { open, tempFile, track } from '../../support';
import { made, probe } from './support';

describe('caps that are copied field by field', () => {
  const copy = (caps: Caps) =>
    new Caps(caps.structures.map(({ fields, ...rest }) => ({ ...rest, fields: { ...fields } })));

  test.each([
    'video/x-raw,format={RGB,I420}',
    'audio/x-raw,channel-mask=(bitmask)0x3',
    'video/x-raw(memory:GLMemory),format=RGBA; video/x-raw(ANY)',
    'a/b,u=(uint)5,d=(double)2,f=(float)0.5,w=(guint64)7,r=(double)[1,2],l=(uint){1,2},a=<1,2>,n={<1,2>,<3>}',
    'a/b,codec_data=(buffer)0102,streamheader=(buffer)<01,02>',
  ])('stay %s', (text) => {
    expect(String(copy(new Caps(text)))).toBe(String(new Caps(text)));
  });

  test('are unchanged for every pad of every encoder and parser', () => {
    const all = ['Encoder', 'Parser'].flatMap((classes) => factories({ classes }));
    const changed = all.flatMap(({ name }) => {
      using element = make(name);
      return element.pads
        .map((pad) => pad.queryCaps())
        .filter((caps) => !caps.isAny && String(copy(caps)) !== String(caps));
    });
    expect(all.length).toBeGreaterThan(20);
    expect(changed.map(String)).toEqual([]);
  });

  test('can be read again and again, with buffers too', () => {
    const caps = new Caps(`a/b,small=(buffer)01,large=(buffer)${'02'.repeat(20_000)}`);
    const sizes = () => Object.values(caps.fields).map((sample) => sample.data.length);
    expect([sizes(), sizes(), caps.name]).toEqual([[1, 20_000], [1, 20_000], 'a/b']);
  });

  test('take a choice, a range or one value in place of another', () => {
    const { fields } = new Caps('video/x-raw,format=RGB,width=[1,9],height=4');
    Object.assign(fields, { format: ['RGB', 'I420'], width: 8, height: { min: 1, max: 2 } });
    const caps = new Caps({ name: 'video/x-raw', fields });
    expect(caps).toEqualCaps('video/x-raw,format={RGB,I420},width=8,height=[1,2]');
    expect(() => new Caps({ name: 'a/b', features: ['x),y=(1'] })).toThrow(RangeError);
  });
});

describe('the text that a description takes for a property', () => {
  test.each([
    ['videotestsrc', 'pattern', 'Random (television snow)', 'snow'],
    ['rawvideoparse', 'plane-strides', '<8,4,4>', [8, 4, 4]],
    ['audiofirfilter', 'kernel', '<0.5,1.0>', [0.5, 1]],
    ['audioconvert', 'mix-matrix', '<<(float)1.0,(float)0.5>>', [[1, 0.5]]],
    ['playbin', 'flags', '0x3', ['video', 'audio']],
    ['rawvideoparse', 'framerate', '30', { num: 30, den: 1 }],
  ])('works for %s %s', (factory, name, text, value) => {
    using made = make(factory, { [name]: text });
    using changed = make(factory).set(name, text);
    expect([made.get(name), changed.get(name)]).toEqual([value, value]);
  });

  test('gives an encoding profile, in make() and in a parameter', async () => {
    const [profile, file] = ['application/ogg:audio/x-vorbis', tempFile('out')];
    expect(make('encodebin', { profile }).pads.length).toBeGreaterThan(0);
    await track(
      launch(
        'audiotestsrc num-buffers=9 ! e.audio_0 encodebin name=e profile=$profile ! filesink location=$file',
        {
          profile,
          file,
        },
      ),
    ).run();
    expect(probe(file, '-show_streams').streams[0].codec_name).toBe('vorbis');
    expect(() => make('encodebin', { profile: '???' })).toThrow(TypeError);
  });

  test('gives an element, but never from a parameter', () => {
    using player = make('playbin', {
      'audio-sink': 'fakesink sync=true',
      'video-sink': 'videoconvert ! fakesink',
    });
    expect(player.get('audio-sink')!.get('sync')).toBe(true);
    expect(player.get('video-sink')!.pads.map(({ name }) => name)).toEqual(['sink']);
    expect(() => launch('playbin audio-sink=$sink', { sink: 'fakesink' })).toThrow(TypeError);
  });
});

test('a value that an element complains of changes nothing', async () => {
  const encoder = make('vorbisenc', { bitrate: 128_000 });
  await expect(() => encoder.set('bitrate', 128)).toFailWith('could-not-set-property');
  expect(encoder.get('bitrate')).toBe(128_000);
});

describe('errors name the real cause', () => {
  const holding = (text) => {
    const path = tempFile('in.mp4');
    writeFileSync(path, text);
    return path;
  };
  const PAGE = '<html><body>There is no such page on this server</body></html>';
  const ODD = 'videotestsrc num-buffers=2 ! video/x-raw,format=I420,width=65,height=49';

  test.each([
    [
      () =>
        `filesrc location=${quote(made('silent.webm', '-f lavfi -i color=d=0.2'))} ! decodebin caps=audio/x-raw expose-all-streams=false`,
      'link',
      /no stream that fits its caps. It has: video\/x-vp9/,
    ],
    [
      () => `filesrc location=${quote(holding(PAGE))} ! decodebin`,
      'stream/wrong-type',
      /text\/html, which is neither/,
    ],
    [
      () => `filesrc location=${quote(holding(''))} ! decodebin`,
      'stream/type-not-found',
      /is empty/,
    ],
    [
      () => `filesrc location=${quote(holding(PAGE))} ! audioconvert`,
      'stream/failed',
      /need a decodebin/,
    ],
    [() => `${ODD} ! x264enc`, 'stream/encode', /65×49.*even/],
    [() => 'uridecodebin uri=/a.mp4', 'resource/not-found', /pathToFileURL/],
  ])('%#', (chain, code, message) =>
    expect(open(`${chain()} ! fakesink`).run()).toFailWith(code, message),
  );
});
