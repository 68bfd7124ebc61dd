import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

import { Bin, Caps, catalog, launch, liveObjects, make } from 'gst-node';
import { standardCatalog } from 'gst-node/catalog';
import { check } from 'gst-node/launch';

import { reference, runAndCollect, tempFile, track } from '../support';

const open = (text, params) => track(launch(text, params));

describe('parameters', () => {
  test('make the same file as text does', async () => {
    const out = tempFile('my "song" ! 曲.wav');
    const text =
      'audiotestsrc num-buffers=$n wave=$wave ! audio/x-raw,rate=$rate ! wavenc ! filesink location=$out';
    await open(text, { n: 3, wave: 'saw', rate: 8000, out: pathToFileURL(out) }).run();
    const expected = reference(
      'audiotestsrc num-buffers=3 wave=saw ! audio/x-raw,rate=8000 ! wavenc',
    );
    expect(readFileSync(out)).toEqualBytes(readFileSync(expected));
  });

  test('take any value, even a value that cannot be written as text', async () => {
    const pipeline = open(
      `audiotestsrc num-buffers=1 wave=square volume=0.5 ! capsfilter caps=$caps
       ! ( queue max-size-time=$time ! audioconvert mix-matrix=$matrix ) ! audio/x-raw,channels=2 ! appsink name=out`,
      {
        caps: new Caps('audio/x-raw,format=F32LE,channels=1'),
        time: 2n ** 60n,
        matrix: [[1], [0.5]],
      },
    );
    expect((await runAndCollect(pipeline))[0].data.readFloatLE(4)).toBe(0.25);
    const sink = make('fakesink');
    const player = open('playbin audio-sink=$sink flags=$flags', { sink, flags: ['audio'] });
    expect([player.get('audio-sink'), player.get('flags')]).toEqual([sink, ['audio']]);
  });

  test('reach pads, and Bin.parse takes them too', () => {
    const bin = Bin.parse('videotestsrc ! compositor name=mix sink_0::alpha=$alpha', {
      alpha: 0.25,
    });
    expect(bin.element('mix').get('sink_0::alpha')).toBe(0.25);
  });

  test('never add an element', () => {
    const before = liveObjects().pipelines;
    expect(() => launch('playbin video-sink=$x', { x: 'fakesink' })).toThrow(
      /a GstElement for \$x/,
    );
    expect(() => launch('( s::sink=$x splitmuxsink name=s )', { x: 'fakesink' })).toThrow(
      /a GstElement/,
    );
    expect(liveObjects().pipelines).toBe(before);
  });

  test('are checked, and are plain text when there are none', () => {
    expect(() => launch('filesrc location=$in', {})).toThrow(/parameter \$in/);
    expect(() => launch('volume volume=$v', { v: 11 })).toThrow(
      'Expected a number from 0 to 10 for $v, got 11',
    );
    expect(open('filesrc location=$in').elements[0].get('location')).toBe('$in');
  });
});

describe('a failed launch', () => {
  const failure = (text, params) => {
    try {
      open(text, params);
    } catch (error) {
      return error;
    }
  };

  test('has the span, a drawing and the hint', () => {
    const error = failure('filesrc location=$in\n  ! volume volme=1', { in: 'a long path' });
    expect(error).toMatchObject({
      code: 'no-such-property',
      hint: 'Did you mean "volume"?',
      span: { line: 2, column: 12, length: 5 },
    });
    expect(error.message).toContain('2 |   ! volume volme=1\n  |            ^^^^^\nhint: Did');
  });

  test('points at a link that only GStreamer can refuse', () => {
    const { code, span } = failure('fakesrc ! a/b ! queue ! c/d ! fakesink ');
    expect([code, span.offset, span.length]).toEqual(['link', 22, 7]);
  });

  test.each([
    ['a. ! a.', 'no-such-element'],
    ['a. ! queue !', 'syntax'],
    ['nope a. ! a.', 'no-such-element'],
    ['queue nope=1 name=a a. ! a.', 'no-such-property'],
    ['a. ! nope.( b. ! c. )', 'no-such-element'],
    ['playbin video-sink="a. ! a."', 'could-not-set-property'],
    ['playbin video-sink="a. ! queue !"', 'could-not-set-property'],
  ])("refuses %p, which crashes GStreamer's parser", async (text, code) => {
    await expect(() => launch(text)).toFailWith(code);
    await expect(() => Bin.parse(text)).toFailWith(code);
  });

  test('is not reported for a valid description', () => {
    const pipeline = open('fakesrc name=a silent=true a. ! fakesink sync=true', undefined);
    expect(pipeline.elements.map(({ factory }) => factory)).toEqual(['fakesrc', 'fakesink']);
  });

  test('shows no password', () => {
    const { message } = failure('rtspsrc location=rtsp://me:hunter2@host user-pw=hunter2 nope=1');
    expect(message).toMatch(/^(?![^]*hunter2)[^]*nope/);
  });

  test('is stopped by the limits before GStreamer parses it', () => {
    expect(failure(`${'( '.repeat(65)}queue${' )'.repeat(65)}`).code).toBe('limit');
    expect(failure('queue ! '.repeat(140_000)).code).toBe('limit');
  });
});

describe('catalog', () => {
  const live = catalog();

  test('is JSON that describes properties, pads and signals', () => {
    expect(JSON.parse(JSON.stringify(live))).toEqual(live);
    const { audiotestsrc, compositor, splitmuxsink, queue } = live.elements;
    expect(audiotestsrc.properties.volume).toMatchObject({
      kind: 'double',
      access: 'rwa',
      min: '0',
      max: '1',
      default: '0.8',
    });
    expect(audiotestsrc.properties.wave.choices[2]).toMatchObject({ nick: 'saw', value: 2 });
    expect(queue.properties['max-size-time'].max).toBe('18446744073709551615');
    expect(compositor.pads['sink_%u']).toMatchObject({
      presence: 'request',
      properties: { alpha: { max: '1' } },
    });
    expect(splitmuxsink.signals['format-location']).toMatchObject({
      params: ['uint'],
      returns: 'string',
    });
    expect(check('volume volume=x', { catalog: live })).toHaveLength(1);
  });

  test('ships without the descriptive text of the plugins', () => {
    expect(live.elements.volume.properties.mute.description).toMatch(/mute/);
    expect(JSON.stringify(standardCatalog)).not.toMatch(/"description":"|Moving ball/);
    expect(standardCatalog.elements.volume.properties.mute).toEqual({
      ...live.elements.volume.properties.mute,
      description: undefined,
    });
  });
});
