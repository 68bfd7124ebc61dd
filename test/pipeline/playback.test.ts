import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { pathToFileURL } from 'node:url';

import { discover, make, toSeconds } from 'gst-node';
import { quote } from 'gst-node/launch';

import {
  collect,
  exceptOnWindows,
  isPending,
  makeClip,
  nextMessage,
  open,
  reference,
  runScript,
  sinkOf,
  sourceOf,
  tempFile,
  track,
} from '../support';

const FRAMES = 'video/x-raw,width=32,height=32,framerate=10/1';
const seconds = (samples) => samples.map(({ pts }) => toSeconds(pts));

describe('states', () => {
  test('pause, play and stop, and again', async () => {
    const pipeline = open('audiotestsrc ! fakesink sync=true');
    const states = [pipeline.state];
    for (const method of ['pause', 'play', 'play', 'pause', 'stop', 'stop', 'play']) {
      await pipeline[method]();
      states.push(pipeline.state);
    }
    expect(states.join(' ')).toBe('null paused playing playing paused null null playing');
  });

  test('each run ends once, also if it plays before the thread that prerolled has moved on', async () => {
    expect(await runScript('many-ends', makeClip())).toEqual({
      status: 0,
      stdout: '200\n',
      stderr: '',
    });
  }, 120_000);

  test('calls that are not awaited take effect in order', async () => {
    const pipeline = open('audiotestsrc ! fakesink sync=true');
    const calls = [pipeline.play(), pipeline.stop(), pipeline.play(), pipeline.pause()];
    await expect(calls[0]).toFailWith('state', /was stopped/);
    await Promise.all(calls.slice(1));
    expect(pipeline.state).toBe('paused');
  });

  test('a live pipeline plays without waiting for data', async () => {
    const pipeline = open('udpsrc address=127.0.0.1 port=0 ! fakesink');
    await pipeline.play();
    expect(pipeline.state).toBe('playing');
  });

  test('a wait that would never end can be aborted', async () => {
    const pipeline = open('fakesrc ! fakesink  fakesink');
    const controller = new AbortController();
    const playing = pipeline.play({ signal: controller.signal });
    expect(await isPending(playing)).toBe(true);
    controller.abort('no');
    await expect(playing).rejects.toBe('no');
  });
});

describe('run', () => {
  test('reports progress up to 1', async () => {
    const wav = reference('audiotestsrc num-buffers=5 samplesperbuffer=4410 ! wavenc');
    const reports = [];
    await open(`filesrc location=${quote(wav)} ! wavparse ! fakesink sync=true`).run({
      onProgress: (progress) => reports.push(progress),
    });
    expect(reports.at(-1)).toEqual({ position: 500_000_000n, duration: 500_000_000n, fraction: 1 });
    const fractions = reports.map(({ fraction }) => fraction);
    expect(Math.min(...fractions.filter((fraction) => fraction > 0))).toBeLessThan(1);
  });

  test("an abort stops it, and rejects with the signal's reason", async () => {
    const pipeline = open('fakesrc ! fakesink');
    const controller = new AbortController();
    const running = pipeline.run({ signal: controller.signal });
    await pipeline.play();
    controller.abort('enough');
    await expect(running).rejects.toBe('enough');
    expect(pipeline.state).toBe('null');
    await expect(pipeline.run({ signal: controller.signal })).rejects.toBe('enough');
  });

  test('resolves for a pipeline that has ended already', async () => {
    const pipeline = open('fakesrc num-buffers=1 ! fakesink');
    await Promise.all([nextMessage(pipeline, 'eos'), pipeline.play()]);
    await pipeline.run();
    expect(pipeline.state).toBe('null');
  });

  test('refuses an option that it does not know', async () => {
    await expect(open('fakesink').run({ onprogress() {} })).rejects.toThrow(
      /one of signal, onProgress/,
    );
  });
});

