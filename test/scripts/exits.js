// Ways for a process with pipelines in it to end.
const { launch, make } = require('gst-node');

const HANDOFFS = 'fakesrc ! fakesink name=out signal-handoffs=true';
const done = () => console.log('done');

const scenes = {
  async 'pull-pending'() {
    const pipeline = launch('appsrc ! appsink name=out');
    await pipeline.play();
    void pipeline.element('out').pull();
    setImmediate(() => process.exit(7));
  },
  async 'listener-waiting'() {
    const pipeline = launch(HANDOFFS);
    pipeline.element('out').on('handoff', () => new Promise(() => setImmediate(process.exit, 7)));
    await pipeline.run();
  },
  async 'in-listener'() {
    const pipeline = launch(HANDOFFS);
    pipeline.element('out').on('handoff', () => process.exit(7));
    await pipeline.run();
  },
  'state-change-pending'() {
    void launch('videotestsrc ! jpegenc ! decodebin ! fakesink').play();
    process.exit(7);
  },
  'listener-throws'() {
    const volume = make('volume').on('notify::mute', () => {
      throw new Error('mine');
    });
    volume.set('mute', true);
  },
  'never-started'() {
    globalThis.kept = launch('fakesrc ! appsink');
    done();
  },
  async stopped() {
    globalThis.kept = launch('fakesrc ! appsink');
    await globalThis.kept.play();
    await globalThis.kept.stop();
    done();
  },
  async ended() {
    globalThis.kept = launch('fakesrc num-buffers=1 ! fakesink');
    globalThis.kept.bus.on('eos', done);
    await globalThis.kept.play();
  },
  async failed() {
    globalThis.kept = launch('fakesrc ! identity error-after=3 ! fakesink');
    await globalThis.kept.run().catch(done);
  },
  // Nothing but its own playing holds this pipeline, or the process.
  async playing() {
    const pipeline = launch('audiotestsrc num-buffers=10 ! fakesink sync=true');
    pipeline.bus.on('eos', done);
    await pipeline.play();
    setImmediate(globalThis.gc);
  },
};

void scenes[process.argv[2]]();
