// Cases of test/pipeline/waiting that hold up the event loop, or leave a thread or a rejection behind.
const { execFileSync } = require('node:child_process');
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { launch } = require('gst-node');
const { BaseTransform, registerElement } = require('gst-node/base');
const { work } = require('./work');

const outcomeOf = (promise) => promise.catch(({ code, message }) => `${code}: ${message}`);

async function forEach(sink, options, take) {
  for await (const sample of sink.samples(options)) await take(sample);
}

/** Each is given a pipeline that is failing, or soon will. */
const READERS = {
  loop: (pipeline) => forEach(pipeline.element('out'), {}, () => {}),
  'slow loop': (pipeline) => forEach(pipeline.element('out'), {}, () => sleep(100)),
  abort: (pipeline, signal) => forEach(pipeline.element('out'), { signal }, () => {}),
  async pulls(pipeline) {
    while (await pipeline.element('out').pull()) await sleep(100);
  },
  async pushes(pipeline) {
    for (;;) await pipeline.element('in').push(Buffer.of(1));
  },
  nobody() {},
};

const CASES = {
  async 'long-call'() {
    registerElement(
      'pass',
      class extends BaseTransform {
        transformInPlace() {}
      },
    );
    const pipeline = launch('audiotestsrc is-live=true ! pass ! queue ! pass ! fakesink');
    await pipeline.play();
    const finishing = pipeline.finish({ timeoutMs: 2000 });
    work(3000);
    return outcomeOf(finishing.then(() => 'finished'));
  },

  // Nothing interrupts the opening of a pipe that has no writer.
  async wedged() {
    const folder = mkdtempSync(join(tmpdir(), 'gst-node-'));
    process.on('exit', () => rmSync(folder, { recursive: true }));
    execFileSync('mkfifo', [join(folder, 'pipe')]);
    const pipeline = launch('filesrc location=$pipe ! fakesink', { pipe: join(folder, 'pipe') });
    void outcomeOf(pipeline.play());
    await sleep(200);
    return {
      stop: await outcomeOf(pipeline.stop()),
      play: await outcomeOf(pipeline.play()),
      other: await outcomeOf(
        launch('fakesrc num-buffers=1 ! fakesink')
          .run()
          .then(() => 'ran'),
      ),
    };
  },

  async caught(how) {
    const counts = { caught: 0, unhandled: 0 };
    process.on('unhandledRejection', () => counts.unhandled++);
    const source = how === 'pushes' ? 'appsrc name=in' : 'audiotestsrc is-live=true';
    const failing = how === 'abort' ? '' : 'error-after=2';
    const pipeline = launch(`${source} ! identity ${failing} ! appsink name=out`);
    const signal = how === 'abort' ? AbortSignal.timeout(200) : undefined;
    try {
      const running = pipeline.run({ signal });
      await READERS[how](pipeline, signal);
      if (how !== 'nobody') await running;
    } catch {
      counts.caught++;
    }
    while (pipeline.state !== 'null' || counts.caught + counts.unhandled === 0) await sleep(10);
    await sleep(100);
    return counts;
  },
};

const [name, ...args] = process.argv.slice(2);
void CASES[name](...args).then((result) => console.log(JSON.stringify(result)));