describe('seek', () => {
  const movie = () => {
    const path = reference(`videotestsrc num-buffers=50 ! ${FRAMES} ! jpegenc ! qtmux`);
    return open(`filesrc location=${quote(path)} ! qtdemux ! appsink name=out sync=false`);
  };

  test('from a stop, gives the position, the duration and the frame', async () => {
    const pipeline = movie();
    expect([pipeline.position, pipeline.duration]).toEqual([null, null]);
    await pipeline.seek(2.5, { accurate: true });
    expect([pipeline.state, pipeline.position, pipeline.duration]).toEqual([
      'paused',
      2_500_000_000n,
      5_000_000_000n,
    ]);
    expect((await sinkOf(pipeline).pullPreroll()).pts).toBe(2_500_000_000n);
  });

  test('plays a range', async () => {
    const pipeline = movie();
    await pipeline.seek(1_000_000_000n, { stop: 1.3 });
    const [, samples] = await Promise.all([pipeline.run(), collect(sinkOf(pipeline))]);
    expect(seconds(samples)).toEqual([1, 1.1, 1.2]);
  });

  test('plays backwards', async () => {
    const pipeline = open(`videotestsrc ! ${FRAMES} ! appsink name=out sync=false`);
    await pipeline.seek(0.5, { rate: -1, stop: 0.3 });
    const [, samples] = await Promise.all([pipeline.run(), collect(sinkOf(pipeline))]);
    expect(seconds(samples).filter((time) => time < 0.5)).toEqual([0.4, 0.3]);
  });

  test('while playing, no sample from before the seek arrives after it', async () => {
    const pipeline = movie();
    await pipeline.play();
    for (const time of [3, 1, 4.5, 0, 2]) {
      await sinkOf(pipeline).pull();
      await pipeline.seek(time);
      expect(toSeconds((await sinkOf(pipeline).pull()).pts)).toBe(time);
    }
  });

  test('after the end of the stream, starts it again', async () => {
    const pipeline = movie();
    await Promise.all([pipeline.play(), collect(sinkOf(pipeline)), nextMessage(pipeline, 'eos')]);
    await pipeline.seek(4.8);
    const [, samples] = await Promise.all([pipeline.run(), collect(sinkOf(pipeline))]);
    expect(seconds(samples)).toEqual([4.8, 4.9]);
  });

  test('several seeks at once end at the position of the last', async () => {
    const pipeline = movie();
    await Promise.all([1, 2, 3, 4].map((time) => pipeline.seek(time)));
    expect(pipeline.position).toBe(4_000_000_000n);
  });

  test('is refused where it cannot be done', async () => {
    await expect(open('appsrc ! fakesink').seek(1)).toFailWith('core/seek');
    const pipeline = movie();
    await expect(pipeline.seek(1, { rate: 0 })).rejects.toThrow(RangeError);
    await expect(pipeline.seek(2, { stop: 1 })).rejects.toThrow(/a time after/);
    expect(pipeline.state).toBe('null');
  });
});

describe('finish', () => {
  const steps = {
    playing: async (pipeline) => pipeline.play(),
    'still starting': async (pipeline) => void pipeline.play(),
    running: async (pipeline) => void pipeline.run(),
    'paused from the start': async (pipeline) => pipeline.pause(),
    'paused after playing': async (pipeline) => pipeline.play().then(() => pipeline.pause()),
  };

  test.each(Object.keys(steps))('leaves a playable movie from a live source: %s', async (name) => {
    const path = tempFile('live.mov');
    const pipeline = open(`qtmux name=mux ! filesink location=${quote(path)}
      videotestsrc is-live=true ! ${FRAMES} ! jpegenc ! queue ! mux.
      audiotestsrc is-live=true ! audio/x-raw,format=S16LE ! queue ! mux.`);
    await steps[name](pipeline);
    await pipeline.finish();
    expect(pipeline.state).toBe('null');
    const { container, duration, streams } = await discover(path);
    expect([container, streams.length]).toEqual(['video/quicktime', 2]);
    expect(duration).toBeGreaterThan(0n);
  });

  test('ends an appsrc after what was pushed', async () => {
    const path = tempFile('pushed');
    const pipeline = open(
      `appsrc name=in ! identity sleep-time=1000 ! filesink location=${quote(path)}`,
    );
    await pipeline.play();
    for (const word of ['a', 'b', 'c']) void sourceOf(pipeline).push(Buffer.from(word));
    await pipeline.finish();
    expect(readFileSync(path, 'utf8')).toBe('abc');
  });

  test('does nothing to a stopped pipeline', async () => {
    const pipeline = open('fakesrc ! fakesink');
    await pipeline.finish();
    expect(pipeline.state).toBe('null');
  });

  test.each([
    ['an appsink is not read', 'fakesrc ! appsink'],
    [
      'a sink waits for the clock',
      'videotestsrc ! video/x-raw,framerate=1/100 ! fakesink sync=true',
    ],
  ])('stops at its deadline when %s', async (_, description) => {
    const pipeline = open(description);
    await pipeline.play();
    await expect(pipeline.finish({ timeoutMs: 100 })).toFailWith('timeout', /within 100 ms/);
    expect(pipeline.state).toBe('null');
  });
});

