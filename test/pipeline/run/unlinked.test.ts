// A branch that is not linked yet must neither fail nor hold up the rest of the pipeline.
import { existsSync } from 'node:fs';

import { Bin, make } from 'gst-node';
import { BaseSink } from 'gst-node/base';

import { collect, nextMessage, sinkOf, tempFile, until } from '../../support';
import { made, SECOND } from '../control/support';
import { concurrently, untilWaiting, withMethod } from '../waiting/support';
import { CAMERA, counterOn, frameCount, newFile } from './support';

const PLAYER = 'tee name=t ! queue max-size-buffers=2 ! identity name=out ! fakesink sync=true';
const RECORDER = 'queue ! jpegenc ! qtmux ! filesink name=sink location=$file';
const tone = () => made('tone.wav', '-f lavfi -i sine=d=2:r=8000');

async function start(pipeline, branch) {
  pipeline.add(branch);
  await branch.syncState();
  return branch;
}

describe('a branch that cannot start', () => {
  const nowhere = () => Bin.parse(RECORDER, { file: `${tempFile('no-such-folder')}/clip.mov` });
  const failToStart = () => {
    throw new Error('thrown');
  };

  for (const [title, create, code] of [
    ['a recorder', nowhere, 'resource/open-write'],
    ['a source', () => make('filesrc', { location: tempFile('missing') }), 'resource/not-found'],
    ['an element in JS', () => make(withMethod(BaseSink, 'start', failToStart)), 'core/failed'],
  ] as const) {
    concurrently(`rejects syncState(), and need not be removed: ${title}`, async (open) => {
      const pipeline = open(`${CAMERA} ! ${PLAYER}`);
      const frames = counterOn(pipeline.element('out'));
      const errors = jest.fn();
      pipeline.bus.on('error', errors).on('warning', () => {});
      // First add it while play() is pending: the pipeline's own state change must not include it.
      const playing = pipeline.play();
      await expect(start(pipeline, create())).toFailWith(code);
      await playing;
      await expect(start(pipeline, create())).toFailWith(code);
      await pipeline.pause();
      await pipeline.play();
      await frames.reach(frames.count + 3);
      await pipeline.finish();
      expect(errors).not.toHaveBeenCalled();
    });
  }

  concurrently('can be fixed, and then records', async (open) => {
    const pipeline = open(`${CAMERA} ! ${PLAYER}`);
    const [file, branch] = [newFile('mov'), nowhere()];
    await pipeline.play();
    await expect(start(pipeline, branch)).toFailWith('resource/open-write');
    branch.element('sink').set('location', file);
    await branch.syncState();
    const frames = counterOn(branch.elements[0]);
    pipeline.element('t').link(branch);
    await frames.reach(5);
    await pipeline.finish();
    expect(frameCount(file)).toBe(frames.count);
  });

  concurrently('fails the pipeline if it is linked', async (open) => {
    const pipeline = open(`${CAMERA} ! ${PLAYER}  ${CAMERA} ! valve name=v drop=true`);
    const branch = nowhere();
    await pipeline.play();
    pipeline.add(branch).element('v').link(branch);
    await expect(branch.syncState()).toFailWith('resource/open-write');
    await expect(pipeline.finish()).toFailWith('resource/open-write');
  });

  concurrently('is not started by stop(), which would create its file', async (open) => {
    const pipeline = open(`${CAMERA} ! ${PLAYER}`);
    const file = newFile();
    const frames = counterOn(pipeline.element('out'));
    await pipeline.play();
    await frames.reach(3);
    pipeline.add(Bin.parse(RECORDER, { file }));
    await frames.reach(frames.count + 1);
    await pipeline.stop();
    expect(existsSync(file)).toBe(false);
  });

  // The stop fails if the branch arrives at just the wrong moment, and then has to go child by child.
  concurrently('does not hang a stop during which it is added', async (open) => {
    for (let round = 0; round < 300; round++) {
      const pipeline = open('fakesink name=sink  audiotestsrc ! identity ! sink.');
      await pipeline.play();
      const stopped = pipeline.stop();
      for (const end = performance.now() + (round % 20) / 50; performance.now() < end;);
      pipeline.add(nowhere());
      await expect(stopped).resolves.toBeUndefined();
      await pipeline.close();
    }
  });
});

