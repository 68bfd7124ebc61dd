import { pathToFileURL } from 'node:url';

import { Bin, make, Pipeline } from 'gst-node';
import { quote } from 'gst-node/launch';

import {
  collect,
  isPending,
  makeClip,
  open,
  reference,
  runAndCollect,
  sinkOf,
  sourceOf,
  track,
  until,
} from '../support';

const appsink = (name = 'out') => make('appsink', { name, sync: false });

function build(...elements) {
  return [track(new Pipeline().add(...elements)), ...elements];
}

describe('bins', () => {
  test('list their elements, and find them at any depth', async () => {
    const pipeline = open('fakesrc name=a ! ( name=b queue name=c ) ! fakesink name=d');
    expect(pipeline.elements.map(({ name }) => name).sort()).toEqual(['a', 'b', 'd']);
    expect(pipeline.element('c', 'queue')).toBe(pipeline.element('b').elements[0]);
    await expect(() => pipeline.element('c', 'tee')).toFailWith('no-such-element', /is a queue/);
    await expect(() => pipeline.element('zzz')).toFailWith('no-such-element', /It has: /);
  });

  test('take all the elements given, or none', () => {
    const [outer, inner] = [new Bin('outer'), new Bin('inner')];
    const named = () => make('queue', { name: 'q' });
    outer.add(inner);
    expect(() => inner.add(named(), named())).toThrow(/a name that is new to inner/);
    expect(() => inner.add(named(), outer)).toThrow(/does not contain inner/);
    expect(() => new Bin().add(inner)).toThrow(/in no bin yet/);
    expect(() => inner.add(track(new Pipeline()))).toThrow(/no pipeline/);
    expect(() => inner.add({})).toThrow(
      new TypeError('Expected an Element for element, got an object'),
    );
    expect(inner.elements).toEqual([]);
  });

  test('pass data through ghost pads', async () => {
    const half = make('volume', { volume: 0.5 });
    const bin = new Bin().add(half);
    bin.ghostPad('in', half.pad('sink'));
    bin.ghostPad('out', half.pad('src'));
    const tone = make('audiotestsrc', { wave: 'square', volume: 0.5, 'num-buffers': 1 });
    const [pipeline, , , sink] = build(tone, bin, appsink());
    tone.link(bin, { caps: 'audio/x-raw,format=F32LE' }).link(sink);
    expect((await runAndCollect(pipeline))[0].data.readFloatLE(0)).toBe(0.25);
    expect(() => bin.ghostPad('again', half.pad('src'))).toThrow(/an unlinked pad/);
  });

  test.each([
    ['volume', ['sink', 'src']],
    ['queue ! volume ! queue', ['sink', 'src']],
    ['audiotestsrc ! volume', ['src']],
    ['queue ! fakesink', ['sink']],
    ['uridecodebin ! audioconvert', ['src']],
  ])('Bin.parse(%p) has the pads %p', (description, names) => {
    expect(
      Bin.parse(description)
        .pads.map(({ name }) => name)
        .sort(),
    ).toEqual(names);
  });

  test('Bin.parse leaves alone the pad that a sometimes pad will feed', async () => {
    const file = make('filesrc', { location: reference('audiotestsrc num-buffers=3 ! wavenc') });
    const [pipeline, , bin, sink] = build(file, Bin.parse('decodebin ! audioconvert'), appsink());
    file.link(bin).link(sink);
    expect((await runAndCollect(pipeline))[0].audio.rate).toBe(44100);
  });
});

describe('links that cannot be made say why', () => {
  test('between elements', async () => {
    const [, audio, video, sink] = build(make('audiotestsrc'), make('videoflip'), make('fakesink'));
    await expect(() => audio.link(video)).toFailWith('link', /offers audio.*takes video/);
    await expect(() => sink.link(video)).toFailWith('link', /no free source pad/);
    await expect(() => audio.link(sink, { caps: 'video/x-raw' })).toFailWith(
      'link',
      /with the caps/,
    );
    await expect(() => audio.link(make('queue'))).toFailWith('link', /same pipeline/);
    await expect(audio.unlink(sink)).toFailWith('link', /is not linked/);
  });

  test('between pads', async () => {
    const [, a, b] = build(make('queue'), make('queue'));
    await expect(() => a.pad('sink').link(b.pad('src'))).toFailWith('link', /from a source pad/);
    expect(a.pad('src').link(b.pad('sink')).peer).toBe(a.pad('src'));
    await expect(() => a.pad('src').link(b.pad('sink'))).toFailWith('link', /linked already/);
    await expect(() => b.link(a)).toFailWith('link', /back into itself/);
    b.pad('sink').unlink();
    expect(a.pad('src').peer).toBeNull();
  });
});

