// What was recorded can be played, however the run has failed.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { pipeline as pipe } from 'node:stream/promises';

import { Bin, make } from 'gst-node';
import { BaseSink } from 'gst-node/base';

import { bytesOf, isPending, sinkOf, sourceOf, until } from '../../support';
import { concurrently, never, sleep, untilWaiting, withMethod } from '../waiting/support';
import { CAMERA, counterOn, ENCODER, frameCount, newFile, secondsIn } from './support';

const RECORDER = `${CAMERA} ! identity name=wire ! tee name=t ! queue ! identity name=before ! ${ENCODER} ! identity name=after`;
const FILE = 'filesink location=$file';

/** Fails a pipeline at once, from a listener. */
function throwIn(element) {
  element.set('signal-handoffs', true).once('handoff', () => {
    throw new Error('thrown');
  });
}

async function addFailingBranch(pipeline) {
  const branch = Bin.parse('queue ! identity error-after=1 ! fakesink async=false');
  pipeline.add(branch);
  await branch.syncState();
  pipeline.element('t').link(branch);
}

describe('the file has every frame that reached its encoder after', () => {
  const FAILURES = {
    'a listener has thrown': ['core/failed', (pipeline) => throwIn(pipeline.element('wire'))],
    'a stall': ['stalled', (pipeline) => pipeline.element('wire').pad('src').block()],
    'an error in another branch': ['core/failed', addFailingBranch],
  } as const;

  for (const [title, [code, fail]] of Object.entries(FAILURES)) {
    for (const [muxer, extension] of [
      [`mp4mux ! ${FILE}`, 'mp4'],
      [`mp4mux faststart=true ! ${FILE}`, 'mp4'],
      [`matroskamux ! ${FILE}`, 'mkv'],
      ['h264parse ! splitmuxsink location=$file', 'mp4'],
    ]) {
      concurrently(`${title}, with ${muxer}`, async (open) => {
        const file = newFile(extension);
        const pipeline = open(`${RECORDER} ! ${muxer}`, { file });
        const frames = counterOn(pipeline.element('before'));
        const heardEos = jest.fn();
        pipeline.bus.on('eos', heardEos);
        const failed = expect(pipeline.run({ stallTimeoutMs: 1000 })).toFailWith(code);
        await frames.reach(20);
        const { count } = frames;
        await fail(pipeline);
        await failed;
        expect(frameCount(file)).toBeGreaterThanOrEqual(count);
        expect(secondsIn(file)).toBeGreaterThanOrEqual((count - 1) / 50);
        expect(heardEos).not.toHaveBeenCalled();
      });
    }
  }
});

describe('an MP4 gets its index', () => {
  /** Records for a while, and does `fail`. Checks for the frames that had left the encoder by then. */
  function whenFailing(
    title: string,
    fail: (pipeline, running: Promise<void>) => Promise<unknown>,
  ) {
    concurrently(title, async (open) => {
      const file = newFile();
      const pipeline = open(`${RECORDER} ! mp4mux ! ${FILE}`, { file });
      const frames = counterOn(pipeline.element('after'));
      const running = pipeline.run();
      running.catch(() => {});
      await frames.reach(12);
      await fail(pipeline, running);
      expect(frameCount(file)).toBeGreaterThanOrEqual(11);
    });
  }

  whenFailing(
    'if the stream is held between the encoder and the muxer',
    async (pipeline, running) => {
      pipeline.element('after').set('signal-handoffs', true).on('handoff', never);
      await untilWaiting(pipeline, 'after', 'callback');
      throwIn(pipeline.element('wire'));
      await expect(running).toFailWith('core/failed', /thrown/);
    },
  );

  whenFailing('if finish() runs out of time', async (pipeline) => {
    await pipeline.element('wire').pad('src').block();
    await expect(pipeline.finish({ timeoutMs: 100 })).toFailWith('timeout');
  });

  whenFailing('if the pipeline is paused', async (pipeline, running) => {
    await pipeline.pause();
    const wire = pipeline.element('wire');
    wire.on('notify::silent', () => Promise.reject(new Error('thrown'))).set('silent', false);
    await expect(running).toFailWith('core/failed', /thrown/);
  });

  // A live source cannot be paused while it is sending an event.
  whenFailing('if a pause is stuck at the source', async (pipeline, running) => {
    const wire = pipeline.element('wire');
    await pipeline.pause();
    await wire.pad('src').block();
    await pipeline.sendEvent({ type: 'custom-downstream', name: 'hold' });
    await pipeline.play();
    await untilWaiting(pipeline, 'wire', 'block');
    pipeline.pause().catch(() => {});
    await until(() =>
      pipeline.diagnose().elements.some(({ name, state }) => name === 'wire' && state === 'paused'),
    );
    wire.on('notify::silent', () => Promise.reject(new Error('thrown'))).set('silent', false);
    await expect(running).toFailWith('core/failed', /thrown/);
  });

  for (const call of ['close', 'stop']) {
    whenFailing(`if a listener to the error calls ${call}()`, async (pipeline, running) => {
      pipeline.bus.on('error', () => pipeline[call]());
      await addFailingBranch(pipeline);
      await expect(running).toFailWith('core/failed', /Failed after iterations/);
    });
  }
});