describe('failures', () => {
  test('a missing file', async () => {
    const path = tempFile('missing.wav');
    const error = await open(`filesrc name=file location=${quote(path)} ! fakesink`)
      .run()
      .catch((e) => e);
    expect(error).toMatchObject({ code: 'resource/not-found', element: 'file' });
    expect(error.message).toContain(path);
    expect(error.debug).toContain('gstfilesrc.c');
  });

  test("a truncated file, also when decodebin loses the demuxer's error", async () => {
    const whole = readFileSync(reference(`videotestsrc num-buffers=9 ! jpegenc ! qtmux`));
    const path = tempFile('cut.mov');
    writeFileSync(path, whole.subarray(0, whole.length / 2));
    // It takes a race, which many at once make likely.
    const runs = Array.from({ length: 30 }, () =>
      open(`filesrc location=${quote(path)} ! decodebin ! fakesink`).run(),
    );
    await Promise.all(runs.map((run) => expect(run).toFailWith('stream/demux')));
  });

  for (const count of [1, 500])
    exceptOnWindows('it needs /dev/full')(`a full disk, after ${count} buffers`, async () => {
      const pipeline = open(
        `audiotestsrc num-buffers=${count} ! wavenc ! filesink location=/dev/full`,
      );
      await expect(pipeline.run()).toFailWith('resource/no-space-left');
    });

  test('incompatible formats', async () => {
    const pipeline = open(
      'appsrc name=in caps=video/x-vp8 ! queue name=q ! wavenc name=wav ! fakesink',
    );
    await sourceOf(pipeline).push(Buffer.of(1));
    sourceOf(pipeline).end();
    await expect(pipeline.run()).toFailWith('stream/failed', /Not negotiated.*takes audio\/x-raw/);
  });

  test('an unlinked pad', async () => {
    await expect(open('fakesrc ! identity name=end').run()).toFailWith(
      'stream/failed',
      /Not linked.*end\.src/,
    );
  });

  test('a missing plugin', async () => {
    const pipeline = open('appsrc name=in caps=video/x-unheard-of ! decodebin ! fakesink');
    await sourceOf(pipeline).push(Buffer.of(1));
    await expect(pipeline.run()).toFailWith(
      'core/missing-plugin',
      /plugin is missing.*x-unheard-of/,
    );
  });

  test('one error rejects every pending run, pull, push and state change', async () => {
    const pipeline = open(`appsrc name=bad ! identity name=trap error-after=1 ! appsink name=out
      appsrc name=in max-bytes=1 ! fakesink name=held`);
    await pipeline.element('held').pad('sink').block();
    const pushes = [1, 2, 3].map(() => sourceOf(pipeline).push(Buffer.alloc(9)));
    const pending = [pipeline.run(), sinkOf(pipeline).pull(), Promise.all(pushes)];
    pending.push(
      sourceOf(pipeline, 'bad')
        .push(Buffer.of(1))
        .then(() => pipeline.finish()),
    );
    const errors = await Promise.all(pending.map((promise) => promise.catch((error) => error)));
    expect(errors[0]).toMatchObject({ code: 'core/failed', element: 'trap' });
    expect(new Set(errors).size).toBe(1);
    await expect(sinkOf(pipeline).pull()).rejects.toBe(errors[0]);
  });

  test('play() rejects, and works once the cause is gone', async () => {
    const pipeline = open(
      `filesrc name=file location=${quote(tempFile('none'))} ! decodebin ! fakesink`,
    );
    await expect(pipeline.play()).toFailWith('resource/not-found');
    pipeline.element('file').set('location', makeClip());
    await pipeline.pause();
    expect(pipeline.duration).toBeGreaterThan(0n);
  });

  test('a password in a URI stays out of the error', async () => {
    const server = createServer((_, response) => response.writeHead(404).end());
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const location = `http://me:hunter2@127.0.0.1:${server.address().port}/a`;
    const pipeline = open(`souphttpsrc proxy="" location=${location} ! fakesink`);
    const error = await pipeline.run().catch((error) => error);
    server.close();
    expect(error.code).toBe('resource/not-found');
    expect(`${error.stack}${error.debug}`).toMatch(/me:\*\*\*@/);
    expect(`${error.stack}${error.debug}`).not.toContain('hunter2');
  });
});

test('playbin plays into sinks of our own', async () => {
  const video = make('appsink', { sync: false });
  const player = track(
    make('playbin', { uri: pathToFileURL(makeClip()).href, 'video-sink': video }),
  );
  player.set('audio-sink', make('fakesink'));
  const [, frames] = await Promise.all([player.run(), collect(video)]);
  expect(frames).toHaveLength(20);
});