describe('request pads', () => {
  test('are made from a template, and closed when released', async () => {
    const mixer = make('audiomixer');
    const pads = [mixer.requestPad('sink_%u'), mixer.requestPad('sink_7')];
    expect(pads.map(({ name }) => name)).toEqual(['sink_0', 'sink_7']);
    await expect(() => mixer.requestPad('sink_7')).toFailWith('core/pad');
    expect(() => mixer.requestPad('sink_x')).toThrow(/It has: sink_%u/);
    expect(() => mixer.pad('sink_3')).toThrow(/Use requestPad/);
    await expect(mixer.releasePad(mixer.pad('src'))).rejects.toThrow(/a request pad/);
    await mixer.releasePad(pads[1]);
    expect(mixer.pads.map(({ name }) => name)).toEqual(['src', 'sink_0']);
    await expect(() => pads[1].peer).toFailWith('closed');
  });

  test('that link() made are released by unlink(), which also removes the capsfilter', async () => {
    const [pipeline, tee, funnel] = build(make('tee'), make('funnel'));
    tee.link(funnel, { caps: 'a/b' });
    expect(pipeline.elements).toHaveLength(3);
    await tee.unlink(funnel);
    expect([pipeline.elements, tee.pads, funnel.pads].map((list) => list.length)).toEqual([
      2, 1, 1,
    ]);
  });

  test('are released, and the capsfilters removed, when a mixer is removed along with its inputs', async () => {
    const inputs = [make('audiotestsrc'), make('audiotestsrc')];
    const [pipeline, mixer] = build(make('audiomixer'), ...inputs);
    for (const input of inputs) input.link(mixer, { caps: 'audio/x-raw,rate=8000' });
    await pipeline.remove(...inputs, mixer);
    expect([pipeline.elements, mixer.pads.map(({ name }) => name)]).toEqual([[], ['src']]);
  });
});

describe('sometimes pads', () => {
  test('link() waits for them, picks by caps, and does so again on replay', async () => {
    const [pipeline, file, decoder, videoQueue, audioQueue, video, audio] = build(
      make('filesrc', { location: makeClip() }),
      ...['decodebin', 'queue', 'queue'].map((factory) => make(factory)),
      appsink('video'),
      appsink('audio'),
    );
    file.link(decoder).link(audioQueue, { caps: 'audio/x-raw' }).link(audio);
    decoder.link(videoQueue, { caps: 'video/x-raw' }).link(video);
    for (let round = 0; round < 3; round++) {
      const [frames, sounds] = await Promise.all([runAndCollect(pipeline, video), collect(audio)]);
      expect([frames.length, frames[0].video.width, sounds[0].audio.rate]).toEqual([20, 64, 8000]);
    }
  });

  test("a description's links are made again on replay", async () => {
    const pipeline = open(`filesrc location=${quote(makeClip())} ! matroskademux name=d
      d.audio_0 ! queue ! fakesink  d.video_0 ! queue ! appsink name=out sync=false`);
    for (let round = 0; round < 3; round++) {
      const samples = await runAndCollect(pipeline);
      expect([samples.length, samples[0].caps.name]).toEqual([20, 'video/x-vp8']);
    }
  });

  test.each(['uridecodebin3', 'decodebin3'])('%s plays again', async (factory) => {
    const source =
      factory === 'decodebin3'
        ? `filesrc location=${quote(makeClip())} ! decodebin3`
        : `uridecodebin3 uri=${quote(pathToFileURL(makeClip()).href)}`;
    const pipeline = open(`${source} name=d  d. ! audio/x-raw ! queue ! fakesink
      d. ! video/x-raw ! queue ! appsink name=out sync=false`);
    for (let round = 0; round < 3; round++) expect(await runAndCollect(pipeline)).toHaveLength(20);
  });

  test('the error for a stream that does not fit names its format', async () => {
    const pipeline = open(`filesrc location=${quote(makeClip())} ! matroskademux name=d
      d.video_0 ! h264parse ! fakesink`);
    await expect(pipeline.run()).toFailWith('link', /d.video_0 \(video\/x-vp8\)/);
  });

  test('a stream that never comes is an error, not a hang', async () => {
    const wav = reference('audiotestsrc num-buffers=3 ! wavenc');
    const parsed = open(`filesrc location=${quote(wav)} ! decodebin name=d
      d. ! queue ! audioconvert ! fakesink  d. ! videoflip name=flip ! fakesink`);
    await expect(parsed.run()).toFailWith('link', /d has no stream for flip. It has: .*audio/);

    const built = open(`filesrc location=${quote(wav)} ! decodebin name=d ! audioconvert ! fakesink
      videoflip name=flip ! fakesink`);
    built.element('d').link(built.element('flip'));
    await expect(built.run()).toFailWith('link', /d has no stream for flip/);
  });
});