concurrently('a muxer that still waits for its sound completes its file', async (open) => {
  const file = newFile();
  const pipeline = open(
    `${RECORDER} ! mp4mux name=mux ! ${FILE}
     audiotestsrc is-live=true ! identity name=sound ! avenc_aac ! queue ! mux.`,
    { file },
  );
  const frames = counterOn(pipeline.element('after'));
  const failed = expect(pipeline.run()).toFailWith('core/failed', /thrown/);
  await frames.reach(20);
  await pipeline.element('sound').pad('src').block();
  throwIn(pipeline.element('wire'));
  await failed;
  expect(frameCount(file)).toBeGreaterThanOrEqual(20);
});

concurrently('an encoder with no muxer gives out the frames that it holds', async (open) => {
  const file = newFile('h264');
  const pipeline = open(`${RECORDER} ! video/x-h264,stream-format=byte-stream ! ${FILE}`, { file });
  const frames = counterOn(pipeline.element('before'));
  const failed = expect(pipeline.run()).toFailWith('core/failed');
  await frames.reach(20);
  throwIn(pipeline.element('wire'));
  await failed;
  expect(frameCount(file)).toBeGreaterThanOrEqual(20);
});

concurrently('what is pushed for the next run meanwhile is kept for it', async (open) => {
  const file = newFile('wav');
  const pipeline = open(
    `appsrc name=in caps=audio/x-raw,format=U8,rate=8000,channels=1,layout=interleaved ! identity name=wire ! wavenc ! ${FILE}`,
    { file },
  );
  const heard = new Promise((resolve) => pipeline.bus.once('error', resolve));
  await pipeline.play();
  throwIn(pipeline.element('wire'));
  sourceOf(pipeline)
    .push(Buffer.alloc(100, 1))
    .catch(() => {});
  await heard;
  const running = pipeline.run();
  await sourceOf(pipeline).push(Buffer.alloc(200, 2));
  sourceOf(pipeline).end();
  await running;
  expect(readFileSync(file).subarray(44, 244)).toEqual(Buffer.alloc(200, 2));
});

describe('raw audio in a MOV', () => {
  /** Pushes a tenth of a second at each time, with the values 1, 2 and so on. Gives the runs of equal samples. */
  async function record(open, times, { muxer = 'qtmux', offset = 0, duration = 0.1 } = {}) {
    const [file, warnings] = [newFile('mov'), []];
    const pipeline = open(
      `appsrc name=in format=time caps=audio/x-raw,format=U8,rate=8000,channels=1,layout=interleaved
       ! ${muxer} name=mux ! ${FILE}`,
      { file },
    );
    pipeline.element('mux').pad('audio_0').offset = offset;
    pipeline.bus.on('warning', ({ error }) => warnings.push(error.message));
    for (const [at, pts] of times.entries())
      void sourceOf(pipeline)
        .push(Buffer.alloc(800, at + 1), { pts, duration })
        .catch(() => {});
    sourceOf(pipeline).end();
    await pipeline.run();
    const written = execFileSync('ffmpeg', ['-v', 'error', '-i', file, '-f', 'u8', '-']);
    const runs = written.toString('latin1').match(/(.)\1*/gs);
    return { runs: runs.map((run) => [run.charCodeAt(0), run.length]), warnings };
  }

  for (const options of [
    {},
    { offset: 1 },
    { muxer: 'qtmux fragment-duration=500 fragment-mode=first-moov-then-finalise' },
  ]) {
    concurrently(
      `gets silence for a gap, and loses an overlap, with ${JSON.stringify(options)}`,
      async (open) => {
        // The third lies wholly within what has been written.
        const { runs, warnings } = await record(open, [0, 2.5, 2.4, 2.55, 2.65], options);
        expect(runs).toEqual([
          [1, 800],
          [128, 19_200],
          [2, 800],
          [4, 400],
          [5, 800],
        ]);
        expect(warnings.map((text) => /\d+ ms of an? \w+/.exec(text)?.[0])).toEqual([
          '2400 ms of a gap',
          '200 ms of an overlap',
          '50 ms of an overlap',
        ]);
      },
    );
  }

  concurrently('is left alone if its durations are rounded', async (open) => {
    const times = Array.from({ length: 60 }, (_, at) => at * 0.099);
    expect((await record(open, times, { duration: 0.099 })).warnings).toEqual([]);
  });

  concurrently('fails if its times go far back, rather than lose the rest', async (open) => {
    await expect(record(open, [0, 60, 0.2, 0.3])).toFailWith('stream/mux');
  });
});

