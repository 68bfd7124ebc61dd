// An element is added again while its removal is still stopping it.
import { Bin, make, type Pipeline } from 'gst-node';
import { BaseSink, BaseTransform } from 'gst-node/base';

import { work } from '../../scripts/work';
import { collect, sinkOf, until } from '../../support';
import { concurrently, named, sleep, untilWaiting, withMethod } from './support';

const FRAMES = 30;
const VIDEO = `videotestsrc num-buffers=${FRAMES} ! video/x-raw,width=16,height=16`;

/** An element whose `method` lasts until `end()` is called. */
function heldIn(method: string) {
  const held = { calls: 0, factory: '', end: () => {} };
  const ended = new Promise<void>((resolve) => (held.end = resolve));
  held.factory = withMethod(BaseTransform, method, () => (held.calls++, ended));
  return held;
}

/** Also shows that the pipeline is playing: if it had fallen back to PAUSED, no frames would come. */
async function expectAllFrames(pipeline: Pipeline, ...sinks: string[]) {
  const streams = await Promise.all(sinks.map((name) => collect(pipeline.element(name))));
  expect(streams.map(({ length }) => length)).toEqual(sinks.map(() => FRAMES));
}

const MAIN = `${VIDEO} ! appsink name=main max-buffers=1`;
const branchWith = (filter: string, name = 'out') =>
  Bin.parse(`${VIDEO} ! ${filter} ! appsink name=${name} async=false max-buffers=1`);

describe('while a removed element waits for a JS method', () => {
  concurrently('it is started by the pipeline that it is moved to', async (open) => {
    const steps = [];
    const slow = withMethod(BaseTransform, 'stop', async () => {
      steps.push('begun');
      steps.push(await sleep(600, 'ended'));
    });
    const [from, to, branch] = [open('appsrc ! fakesink'), open(MAIN), branchWith(slow)];
    await Promise.all([from.add(branch).play(), to.play()]);
    const removed = from.remove(branch);
    await until(() => steps.length > 0);
    to.add(branch);
    await Promise.all([removed, branch.syncState()]);
    expect(steps).toEqual(['begun', 'ended']);
    await expectAllFrames(to, 'main', 'out');
  });

  concurrently('several such elements can be added back in one call', async (open) => {
    const [held, pipeline, names] = [heldIn('stop'), open(MAIN), ['a', 'b', 'c', 'd']];
    const branches = names.map((name) => branchWith(held.factory, name));
    await pipeline.add(...branches).play();
    const removed = pipeline.remove(...branches);
    await until(() => held.calls === names.length);
    pipeline.add(...branches);
    held.end();
    await Promise.all([removed, ...branches.map((branch) => branch.syncState())]);
    await expectAllFrames(pipeline, 'main', ...names);
  });

  concurrently('it can be added back by a JS method, within a synchronous call', async (open) => {
    let onCaps;
    const asked = named(
      class extends BaseTransform {
        transformCaps(direction, caps) {
          onCaps?.();
          return caps;
        }
      },
    );
    const held = heldIn('stop');
    const pipeline = open(`${VIDEO} ! ${asked} name=x ! appsink name=main max-buffers=1`);
    const branch = branchWith(held.factory);
    await pipeline.add(branch).play();
    const removed = pipeline.remove(branch);
    await until(() => held.calls > 0);
    onCaps = () => ((onCaps = undefined), pipeline.add(branch));
    pipeline.element('x').pad('sink').queryCaps();
    held.end();
    await Promise.all([removed, branch.syncState()]);
    await expectAllFrames(pipeline, 'main', 'out');
  });

  concurrently('it can be added back while its stop is queued behind a start', async (open) => {
    const [held, pipeline] = [heldIn('start'), open(MAIN)];
    const branch = branchWith(held.factory);
    await pipeline.play();
    const started = (pipeline.add(branch), branch.syncState());
    await until(() => held.calls > 0);
    const removed = pipeline.remove(branch);
    pipeline.add(branch);
    held.end();
    await Promise.all([started, removed, branch.syncState()]);
    await expectAllFrames(pipeline, 'main', 'out');
  });

  for (const starter of ['play()', 'syncState() of a bin around it']) {
    concurrently(`${starter} waits for it`, async (open) => {
      const [held, from, to] = [heldIn('stop'), open('appsrc ! fakesink'), open(MAIN)];
      const filter = Bin.parse(`queue ! ${held.factory}`);
      const [source, sink] = [
        Bin.parse(`${VIDEO} ! identity`),
        make('appsink', { name: 'out', async: false }),
      ];
      const outer = new Bin().add(source, sink);
      await from.add(filter).play();
      const removed = from.remove(filter);
      await until(() => held.calls > 0);
      outer.add(filter);
      source.link(filter).link(sink);
      if (starter !== 'play()') await to.play();
      to.add(outer);
      const started = starter === 'play()' ? to.play() : outer.syncState();
      await sleep(50);
      expect(to.diagnose().elements.find(({ name }) => name === 'out').state).toBe('null');
      held.end();
      await Promise.all([removed, started]);
      await expectAllFrames(to, 'main', 'out');
    });
  }
});