test('a branch is added and removed while playing, and the main branch loses nothing', async () => {
  const pipeline = open('appsrc name=in ! tee name=t ! queue ! appsink name=out');
  const [source, tee] = [sourceOf(pipeline), pipeline.element('t')];
  const trunk = runAndCollect(pipeline);
  let sent = 0;
  for (let round = 0; round < 20; round++) {
    const branch = Bin.parse('queue ! appsink name=tap async=false');
    const tap = branch.element('tap', 'appsink');
    pipeline.add(branch);
    await branch.syncState();
    tee.link(branch);
    const marker = sent++;
    await source.push(Buffer.of(marker));
    while ((await tap.pull()).data[0] !== marker);
    await Promise.all([source.push(Buffer.of(sent++)), pipeline.remove(branch)]);
    expect((await collect(tap)).length).toBeLessThanOrEqual(1);
    expect(tee.pads).toHaveLength(2);
  }
  source.end();
  expect((await trunk).map(({ data }) => data[0])).toEqual([...Array(sent).keys()]);
});

describe('pads', () => {
  test('an observer sees each buffer until it is disposed of', async () => {
    const pipeline = open('audiotestsrc num-buffers=4 samplesperbuffer=441 ! fakesink name=out');
    const seen = [];
    const observer = pipeline
      .element('out')
      .pad('sink')
      .observe((sample) => seen.push(sample));
    await pipeline.run();
    observer[Symbol.dispose]();
    await pipeline.run();
    expect(seen.map(({ pts }) => pts / 10_000_000n)).toEqual([0n, 1n, 2n, 3n]);
    expect(seen[0].data).toHaveLength(441 * seen[0].audio.bytesPerFrame);
  });

  test('events are sent and observed', async () => {
    const pipeline = open('appsrc name=in ! fakesink name=out async=false');
    const events = [];
    pipeline
      .element('out')
      .pad('sink')
      .observeEvents((event) => events.push(event));
    const running = pipeline.run();
    await pipeline.play();
    const event = { type: 'custom-downstream', name: 'cue', fields: { n: 1 } } as const;
    expect(await sourceOf(pipeline).sendEvent(event)).toBe(true);
    await sourceOf(pipeline).push(Buffer.of(1));
    await sourceOf(pipeline).sendEvent('eos');
    await running;
    expect(events).toContainEqual(event);
    expect(events.at(-1).type).toBe('eos');
    await expect(sourceOf(pipeline).sendEvent('flush')).rejects.toThrow(/one of eos/);
  });

  test('a block holds data back until it is released', async () => {
    const pipeline = open('appsrc name=in ! identity name=gate ! appsink name=out');
    await pipeline.play();
    const hold = await pipeline.element('gate').pad('src').block();
    const pulling = sinkOf(pipeline).pull();
    let hasArrived = false;
    pipeline
      .element('gate')
      .pad('sink')
      .observeEvents(() => (hasArrived = true));
    await sourceOf(pipeline).push(Buffer.of(9));
    await until(() => hasArrived);
    expect(await isPending(pulling)).toBe(true);
    hold.release();
    hold.release();
    expect([...(await pulling).data]).toEqual([9]);
  });

  test('a blocked pipeline can be stopped', async () => {
    const pipeline = open('fakesrc name=source ! fakesink');
    await pipeline.play();
    await pipeline.element('source').pad('src').block();
    await pipeline.stop();
    expect(pipeline.state).toBe('null');
  });

  test('an offset shifts the stream', async () => {
    const pipeline = open(`audiotestsrc name=tone wave=square num-buffers=1 samplesperbuffer=100
      ! audio/x-raw,format=S16LE,rate=1000 ! audiomixer ! appsink name=out sync=false`);
    const pad = pipeline.element('tone').pad('src');
    pad.offset = 0.05;
    expect(pad.offset).toBe(50_000_000n);
    const data = Buffer.concat((await runAndCollect(pipeline)).map(({ data }) => data));
    expect(data.findIndex((byte) => byte !== 0) >> 1).toBe(50);
  });
});