concurrently('a WAV states the length that it has', async (open) => {
  const file = newFile('wav');
  const pipeline = open(`audiotestsrc is-live=true ! identity name=wire ! wavenc ! ${FILE}`, {
    file,
  });
  const buffers = counterOn(pipeline.element('wire'));
  const failed = expect(pipeline.run()).toFailWith('core/failed');
  await buffers.reach(5);
  throwIn(pipeline.element('wire'));
  await failed;
  const bytes = readFileSync(file);
  expect(bytes.readUInt32LE(4)).toBe(bytes.length - 8);
});

for (const way of ['samples', 'readable'])
  concurrently(`${way}() gives the rest of the file, and then the error`, async (open) => {
    const pipeline = open(`${RECORDER} ! mp4mux faststart=true ! appsink name=out sync=false`);
    const frames = counterOn(pipeline.element('before'));
    const samples = [];
    const read = async () => {
      for await (const item of sinkOf(pipeline)[way]()) {
        samples.push(way === 'samples' ? item : { data: item });
        await sleep(1);
      }
    };
    await pipeline.play();
    const failed = expect(read()).toFailWith('core/failed', /thrown/);
    await frames.reach(20);
    throwIn(pipeline.element('wire'));
    await failed;
    const file = newFile();
    writeFileSync(file, bytesOf(samples));
    expect(frameCount(file)).toBeGreaterThanOrEqual(20);
  });

concurrently('stream.pipeline writes the rest of the file to a slow destination', async (open) => {
  const pipeline = open(`${RECORDER} ! mp4mux faststart=true ! appsink name=out sync=false`);
  const frames = counterOn(pipeline.element('before'));
  const chunks = [];
  const slow = new Writable({
    highWaterMark: 1 << 20,
    write: (chunk, _, done) => setTimeout(() => (chunks.push(chunk), done()), 30),
  });
  await pipeline.play();
  const failed = expect(pipe(sinkOf(pipeline).readable(), slow)).toFailWith('core/failed');
  await frames.reach(20);
  throwIn(pipeline.element('wire'));
  await failed;
  const file = newFile();
  writeFileSync(file, Buffer.concat(chunks));
  expect(frameCount(file)).toBeGreaterThanOrEqual(20);
});

concurrently('the frames that wait in a queue ahead of the encoder are recorded', async (open) => {
  const file = newFile();
  const pipeline = open(
    `appsrc name=in caps=video/x-raw,format=I420,width=16,height=16,framerate=10/1
     ! queue name=q max-size-time=0 ! identity sleep-time=5000 ! jpegenc ! qtmux ! ${FILE}
     ${CAMERA} ! identity name=wire ! fakesink`,
    { file },
  );
  const queued = new Promise((resolve) => {
    let count = 0;
    pipeline
      .element('q')
      .pad('sink')
      .observe(() => ++count === 60 && resolve(count));
  });
  const failed = expect(pipeline.run()).toFailWith('core/failed', /thrown/);
  for (let at = 0; at < 60; at++)
    await sourceOf(pipeline).push(Buffer.alloc(384), { pts: at / 10 });
  await queued;
  throwIn(pipeline.element('wire'));
  await failed;
  expect(frameCount(file)).toBe(60);
});

for (const between of ['queue ! ', '']) {
  concurrently(`an error behind "qtmux ! tee ! ${between}" spares the other copy`, async (open) => {
    const file = newFile();
    const pipeline = open(
      `${CAMERA} ! jpegenc ! qtmux ! tee name=t ! ${between} identity error-after=12 ! ${FILE}2 async=false
       t. ! queue ! ${FILE}`,
      { file, file2: newFile() },
    );
    // The branch is cut off for one run alone.
    for (let run = 0; run < 2; run++) {
      await expect(pipeline.run()).toFailWith('core/failed', /Failed after iterations/);
      expect(frameCount(file)).toBeGreaterThanOrEqual(8);
    }
  });
}

concurrently('a branch that failed with its queue full gets data in the next run', async (open) => {
  const file = newFile('mkv');
  const pipeline = open(
    `videotestsrc num-buffers=10 ! video/x-raw,width=16,height=16 ! tee name=t
     ! queue max-size-buffers=2 ! identity name=slow sleep-time=200000 ! jpegenc ! matroskamux ! queue
     ! identity sleep-time=10000 ! identity name=bad error-after=8 ! ${FILE}  t. ! queue ! fakesink`,
    { file },
  );
  await expect(pipeline.run()).toFailWith('core/failed', /Failed after iterations/);
  pipeline.element('bad').set('error-after', -1);
  pipeline.element('slow').set('sleep-time', 0);
  await pipeline.run({ stallTimeoutMs: 5000 });
  expect(frameCount(file)).toBe(10);
});