describe.each([
  ['a parser', 'wavparse'],
  ['a decodebin', 'decodebin'],
])('after %s, a started but unlinked branch', (_, reader) => {
  const description = `filesrc location=$file ! ${reader} ! ${PLAYER}`;
  const branch = () => Bin.parse('queue ! wavenc ! fakesink sync=true');

  concurrently('does not hold up the first play, a pause, a seek or a step', async (open) => {
    const pipeline = open(description, { file: tone() }).add(branch());
    await pipeline.play();
    await start(pipeline, branch());
    await pipeline.pause();
    await pipeline.seek(1, { accurate: true });
    expect(pipeline.position).toBe(SECOND);
    await pipeline.step();
    await pipeline.play();
    expect(pipeline.state).toBe('playing');
  });

  concurrently('does not hold up a loop, and gets its data once linked', async (open) => {
    const pipeline = open(description, { file: tone() });
    const buffers = counterOn(pipeline.element('out'));
    await pipeline.seek(0, { stop: 0.05, loop: true });
    await pipeline.play();
    const late = await start(pipeline, Bin.parse('queue ! appsink name=late sync=false'));
    await buffers.reach(buffers.count + 10);
    pipeline.element('t').link(late);
    for (let round = 0; round < 5; round++)
      expect((await sinkOf(pipeline, 'late').pull()).pts).toBeLessThan(SECOND / 20n);
  });

  concurrently('does not hold up run(), which warns of it', async (open) => {
    const pipeline = open(description, { file: tone() });
    pipeline.add(Bin.parse('queue ! fakesink name=lonely'));
    const warned = nextMessage(pipeline, 'warning');
    await pipeline.seek(1.9);
    await pipeline.run();
    expect((await warned).error).toMatchObject({ code: 'link', element: 'lonely' });
  });
});

concurrently('run() waits for a branch that was linked after it began', async (open) => {
  const pipeline = open(
    `videotestsrc num-buffers=20 ! identity name=gate ! tee name=t ! queue ! fakesink async=false`,
  );
  const hold = await pipeline.element('gate').pad('src').block();
  const running = pipeline.run();
  const late = await start(
    pipeline,
    Bin.parse('queue ! identity sleep-time=5000 ! appsink name=out sync=false'),
  );
  pipeline.element('t').link(late);
  hold.release();
  const [samples] = await Promise.all([collect(sinkOf(pipeline)), running]);
  expect(samples).toHaveLength(20);
});

concurrently('run() waits for a sink whose source is being replaced', async (open) => {
  const pipeline = open(`fakesrc num-buffers=1 ! fakesink name=short
    audiotestsrc name=old ! queue name=q max-size-buffers=1 ! appsink name=out sync=false`);
  const [running, reading] = [pipeline.run(), collect(sinkOf(pipeline))];
  await counterOn(pipeline.element('q')).reach(5);
  await untilWaiting(pipeline, 'short', 'nothing');
  await pipeline.remove(pipeline.element('old'));
  const next = make('audiotestsrc', { 'num-buffers': 3, samplesperbuffer: 7 });
  pipeline.add(next);
  next.link(pipeline.element('q'));
  await Promise.all([next.syncState(), running]);
  expect((await reading).filter(({ data }) => data.length === 14)).toHaveLength(3);
});

concurrently('a seek does not wait for a branch that has been unlinked', async (open) => {
  const pipeline = open(
    `filesrc location=$file ! wavparse ! ${PLAYER}  t. ! queue name=q ! fakesink async=false`,
    { file: tone() },
  );
  await pipeline.pause();
  await until(() => pipeline.element('q').pad('src').caps);
  await pipeline.element('t').unlink(pipeline.element('q'));
  await pipeline.seek(1, { accurate: true });
  expect(pipeline.position).toBe(SECOND);
});

concurrently('a live pipeline gets its latency despite an unlinked branch', async (open) => {
  const pipeline = open(`${CAMERA} ! ${PLAYER}`).add(Bin.parse('queue ! fakesink sync=true'));
  const frames = counterOn(pipeline.element('out'));
  pipeline.bus.on('warning', () => {});
  await pipeline.play();
  await frames.reach(2);
  // One frame, and the 20 ms that a sink allows for processing.
  expect(await pipeline.query('latency')).toMatchObject({ live: true, min: SECOND / 25n });
});

for (const state of ['stopped', 'paused']) {
  concurrently(
    `a source is linked after play() in the same turn, in a ${state} pipeline`,
    async (open) => {
      const pipeline = open(
        'audiotestsrc num-buffers=1 ! fakesink  queue name=q ! appsink name=out sync=false async=false',
      );
      if (state === 'paused') await pipeline.pause();
      const source = make('audiotestsrc', { 'num-buffers': 5 });
      const playing = pipeline.add(source).play();
      for (const end = performance.now() + 50; performance.now() < end;);
      source.link(pipeline.element('q'));
      await playing;
      expect(await collect(sinkOf(pipeline))).toHaveLength(5);
    },
  );
}
