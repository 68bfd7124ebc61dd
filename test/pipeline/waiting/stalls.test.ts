// A pipeline that makes no progress explains why. It reports a stall only if the cause is inside it.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { pathToFileURL } from 'node:url';

import { Bin, discover, make, toSeconds } from 'gst-node';
import { BaseTransform } from 'gst-node/base';

import { collect, ffmpeg, reference, sinkOf, sourceOf, tempFile, until } from '../../support';
import { concurrently, named, sleep, untilWaiting } from './support';

const TEE = 'videotestsrc num-buffers=100 ! video/x-raw,width=64,height=48 ! tee name=t';
const ENCODING = `${TEE} t. ! queue ! x264enc name=e ! mp4mux ! fakesink name=file  t. ! queue name=q ! fakesink`;
const RAW = 'audio/x-raw,format=F32LE,rate=48000,channels=2,layout=interleaved';

async function stallOf(pipeline) {
  pipeline.play().catch(() => {});
  while (!pipeline.diagnose().stall) await sleep(20);
  return pipeline.diagnose();
}

concurrently(
  'the stall warning names the queue, the sink and a fix, and that fix works',
  async (open) => {
    const pipeline = open(ENCODING);
    const warning = new Promise((resolve) => pipeline.bus.once('warning', resolve));
    pipeline.run().catch(() => {});
    const { source, error } = await warning;
    expect([source, error.code]).toEqual([pipeline, 'stalled']);
    expect(error.message).toMatch(
      /q is full \(30 buffers.*no data comes to file.*give e tune=zerolatency/,
    );
    const [, cure] = /Let q hold more, as with ([^.]*)/.exec(error.message);
    await open(ENCODING.replace('name=q', cure)).run();
    await open(ENCODING.replace('name=e', 'tune=zerolatency')).run();
  },
);

concurrently('with no listener, a stall is emitted as a process warning', async (open) => {
  const emitted = new Promise((resolve) => {
    const spy = jest.spyOn(process, 'emitWarning').mockImplementation((...args) => {
      spy.mockRestore();
      resolve(args);
    });
  });
  open(`${TEE} t. ! fakesink t. ! fakesink`)
    .play()
    .catch(() => {});
  expect(await emitted).toEqual([
    expect.stringMatching(/stood still for 5 s.*Put a queue at the start of each branch of t/),
    { type: 'GstWarning', code: 'stalled' },
  ]);
});

describe('diagnose()', () => {
  concurrently('shows the cycle of waiting elements, and the levels of queues', async (open) => {
    const { elements, queues } = await stallOf(open(ENCODING));
    const waits = Object.fromEntries(
      elements.map(({ name, waitsFor, on }) => [name, [waitsFor, ...on]]),
    );
    expect([waits.t, waits.q[0], waits[waits.q[1]], waits.e[0]]).toEqual([
      ['downstream', 'q'],
      'downstream',
      ['preroll', 'file'],
      'upstream',
    ]);
    expect(queues.find(({ name }) => name === 'q')).toMatchObject({
      buffers: 30,
      seconds: 1,
      isFull: true,
    });
  });

  for (const [title, description, explanation] of [
    ['an only sink that is not linked', 'fakesink name=lonely', /Nothing is linked to lonely.sink/],
    [
      'an encoder ahead of splitmuxsink',
      `${TEE} t. ! queue ! x264enc ! splitmuxsink name=s sink=fakesink muxer=qtmux t. ! queue name=q ! fakesink`,
      /q is full.*no data comes to s\b/,
    ],
    [
      'a closed valve',
      `${TEE} t. ! queue ! fakesink t. ! valve drop=true ! fakesink`,
      /async=false/,
    ],
    [
      'a muxer that waits for one input',
      `${TEE} t. ! queue ! x264enc ! m.video_0 t. ! queue name=q ! jpegenc ! m.video_1 matroskamux name=m ! fakesink async=false`,
      /q is full.*m\.video_0/,
    ],
  ]) {
    concurrently(`explains ${title}`, async (open) => {
      expect((await stallOf(open(description))).stall).toMatch(explanation);
    });
  }

  concurrently('names a valve only if it is closed, with a fix that works', async (open) => {
    const description = `${TEE} t. ! queue ! fakesink t. ! queue ! valve name=v drop=true ! fakesink`;
    const [, cure] = /Open v, or set (drop-mode=[\w-]+)/.exec(
      (await stallOf(open(description))).stall,
    );
    await open(description.replace('name=v', cure)).run();
    const { stall } = await stallOf(open(ENCODING.replace('x264enc', 'valve ! x264enc')));
    expect(stall).not.toMatch(/valve/);
  });

  concurrently('does not blame an encoder that has no latency', async (open) => {
    const { stall } = await stallOf(
      open(`${TEE} t. ! queue ! x264enc tune=zerolatency ! m.video_0
        t. ! queue ! x264enc name=slow ! m.video_1 matroskamux name=m ! fakesink t. ! queue ! fakesink`),
    );
    expect(stall).toMatch(/An encoder such as slow takes.* Or give slow tune=zerolatency/);
  });

  concurrently('shows nothing waiting in a pipeline that is stopped', async (open) => {
    const { stall, elements } = open(ENCODING).diagnose();
    expect([stall, ...new Set(elements.map(({ waitsFor }) => waitsFor))]).toEqual([
      null,
      'nothing',
    ]);
  });
});

describe('a sink that can get no more data until the others play', () => {
  const SHOWN = `${TEE} ! queue max-size-buffers=3 ! appsink name=shown sync=false max-buffers=1`;
  const timesIn = async (pipeline, name) =>
    (await collect(pipeline.element(name))).map(({ pts }) => Math.round(toSeconds(pts) * 30));
  const frames = (first) => Array.from({ length: 100 - first }, (_, at) => first + at);

  concurrently('holds up neither a pause nor the play after it', async (open) => {
    const pipeline = open(`${TEE} ! queue max-size-buffers=3 ! fakesink sync=true
      t. ! queue ! appsink name=ahead sync=false max-buffers=0`);
    await pipeline.play();
    const times = timesIn(pipeline, 'ahead');
    for (let round = 0; round < 3; round++) {
      await untilWaiting(pipeline, 'ahead', 'upstream');
      await pipeline.pause();
      expect([pipeline.state, pipeline.diagnose().stall]).toEqual(['paused', null]);
      await pipeline.play();
    }
    expect(await times).toEqual(frames(0));
  });

  concurrently('holds up no pause if the other sink is a full appsink', async (open) => {
    const pipeline = open(`${SHOWN} t. ! queue ! fakesink name=ahead`);
    await pipeline.play();
    await untilWaiting(pipeline, 'shown', 'reader');
    await untilWaiting(pipeline, 'ahead', 'upstream');
    await pipeline.pause();
    await pipeline.play();
    expect(await timesIn(pipeline, 'shown')).toEqual(frames(0));
  });

  concurrently('plays with them if its branch was added in a pause', async (open) => {
    const pipeline = open(SHOWN);
    await pipeline.pause();
    await until(() => pipeline.diagnose().queues[0].isFull);
    await untilWaiting(pipeline, 't', 'downstream');
    const branch = Bin.parse('queue ! appsink name=late sync=false');
    pipeline.add(branch);
    await branch.syncState();
    pipeline.element('t').link(branch);
    await pipeline.play();
    const [shown, late] = await Promise.all(['shown', 'late'].map((n) => timesIn(pipeline, n)));
    expect([shown, late]).toEqual([frames(0), frames(late[0])]);
    // The sink and the queue held four frames, and the tee one more.
    expect(late[0]).toBeLessThanOrEqual(5);
  });

  concurrently('plays with them if it was started while play() waited', async (open) => {
    const pipeline = open(`${TEE} ! queue max-size-buffers=3 ! fakesink name=shown sync=true`);
    const addSink = async (name) => {
      const [queue, sink] = [make('queue'), make('appsink', { name, sync: false })];
      pipeline.add(queue, sink);
      queue.link(sink);
      await sink.syncState();
      await queue.syncState();
      pipeline.element('t').link(queue);
    };
    await pipeline.pause();
    await until(() => pipeline.diagnose().queues[0].isFull);
    await addSink('a');
    const playing = pipeline.play();
    await sleep(50);
    await Promise.all([addSink('b'), playing]);
    const streams = await Promise.all(['a', 'b'].map((name) => timesIn(pipeline, name)));
    expect(streams).toEqual(streams.map(([first]) => frames(first)));
  });

  /** A pipeline that has paused although its appsink `out` cannot preroll, since the valve `v` is closed. */
  async function pausedWithValve(open) {
    const pipeline = open(`videotestsrc ! video/x-raw,width=16,height=16 ! tee name=t
      t. ! queue max-size-buffers=1 ! fakesink sync=true
      t. ! queue leaky=downstream ! valve name=v ! appsink name=out sync=false max-buffers=0`);
    await pipeline.play();
    pipeline.element('v').set('drop', true);
    await untilWaiting(pipeline, 'out', 'upstream');
    await pipeline.pause();
    return pipeline;
  }

  concurrently('holds up no play after a step either', async (open) => {
    const pipeline = await pausedWithValve(open);
    await pipeline.step();
    await pipeline.play();
    expect(pipeline.state).toBe('playing');
  });

  concurrently('holds up no stop if it fills up just as the pipeline resumes', async (open) => {
    const pipeline = await pausedWithValve(open);
    const sink = sinkOf(pipeline).set({ 'max-buffers': 1, 'emit-signals': true });
    sink.on('new-preroll', () => sleep(20));
    pipeline.element('v').set('drop', false);
    await pipeline.play();
    await untilWaiting(pipeline, 'out', 'reader');
    await pipeline.stop();
    expect(pipeline.state).toBe('null');
  });
});

concurrently('finish() times out, and says why, if a pause interrupts it', async (open) => {
  const pipeline = open('audiotestsrc is-live=true ! queue ! fakesink sync=true');
  await pipeline.play();
  const finished = pipeline.finish({ timeoutMs: 500 });
  await Promise.all([expect(finished).toFailWith('timeout', /paused meanwhile/), pipeline.pause()]);
});

describe('diagnose() reports no stall, but stallTimeoutMs still fails the run, during a wait for', () => {
  const slow = named(
    class extends BaseTransform {
      transformInPlace() {
        return sleep(60_000, undefined, { ref: false, signal: this.signal });
      }
    },
  );
  const withServer = (work) => async (open) => {
    const server = createServer(() => {}).listen(0, '127.0.0.1');
    await once(server, 'listening');
    await work((text) => open(text.replace('PORT', server.address().port)));
    server.closeAllConnections();
    server.close();
  };

  for (const [title, description, reason, prepare] of [
    ['a reader', 'fakesrc ! queue ! appsink name=x', /the appsink x waits to be read/],
    ['a writer', 'appsrc name=x ! queue ! fakesink', /the appsrc x waits for a push/],
    [
      'a method',
      `${TEE} t. ! queue ! fakesink t. ! queue ! ${slow} name=x ! fakesink`,
      /x waits for one of your/,
    ],
    ['a blocked pad', 'fakesrc name=x ! fakesink', /is blocked/, (x) => x.pad('src').block()],
    [
      'the clock',
      'videotestsrc ! video/x-raw,framerate=1/100 ! queue ! fakesink name=x sync=true',
      /x is at work, or waits for the clock/,
    ],
    ['a live source', 'udpsrc name=x address=127.0.0.1 port=0 ! queue ! fakesink', /x is at work/],
    [
      'a server',
      'souphttpsrc name=x proxy="" location=http://127.0.0.1:PORT ! decodebin ! fakesink',
      /x is at work/,
    ],
    ['a camera', 'rtspsrc name=x location=rtsp://127.0.0.1:PORT ! fakesink', /x is at work/],
  ]) {
    concurrently(
      title,
      withServer(async (open) => {
        const pipeline = open(description);
        await prepare?.(pipeline.element('x'));
        const stalls = [];
        const timer = setInterval(() => stalls.push(pipeline.diagnose().stall), 50);
        const running = pipeline.run({ stallTimeoutMs: 1000 }).finally(() => clearInterval(timer));
        await expect(running).toFailWith('stalled', reason);
        expect([...new Set(stalls)]).toEqual([null]);
      }),
    );
  }
});

concurrently('stallTimeoutMs counts neither slow progress nor a pause', async (open) => {
  const pipeline = open(
    'videotestsrc num-buffers=8 ! video/x-raw,framerate=4/1 ! fakesink sync=true',
  );
  const running = pipeline.run({ stallTimeoutMs: 1000 });
  await pipeline.pause();
  await sleep(1500);
  await Promise.all([pipeline.play(), running]);
  expect(pipeline.state).toBe('null');
  await expect(pipeline.run({ stallTimeoutMs: 0 })).rejects.toThrow(/for stallTimeoutMs, got 0/);
});

concurrently('stallTimeoutMs does not count time spent draining an appsink', async (open) => {
  const pipeline = open('audiotestsrc num-buffers=60 ! appsink name=out sync=false');
  const running = pipeline.run({ stallTimeoutMs: 1000 });
  let count = 0;
  for await (const sample of sinkOf(pipeline)) count += await sleep(50, sample.data.length / 2048);
  await running;
  expect(count).toBe(60);
});

describe('a stream that never comes is a link error', () => {
  const silent = () =>
    reference('videotestsrc num-buffers=10 ! video/x-raw,width=64,height=48 ! vp8enc ! webmmux');
  const SOURCES = {
    decodebin3: 'filesrc location=$file ! decodebin3 name=d',
    uridecodebin3: 'uridecodebin3 uri=$uri name=d',
    parsebin: 'filesrc location=$file ! parsebin name=d',
  };
  for (const [name, source] of Object.entries(SOURCES)) {
    const [video, audio] =
      name === 'parsebin' ? ['vp8dec', 'vorbisdec'] : ['videoconvert', 'audioconvert'];
    const build = (open, rest) => {
      const file = silent();
      return open(`${source} ${rest}`, { file, uri: pathToFileURL(file).href });
    };
    concurrently(`of ${name}, in a description`, async (open) => {
      const pipeline = build(open, `d. ! ${video} ! fakesink d. ! ${audio} name=a ! fakesink`);
      await expect(pipeline.run()).toFailWith('link', /d has no stream for a\b/);
    });
    concurrently(`of ${name}, as the only one that link() asked for`, async (open) => {
      const pipeline = build(open, `${audio} name=a ! fakesink`);
      pipeline.element('d').link(pipeline.element('a'));
      await expect(pipeline.run()).toFailWith('link', /d has no stream for a\b/);
    });
  }
});

describe('several appsrcs', () => {
  const film = (open, file) =>
    open(
      `mp4mux name=mux ! filesink location=$file
       appsrc name=picture caps=video/x-raw,format=I420,width=160,height=120,framerate=25/1 ! x264enc ! queue ! mux.
       appsrc name=sound caps=${RAW} ! audioconvert ! opusenc ! queue ! mux.`,
      { file },
    );

  concurrently('can be fed by one loop', async (open) => {
    const file = tempFile('film.mp4');
    const pipeline = film(open, file);
    await pipeline.play();
    for (let frame = 0; frame < 250; frame++) {
      await sourceOf(pipeline, 'picture').push(Buffer.alloc(160 * 120 * 1.5, frame));
      await sourceOf(pipeline, 'sound').push(new Float32Array(1920 * 2));
    }
    await pipeline.finish();
    expect(toSeconds((await discover(file)).duration)).toBeCloseTo(10, 1);
    expect(ffmpeg(`-i ${file} -an -f rawvideo -`)).toHaveLength(250 * 160 * 120 * 1.5);
  });

  concurrently('can be fed one after the other', async (open) => {
    const file = tempFile('film.mp4');
    const pipeline = film(open, file);
    await pipeline.play();
    for (let frame = 0; frame < 250; frame++)
      await sourceOf(pipeline, 'picture').push(Buffer.alloc(160 * 120 * 1.5, frame));
    await sourceOf(pipeline, 'sound').push(new Float32Array(10 * 48000 * 2));
    await pipeline.finish();
    expect(toSeconds((await discover(file)).duration)).toBeCloseTo(10, 1);
  });

  concurrently('stop at the hard limit, and name the appsrc that lacks data', async (open) => {
    const pipeline = film(open, tempFile('film.mp4'));
    await pipeline.play();
    const sound = sourceOf(pipeline, 'sound');
    const second = new Float32Array(48000 * 2);
    const pushing = async () => {
      for (;;) await sound.push(second);
    };
    await expect(pushing()).toFailWith('limit', /sound has reached .* 256 MB.*data from picture/);
    expect(Math.round(Number(sound.get('current-level-bytes')) / 2 ** 20)).toBe(256);
  });

  concurrently('keep their own limit when the reader is slow', async (open) => {
    const pipeline = open(`appsrc name=in max-bytes=100 ! appsink name=out max-buffers=1 async=false
      appsrc name=idle ! fakesink async=false`);
    await pipeline.play();
    const source = sourceOf(pipeline);
    const pushing = (async () => {
      for (let count = 0; count < 50; count++) await source.push(Buffer.alloc(100));
      await pipeline.finish();
    })();
    await untilWaiting(pipeline, 'out', 'reader');
    await sleep(300);
    expect(source.get('current-level-bytes')).toBeLessThanOrEqual(400n);
    expect((await Promise.all([collect(sinkOf(pipeline)), pushing]))[0]).toHaveLength(50);
  });
});