concurrently(
  'a run that fails before its encoder has given a frame records them all',
  async (open) => {
    const file = newFile();
    const pipeline = open(
      `videotestsrc ! video/x-raw,format=I420,width=32,height=32 ! identity error-after=21
     ! queue ! x264enc threads=1 ! mp4mux ! ${FILE}`,
      { file },
    );
    await expect(pipeline.run()).toFailWith('core/failed', /Failed after iterations/);
    expect(frameCount(file)).toBe(20);
  },
);

concurrently('a writer is thrown the error once the file is whole', async (open) => {
  const file = newFile();
  const pipeline = open(
    `appsrc name=in caps=video/x-raw,format=I420,width=16,height=16,framerate=10/1 max-bytes=1000
     ! identity error-after=30 ! jpegenc ! qtmux ! ${FILE}`,
    { file },
  );
  await pipeline.play();
  const write = async () => {
    for (let at = 0; ; at++) await sourceOf(pipeline).push(Buffer.alloc(384), { pts: at / 10 });
  };
  await expect(write()).toFailWith('core/failed', /Failed after iterations/);
  expect(frameCount(file)).toBe(29);
});

(existsSync('/dev/full') ? concurrently : () => {})(
  'a full disk is the error, and spares the other recording',
  async (open) => {
    const file = newFile();
    const pipeline = open(
      `${CAMERA} ! jpegenc ! tee name=t ! queue ! qtmux ! ${FILE}
       t. ! queue ! matroskamux streamable=true ! filesink location=/dev/full buffer-size=20000`,
      { file },
    );
    await expect(pipeline.run()).toFailWith('resource/no-space-left');
    expect(frameCount(file)).toBeGreaterThan(0);
  },
);

concurrently(
  'a muxer that cannot write holds up the error for a while, but no stop()',
  async (open) => {
    for (const isStopped of [false, true]) {
      const pipeline = open(`${RECORDER} ! matroskamux streamable=true ! queue name=q`);
      let isStuck = false;
      const sink = make(withMethod(BaseSink, 'render', () => (isStuck ? never() : undefined)));
      pipeline.add(sink).element('q').link(sink);
      const frames = counterOn(pipeline.element('after'));
      const running = pipeline.run();
      const failed = expect(running).toFailWith('core/failed', /thrown/);
      await frames.reach(5);
      isStuck = true;
      const heard = new Promise((resolve) => pipeline.bus.once('error', resolve));
      throwIn(pipeline.element('wire'));
      await heard;
      expect(await isPending(running)).toBe(true);
      // It outlasts the waits of a stop, and not those of a failure.
      const patience = new Promise((resolve) => setTimeout(resolve, 3000, 'waited'));
      if (isStopped) void pipeline.stop();
      expect(await Promise.race([failed, patience])).toBe(isStopped ? undefined : 'waited');
      await failed;
    }
  },
);

concurrently(
  'stop() with no failure completes nothing, and the next run is whole',
  async (open) => {
    const file = newFile();
    const pipeline = open(`${RECORDER} ! mp4mux ! ${FILE}`, { file });
    const frames = counterOn(pipeline.element('before'));
    await pipeline.play();
    await frames.reach(20);
    await pipeline.stop();
    expect(readFileSync(file).indexOf('moov')).toBe(-1);
    const failed = expect(pipeline.run()).toFailWith('core/failed');
    await frames.reach(frames.count + 20);
    throwIn(pipeline.element('wire'));
    await failed;
    frames.count = 0;
    await pipeline.play();
    await frames.reach(20);
    await pipeline.finish();
    expect(frameCount(file)).toBe(frames.count);
  },
);

for (const aggregator of ['compositor ! jpegenc ! avimux', 'jpegenc ! qtmux']) {
  concurrently(`${aggregator} plays again after a stop that had to flush it`, async (open) => {
    const file = newFile('bin');
    const pipeline = open(
      `videotestsrc num-buffers=10 ! identity name=wire ! ${aggregator} ! ${FILE}`,
      { file },
    );
    const hold = await pipeline.element('wire').pad('src').block();
    pipeline.play().catch(() => {});
    await untilWaiting(pipeline, 'wire', 'block');
    await pipeline.stop();
    hold.release();
    await pipeline.run({ stallTimeoutMs: 5000 });
    expect(frameCount(file)).toBe(10);
  });
}
