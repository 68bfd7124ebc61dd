import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

import { Bin, discover, make } from 'gst-node';
import { quote } from 'gst-node/launch';

import { isPending, makeClip, nextMessage, open, sinkOf, tempFile, until } from '../../support';
import { made, probe, SECOND } from './support';

const CAMERA =
  'videotestsrc is-live=true ! video/x-raw,format=I420,width=64,height=48,framerate=50/1';

describe('query()', () => {
  test('latency', async () => {
    const pipeline = open(`${CAMERA} ! appsink name=out`);
    await pipeline.play();
    await sinkOf(pipeline).pull();
    const sink = sinkOf(pipeline).get('processing-deadline');
    expect(await pipeline.query('latency')).toMatchObject({ live: true, min: SECOND / 50n + sink });
  });

  test('seeking and buffering', async () => {
    const file = made('tone.wav', '-f lavfi -i sine=d=2');
    const pipeline = open(`filesrc location=${quote(file)} ! wavparse ! fakesink`);
    expect(await pipeline.query('seeking')).toBeNull();
    await pipeline.pause();
    expect(await pipeline.query('seeking')).toEqual({
      seekable: true,
      start: 0n,
      end: 2n * SECOND,
    });
    expect(await pipeline.query('buffering')).toMatchObject({
      busy: false,
      percent: 100,
      ranges: [{ start: 0, stop: 1 }],
    });
  });
});

describe('drain()', () => {
  async function recording(end) {
    const pipeline = open(`${CAMERA} ! tee name=t ! queue ! fakesink name=rest`);
    await pipeline.play();
    const branch = Bin.parse(`queue name=q ! ${end}`);
    const counts = { branch: 0, rest: 0 };
    branch
      .element('q')
      .pad('src')
      .observe(() => counts.branch++);
    pipeline
      .element('rest')
      .pad('sink')
      .observe(() => counts.rest++);
    pipeline.add(branch);
    await branch.syncState();
    pipeline.element('t').link(branch);
    await until(() => counts.branch >= 5);
    return { pipeline, branch, counts };
  }

  test('completes the file of a branch, while the rest plays on', async () => {
    const file = tempFile('out.mp4');
    const { pipeline, branch, counts } = await recording(
      `x264enc ! mp4mux ! filesink async=false location=${quote(file)}`,
    );
    await branch.drain();
    expect(Number(probe(file, '-show_streams').streams[0].nb_frames)).toBe(counts.branch);
    const { rest } = counts;
    await until(() => counts.rest > rest + 5);
    await branch.drain();
    await pipeline.remove(branch);
    await pipeline.finish();
  });

  test('ends one input of a mixer', async () => {
    const pipeline = open(
      `audiotestsrc name=a wave=square is-live=true ! audiomixer name=m ! audio/x-raw,format=S16LE ! appsink name=out
       audiotestsrc wave=silence is-live=true ! m.`,
    );
    await pipeline.play();
    const samples = sinkOf(pipeline).samples();
    const level = async () => (await samples.next()).value.data.readInt16LE(0);
    while ((await level()) === 0);
    await pipeline.element('a').drain();
    while ((await level()) !== 0);
    expect([await level(), pipeline.state]).toEqual([0, 'playing']);
  });

  test('rejects if the branch is stopped or removed first', async () => {
    await expect(make('queue').drain()).toFailWith('state', /not running/);
    const { pipeline, branch } = await recording('identity name=slow ! fakesink async=false');
    await branch.element('slow').pad('src').block();
    const draining = branch.drain();
    await sleep(20);
    expect(await isPending(draining)).toBe(true);
    await Promise.all([expect(draining).toFailWith('state', /removed/), pipeline.remove(branch)]);
  });
});

test('requestKeyFrame() makes the encoder produce a key frame', async () => {
  const pipeline = open(`${CAMERA} ! x264enc tune=zerolatency key-int-max=9999 ! appsink name=out`);
  await pipeline.play();
  const isKey = async () => !(await sinkOf(pipeline).pull())!.flags.includes('delta-unit');
  expect(await isKey()).toBe(true);
  expect(await isKey()).toBe(false);
  expect(await isKey()).toBe(false);
  expect(await sinkOf(pipeline).requestKeyFrame()).toBe(true);
  while (!(await isKey()));
  expect(await isKey()).toBe(false);
});

describe('setTags()', () => {
  test.each([
    ['replace', 'New'],
    ['keep', 'Old'],
  ])('with the mode %s writes the title %s', async (mode, title) => {
    const file = tempFile('out.flac');
    const pipeline = open(
      `audiotestsrc num-buffers=5 ! taginject tags="title=Old,artist=Kept" ! flacenc name=e ! filesink location=${quote(file)}`,
    );
    pipeline.element('e').setTags({ title: 'New' }, { mode });
    await pipeline.run();
    expect(probe(file, '-show_format').format.tags).toMatchObject({ TITLE: title, ARTIST: 'Kept' });
  });

  test.each(['lamemp3enc ! id3mux', 'flacenc', 'avenc_aac ! mp4mux'])(
    'writes image bytes as the cover art with %s',
    async (chain) => {
      const image = readFileSync(made('cover.jpg', '-f lavfi -i color=s=32x32 -frames:v 1'));
      const file = tempFile('out');
      const pipeline = open(
        `audiotestsrc num-buffers=50 ! audioconvert ! ${chain} ! filesink location=${quote(file)}`,
      );
      pipeline.setTags({ image });
      await pipeline.run();
      expect((await discover(file)).tags.image.data).toEqualBytes(image);
    },
  );

  test('refuses tags that would be lost', async () => {
    await expect(() => make('volume').setTags({ title: 'x' })).toFailWith('core/tag');
    expect(() => make('flacenc').setTags({ image: Buffer.from('no picture') })).toThrow(/picture/);
  });
});

test('loadPreset() sets properties', () => {
  const equalizer = make('equalizer-10bands');
  expect(equalizer.loadPreset('rock').get('band0')).toBeGreaterThan(0);
  expect(() => equalizer.loadPreset('rok')).toThrow(/Did you mean "rock"/);
  expect(() => make('volume').loadPreset('rock')).toThrow(RangeError);
});

test('an element that needs a context waits for the listener, and takes what it sets', async () => {
  const cookies: unknown[] = [];
  const server = createServer((request, response) => {
    cookies.push(request.headers.cookie);
    response.setHeader('Set-Cookie', 'a=b').end('data');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const fetcher = () =>
    open(`souphttpsrc location=http://127.0.0.1:${server.address().port}/ ! fakesink`);
  const [first, second, third] = [fetcher(), fetcher(), fetcher()];
  const [{ context }] = await Promise.all([nextMessage(first, 'have-context'), first.run()]);
  second.bus.on('need-context', async ({ source, fields }) => {
    await sleep(100);
    if (fields['context-type'] === context.name) source.setContext(context);
  });
  await second.run();
  await third.run();
  server.close().closeAllConnections();
  // The session that they share holds the cookie.
  expect([context.name, cookies]).toEqual(['gst.soup.session', [undefined, 'a=b', undefined]]);
});

test('a Matroska demuxer says whether it can seek', async () => {
  const pipeline = open(`filesrc location=${quote(makeClip())} ! matroskademux name=d ! fakesink`);
  await pipeline.pause();
  expect(await pipeline.element('d').query('seeking')).toMatchObject({ seekable: true });
});