describe("while a removed element's streaming thread is blocked in a sink", () => {
  /** Adds a source, pauses, and removes the source while its streaming thread is blocked in the sink. */
  async function removeHeld(pipeline: Pipeline, description: string) {
    const source = Bin.parse(description);
    pipeline.add(source);
    source.link(sinkOf(pipeline));
    await pipeline.pause();
    await untilWaiting(pipeline, 'out', 'play');
    await pipeline.remove(source);
    return source;
  }

  for (const [kind, description] of [
    ['a source', `${VIDEO} ! queue`],
    ['a bin with a sink', `${VIDEO} ! tee name=t ! queue ! fakesink async=false t. ! queue`],
  ]) {
    for (const isSynced of [true, false]) {
      const how = isSynced ? 'with' : 'without';
      concurrently(`${kind} is put back, and plays ${how} syncState()`, async (open) => {
        const pipeline = open('appsink name=out sync=false');
        const source = await removeHeld(pipeline, description);
        pipeline.add(source);
        source.link(sinkOf(pipeline));
        await Promise.all([isSynced && source.syncState(), pipeline.play()]);
        // The frame that the sink held, and then every frame from the start.
        expect(await collect(sinkOf(pipeline))).toHaveLength(1 + FRAMES);
      });
    }
  }

  concurrently('a source that is put back along with it waits for it to stop', async (open) => {
    const pipeline = open(
      `videotestsrc name=s num-buffers=${FRAMES} ! queue name=q ! appsink name=out sync=false`,
    );
    const [source, queue] = [pipeline.element('s'), pipeline.element('q')];
    await pipeline.pause();
    await pipeline.remove(source, queue);
    pipeline.add(source, queue);
    source.link(queue).link(sinkOf(pipeline));
    await pipeline.play();
    expect(await collect(sinkOf(pipeline))).toHaveLength(1 + FRAMES);
  });

  concurrently('a decodebin that is put back is linked by its next pad', async (open) => {
    const pipeline = open(`${VIDEO} ! decodebin name=d ! appsink name=out sync=false`);
    const decoder = pipeline.element('d');
    const source = Bin.parse(`${VIDEO} ! identity`);
    await pipeline.pause();
    await pipeline.remove(...pipeline.elements.filter(({ name }) => name !== 'out'));
    pipeline.add(source, decoder);
    source.link(decoder).link(sinkOf(pipeline));
    await pipeline.play();
    expect(await collect(sinkOf(pipeline))).toHaveLength(1 + FRAMES);
  });

  concurrently('a source removed after its neighbour is not reported stuck', async (open) => {
    const pipeline = open('videotestsrc name=a ! identity name=b ! appsink name=out');
    await pipeline.pause();
    await pipeline.remove(pipeline.element('b'));
    await pipeline.remove(pipeline.element('a'));
    expect(pipeline.elements).toEqual([sinkOf(pipeline)]);
  });

  concurrently('its other branches get no more data meanwhile', async (open) => {
    const pipeline = open('appsink name=out max-buffers=1');
    const source =
      Bin.parse(`audiotestsrc is-live=true ! tee name=t ! queue ! fakesink name=side async=false
      t. ! queue leaky=downstream`);
    const side = source.element('side');
    pipeline.add(source);
    source.link(sinkOf(pipeline));
    await pipeline.play();
    await untilWaiting(pipeline, 'out', 'reader');
    await pipeline.remove(source);
    const count = () => side.get('stats').fields.rendered;
    const before = count();
    await sleep(200);
    // One buffer may already have been on its way to the sink.
    expect(count()).toBeLessThanOrEqual(before + 1n);
  });

  concurrently('the pipeline that it is moved to pauses, plays and stops', async (open) => {
    const to = open(MAIN);
    await to.play();
    to.add(await removeHeld(open('appsink name=out'), `${VIDEO} ! queue`));
    await to.pause();
    await to.play();
    await expectAllFrames(to, 'main');
    await to.stop();
  });

  concurrently('a start that waits for it can be cancelled, and then retried', async (open) => {
    const [from, to] = [open('appsink name=out'), open('appsink name=main')];
    const source = await removeHeld(from, `${VIDEO} ! queue`);
    to.add(source);
    source.link(to.element('main'));
    const cancelled = to.play().catch(({ code }) => code);
    await to.stop();
    expect(await cancelled).toBe('state');
    await Promise.all([to.play(), from.stop()]);
    await expectAllFrames(to, 'main');
  });

  concurrently('a start that waits for it goes on when it is removed again', async (open) => {
    const source = await removeHeld(open('appsink name=out'), `${VIDEO} ! queue`);
    const to = open(MAIN).add(source);
    await Promise.all([to.play(), to.remove(source)]);
    await expectAllFrames(to, 'main');
  });

  concurrently('a start that waits for it counts towards stallTimeoutMs', async (open) => {
    const source = await removeHeld(open('appsink name=out'), `${VIDEO} ! queue`);
    const running = open(MAIN).add(source).run({ stallTimeoutMs: 200 });
    await expect(running).toFailWith('stalled', new RegExp(`${source.name} is still stopping`));
  });

  concurrently('a sink of its own that has yet to preroll is stopped in full', async (open) => {
    let stops = 0;
    const counted = withMethod(BaseTransform, 'stop', () => void stops++);
    const pipeline = open('appsink name=out');
    const source = Bin.parse(`appsrc ! ${counted} ! fakesink ${VIDEO} ! queue`);
    pipeline.add(source);
    source.link(sinkOf(pipeline));
    await pipeline.pause();
    await untilWaiting(pipeline, 'out', 'preroll');
    await pipeline.remove(source);
    const to = open(MAIN).add(source);
    await pipeline.stop();
    await to.remove(source);
    expect(stops).toBe(1);
  });
});

