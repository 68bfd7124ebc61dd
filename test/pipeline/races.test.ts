// Calls at awkward moments: unawaited, from listeners, and into a stream that is held up.
import { readFile, writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

import { Bin, make } from 'gst-node';
import { quote } from 'gst-node/launch';

import { work } from '../scripts/work';
import {
  collect,
  ffmpeg,
  isPending,
  makeClip,
  open,
  reference,
  reportOf,
  runAndCollect,
  sinkOf,
  sourceOf,
  tempFile,
  until,
} from '../support';

const OUT = 'appsink name=out sync=false';
const gray = (width: number) => `video/x-raw,format=GRAY8,width=${width},height=1,framerate=1/1`;

describe('listeners', () => {
  test('removing a listener that the stream is waiting for lets the stream continue', async () => {
    const pipeline = open('fakesrc num-buffers=2000 ! identity name=gate ! fakesink');
    const listener = jest.fn();
    pipeline.element('gate').on('handoff', listener);
    const running = pipeline.run();
    await until(() => listener.mock.calls.length > 0);
    // Blocks the event loop, so that the next notification is still queued when the listener is removed.
    for (const end = Date.now() + 10; Date.now() < end;);
    pipeline.element('gate').off('handoff', listener);
    await running;
    expect(listener.mock.calls.length).toBeLessThan(2000);
  });

  test('finish() waits for a listener that has not yet returned its result', async () => {
    const pipeline = open(`videotestsrc is-live=true ! video/x-raw,width=32,height=32 ! jpegenc
      ! splitmuxsink name=split muxer=qtmux max-size-time=100000000`);
    const [base, opened] = [tempFile('part'), []];
    pipeline.bus.on(
      'element',
      ({ name, fields }) => name.endsWith('opened') && opened.push(fields.location),
    );
    await new Promise((resolve) => {
      pipeline.element('split').on('format-location', async (index) => {
        if (index === 1) resolve(pipeline.finish());
        await readFile(__filename);
        return `${base}${index}`;
      });
      void pipeline.play();
    });
    expect(opened.slice(0, 2)).toEqual([`${base}0`, `${base}1`]);
  });

  test('a listener can await a pause() that needs the buffer it is holding up', async () => {
    const pipeline = open('fakesrc ! identity name=gate ! fakesink');
    await new Promise((resolve) => {
      pipeline.element('gate').once('handoff', () => pipeline.pause().then(resolve));
      void pipeline.play();
    });
    expect(pipeline.state).toBe('paused');
  });
});

describe('stop() settles despite', () => {
  test('a live source that is blocked', async () => {
    const pipeline = open('audiotestsrc name=tone is-live=true ! fakesink');
    await pipeline.pause();
    await pipeline.element('tone').pad('src').block();
    await pipeline.play();
    await pipeline.stop();
    expect(pipeline.state).toBe('null');
  });

  test('a seek that is stuck', async () => {
    const pipeline = open('videotestsrc ! queue name=q ! fakesink name=out');
    await pipeline.pause();
    await pipeline.element('q').unlink(pipeline.element('out'));
    const seeking = pipeline.seek(1).catch((error) => error);
    await isPending(seeking);
    await Promise.all([pipeline.stop(), seeking]);
    expect(pipeline.state).toBe('null');
  });

  test('an element that refuses to stop', async () => {
    const wav = reference('audiotestsrc num-buffers=9 ! wavenc');
    const pipeline = open(
      `filesrc name=file location=${quote(wav)} ! wavparse name=parser ! fakesink  tee name=t`,
    );
    await pipeline.pause();
    await pipeline.element('file').unlink(pipeline.element('parser'));
    pipeline.element('t').link(pipeline.element('parser'));
    await pipeline.stop();
    expect(pipeline.element('file').set('location', 'other').get('location')).toBe('other');
  });
});

test('concurrent EOS events post one EOS', async () => {
  for (let round = 0; round < 50; round++) {
    const pipeline = open('audiotestsrc name=tone ! fakesink');
    const ends = jest.fn();
    pipeline.bus.on('eos', ends);
    await pipeline.play();
    const sent = [1, 2, 3, 4].map(() => pipeline.element('tone').sendEvent({ type: 'eos' }));
    for (const isHandled of await Promise.all(sent)) expect(isHandled).toBe(true);
    await until(() => ends.mock.calls.length > 0);
    await pipeline.close();
    expect(ends).toHaveBeenCalledTimes(1);
  }
});

test('play() and pause() can take turns quickly at a full appsink', async () => {
  const pipeline = open('fakesrc num-buffers=5 ! appsink name=out max-buffers=1 sync=false');
  for (let round = 0; round < 2000; round++) {
    await pipeline.play();
    await pipeline.pause();
  }
  expect(await runAndCollect(pipeline)).toHaveLength(5);
});

describe('changing the graph', () => {
  test.each(['requestPad', 'link'])(
    'a pad that %s() gets from a starting tee receives the format of the stream',
    async (call) => {
      for (let round = 0; round < 150; round++) {
        const pipeline = open('audiotestsrc ! tee name=t ! fakesink');
        const tee = pipeline.element('t');
        const ends = Array.from({ length: 12 }, () => make('identity'));
        const playing = pipeline.add(...ends).play();
        ends.forEach((end) => (call === 'link' ? tee.link(end) : tee.requestPad('src_%u')));
        await playing;
        await until(() => tee.pads.every(({ caps, streamId }) => caps && streamId));
        expect(tee.pads).toHaveLength(2 + ends.length);
        await pipeline.close();
      }
    },
  );

  test('syncState() can be called just as the pipeline starts or stops', async () => {
    for (let round = 0; round < 10; round++) {
      // The idle sinks make the first state change of the pipeline take longer.
      const pipeline = open(
        `${'fakesink async=false '.repeat(300)} appsink name=out max-buffers=1`,
      );
      const source = Bin.parse('audiotestsrc ! queue');
      pipeline.add(source);
      source.link(sinkOf(pipeline));
      const pausing = pipeline.pause();
      await Promise.all([sinkOf(pipeline).syncState(), source.syncState(), pausing]);
      expect((await sinkOf(pipeline).pullPreroll()).pts).toBe(0n);
      await pipeline.play();
      await Promise.all([pipeline.stop(), source.syncState()]);
      await pipeline.close();
    }
  });

  test('syncState() never stops a source ahead of its sink, nor starts it ahead', async () => {
    for (let round = 0; round < 300; round++) {
      const pipeline = open(`${'fakesink async=false '.repeat(3)} appsink name=out max-buffers=1`);
      const source = Bin.parse('audiotestsrc ! queue');
      pipeline.add(source);
      source.link(sinkOf(pipeline));
      await Promise.all([pipeline.pause(), source.syncState()]);
      expect((await sinkOf(pipeline).pullPreroll()).pts).toBe(0n);
      await pipeline.play();
      await Promise.all([pipeline.stop(), source.syncState()]);
      await pipeline.close();
    }
  });

  test('a tee that stops with a buffer in it does not send that buffer to a new pad', async () => {
    const pipeline = open(
      'audiotestsrc ! tee name=t ! queue ! fakesink  t. ! identity name=slow sleep-time=600000',
    );
    const [tee, slow] = [pipeline.element('t'), pipeline.element('slow')];
    await Promise.all([pipeline.play(), new Promise((resolve) => slow.on('handoff', resolve))]);
    await sleep(50);
    const stopped = Promise.all([pipeline.remove(slow), pipeline.stop()]);
    await sleep(100);
    // Such a pad has no events, and GStreamer would warn.
    try {
      tee.requestPad('src_%u');
    } catch (error) {
      expect(error.code).toBe('busy');
    }
    await stopped;
    const pad = tee.requestPad('src_%u');
    await pipeline.play();
    await until(() => pad.streamId);
  });

  test('a source that play() starts before it is linked, in the same turn, loses nothing', async () => {
    const pipeline = open('fakesrc ! fakesink sync=false');
    await pipeline.pause();
    const source = Bin.parse('audiotestsrc num-buffers=20 ! queue');
    const sink = make('appsink', { sync: false, async: false });
    const playing = pipeline.add(source, sink).play();
    work(100);
    source.link(sink);
    await playing;
    expect(await collect(sink)).toHaveLength(20);
  });

  test('a link that a playing tee cannot make leaves no extra pad on the tee', async () => {
    const pipeline = open('audiotestsrc ! tee name=t ! fakesink sync=true');
    const flip = make('videoflip');
    await pipeline.add(flip).play();
    await expect(() => pipeline.element('t').link(flip)).toFailWith('link');
    expect(pipeline.element('t').pads).toHaveLength(2);
  });

  test.each(['a', 'a b', 'b a'])(
    'removing %s as data rushes through fails nothing',
    async (names) => {
      for (let round = 0; round < 10; round++) {
        const pipeline = open(`audiotestsrc name=a ! identity name=b ! fakesink
        fakesrc num-buffers=3 sizetype=fixed ! ${OUT} max-buffers=1`);
        await pipeline.play();
        await pipeline.remove(...names.split(' ').map((name) => pipeline.element(name)));
        expect(await collect(sinkOf(pipeline))).toHaveLength(3);
        expect(pipeline.state).toBe('playing');
        await pipeline.close();
      }
    },
  );

  test('removing a decodebin and the source that it pulls from fails nothing', async () => {
    const wav = reference('audiotestsrc num-buffers=500 ! wavenc');
    for (let round = 0; round < 10; round++) {
      const pipeline = open(`filesrc name=a location=${quote(wav)} ! decodebin name=b ! fakesink
        fakesrc num-buffers=3 sizetype=fixed ! ${OUT} max-buffers=1`);
      await pipeline.play();
      await pipeline.remove(pipeline.element('a'), pipeline.element('b'));
      expect(await collect(sinkOf(pipeline))).toHaveLength(3);
      expect(pipeline.state).toBe('playing');
      await pipeline.close();
    }
  });

  test('a tee, its branch and the filter between them can be removed together', async () => {
    const pipeline = open('audiotestsrc name=a ! tee name=t  fakesink name=b');
    pipeline.element('t').link(pipeline.element('b'), { caps: 'audio/x-raw,rate=8000' });
    await pipeline.play();
    await pipeline.remove(...pipeline.elements);
    expect(pipeline.elements).toEqual([]);
  });

  test("a tee's other branch plays on when one is removed from its sink up", async () => {
    for (let round = 0; round < 10; round++) {
      const pipeline = open(`audiotestsrc ! tee name=t ! queue ! fakesink
        t. ! queue name=q ! audioconvert name=c ! fakesink name=k sync=true`);
      await pipeline.play();
      await pipeline.remove(...['k', 'c', 'q'].map((name) => pipeline.element(name)));
      // More than its queue can hold.
      const goal = pipeline.position + 10_000_000_000n;
      await until(() => pipeline.position > goal);
      expect(pipeline.state).toBe('playing');
      await pipeline.close();
    }
  });

  test('a tee that is removed ahead of its branch keeps its pad', async () => {
    const pipeline = open('tee name=t ! fakesink name=k');
    const tee = pipeline.element('t');
    await pipeline.remove(tee, pipeline.element('k'));
    expect(tee.pads.map(({ name }) => name)).toEqual(['sink', 'src_0']);
  });

  test('several elements behind the sink pad of a bin can be removed', async () => {
    const bin = Bin.parse('queue name=a ! identity name=b');
    await bin.remove(bin.element('b'), bin.element('a'));
    expect(bin.elements).toEqual([]);
  });

  test('a source can be removed while paused', async () => {
    const pipeline = open('videotestsrc name=source ! fakesink');
    await pipeline.pause();
    await pipeline.remove(pipeline.element('source'));
    expect(pipeline.elements).toHaveLength(1);
  });

  test('a link made straight after an unlink stays', async () => {
    const pipeline = open('appsrc ! tee name=t ! queue name=q ! fakesink');
    const [tee, queue] = [pipeline.element('t'), pipeline.element('q')];
    await pipeline.play();
    for (let round = 0; round < 50; round++) {
      await Promise.all([tee.unlink(queue), tee.link(queue)]);
      expect(queue.pad('sink').peer).not.toBeNull();
    }
  });

  test("remove() takes link()'s filter and request pad with it", async () => {
    const pipeline = open('audiomixer name=mix ! fakesink');
    const tone = make('audiotestsrc');
    pipeline.add(tone);
    tone.link(pipeline.element('mix'), { caps: 'audio/x-raw' });
    await pipeline.remove(tone);
    expect([pipeline.elements.length, pipeline.element('mix').pads.length]).toEqual([2, 1]);
  });

  test('a link from a sometimes pad can be undone between runs', async () => {
    const pipeline = open(
      `filesrc location=${quote(makeClip())} ! decodebin name=d  audiomixer name=mix ! fakesink`,
    );
    const [decoder, mixer] = [pipeline.element('d'), pipeline.element('mix')];
    decoder.link(mixer, { caps: 'audio/x-raw' });
    await pipeline.run();
    await decoder.unlink(mixer);
    expect([pipeline.elements.length, mixer.pads.length]).toEqual([4, 1]);
  });

  test("the ends of a description's link stay together until it is made", async () => {
    const pipeline = open(
      `filesrc location=${quote(makeClip())} ! decodebin name=d ! fakesink name=out`,
    );
    await expect(pipeline.remove(pipeline.element('out'))).toFailWith(
      'state',
      /waits for a pad of d/,
    );
    await expect(pipeline.element('d').remove(pipeline.element('typefind'))).toFailWith('state');
    await pipeline.run();
    await pipeline.remove(pipeline.element('out'));
    expect(pipeline.elements).toHaveLength(2);
  });
});

describe('data', () => {
  test('frames are measured by the filter as it is now', async () => {
    const pipeline = open(`appsrc name=in ! capsfilter name=filter caps=${gray(8)} ! ${OUT}`);
    const source = sourceOf(pipeline);
    await expect(source.push(Buffer.alloc(4))).rejects.toThrow(/frame of 8 bytes/);
    pipeline.element('filter').set('caps', gray(4));
    await pipeline.play();
    await source.push(Buffer.alloc(4));
    expect((await sinkOf(pipeline).pull()).video.width).toBe(4);
    pipeline.element('filter').set('caps', gray(12));
    await expect(source.push(Buffer.alloc(4))).rejects.toThrow(/frame of 12 bytes/);
  });

  test('samples pushed during a restart keep their own caps', async () => {
    const frame = async (width) =>
      (await runAndCollect(open(`videotestsrc num-buffers=1 ! ${gray(width)} ! ${OUT}`)))[0];
    const frames = [await frame(4), await frame(8)];
    const pipeline = open(`appsrc name=in ! ${OUT}`);
    await pipeline.play();
    void pipeline.stop();
    const all = runAndCollect(pipeline);
    await Promise.all(frames.map((frame) => sourceOf(pipeline).push(frame)));
    sourceOf(pipeline).end();
    expect((await all).map(({ video }) => video.width)).toEqual([4, 8]);
  });

  test('no sample is lost when the stream ends before the reader starts', async () => {
    const pipeline = open(`fakesrc num-buffers=100 ! ${OUT} wait-on-eos=false`);
    await pipeline.run();
    expect(await collect(sinkOf(pipeline))).toHaveLength(100);
  });

  test('pulls that overlap get their samples in order', async () => {
    const pipeline = open(`audiotestsrc num-buffers=9000 samplesperbuffer=1 ! ${OUT}`);
    await pipeline.play();
    const pulls = [];
    for (let i = 0; i < 9000; i++) {
      pulls.push(sinkOf(pipeline).pull());
      await pulls[i - 2];
    }
    const times = (await Promise.all(pulls)).map(({ pts }) => pts);
    expect(times.filter((time, i) => time < times[i - 1])).toEqual([]);
  });
});

test('the capsfilter of a link that fails is not started again by a change of state', async () => {
  const file = tempFile('sound.wav');
  await writeFile(file, ffmpeg('-f lavfi -i sine=d=0.1 -f wav -'));
  expect(await reportOf('failed-links', file)).toEqual(['link']);
}, 120_000);