describe('the pipeline that a removed element is moved to', () => {
  concurrently('is not held up by a query that waits in a paused queue', async (open) => {
    const from = open(`${VIDEO} ! queue name=q ! appsink name=out`);
    const [source, queue] = [make('videotestsrc'), from.element('q')];
    queue.pad('sink').intercept({ event: ({ type }) => (type === 'eos' ? 'drop' : undefined) });
    await from.pause();
    await until(() => queue.get('current-level-buffers') === FRAMES - 1);
    await from.remove(...from.elements.filter(({ name }) => name !== 'q' && name !== 'out'));
    from.add(source);
    source.link(queue);
    await source.syncState();
    // The allocation query cannot be observed, but it follows the caps at once, so wait briefly.
    await until(() => source.pad('src').caps);
    await sleep(50);
    await from.remove(source);

    const [to, sink] = [open(MAIN), make('fakesink', { async: false })];
    await to.play();
    to.add(source, sink);
    source.link(sink);
    await to.pause();
    await to.play();
    await expectAllFrames(to, 'main');
    await to.stop();
  });

  concurrently('does not fail for a streaming error in the old pipeline', async (open) => {
    const from = open('videotestsrc name=a ! identity name=b ! fakesink name=c');
    const [a, b, c] = ['a', 'b', 'c'].map((name) => from.element(name));
    await from.play();
    const hold = await b.pad('src').block();
    await untilWaiting(from, 'b', 'block');
    await from.remove(a);

    const [to, sink] = [open(MAIN), make('fakesink', { async: false })];
    await to.play();
    to.add(a, sink);
    await b.unlink(c);
    hold.release();
    a.link(sink);
    await sink.syncState();
    await a.syncState();
    await expectAllFrames(to, 'main');
  });
});

describe('while a streaming thread is still inside a removed element', () => {
  concurrently('its stop lets the flush of a live pipeline pass', async (open) => {
    const pipeline = open('audiotestsrc is-live=true ! tee name=t');
    let removed;
    // After flush-stop, the same thread goes on from within this sink to set each element to PLAYING again.
    const sink = withMethod(BaseSink, 'event', ({ type }) => {
      if (type !== 'flush-stop' || removed) return;
      removed = pipeline.remove(branch);
      pipeline.add(branch);
      work(300);
    });
    // The pipeline sends the seek through the sink that was added last.
    const [branch, other] = [sink, 'fakesink'].map((end) =>
      Bin.parse(`queue ! ${end} async=false`),
    );
    for (const bin of [branch, other]) pipeline.add(bin).element('t').link(bin);
    await pipeline.play();
    await until(() => pipeline.position > 0n);
    // Whether the branch refuses the seek depends on how far it has got by the time of its removal.
    await pipeline.seek(1).catch((error) => expect(error.code).toBe('core/seek'));
    expect(removed).toBeDefined();
    await removed;
    await pipeline.stop();
  });

  concurrently('an error that it posts as it stops does not fail the pipeline', async (open) => {
    const pipeline = open(MAIN);
    await pipeline.play();
    const branch = Bin.parse(
      'fakesrc num-buffers=0 ! queue ! wavparse name=w ! fakesink async=false',
    );
    let removed;
    // wavparse posts an error if it gets EOS before any data.
    const event = ({ type }) => {
      if (type !== 'eos') return;
      removed = pipeline.remove(branch);
      pipeline.add(branch);
    };
    branch.element('w').pad('sink').intercept({ event });
    pipeline.add(branch);
    await Promise.all([branch.syncState(), until(() => removed)]);
    await removed;
    await pipeline.remove(branch);
    await expectAllFrames(pipeline, 'main');
  });
});
