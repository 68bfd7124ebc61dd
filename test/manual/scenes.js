// The variables that the manual's snippets use without defining, by page and heading. A scene gives
// real objects for those names, and its `after` checks that the snippet had its effect.
const assert = require('node:assert/strict');
const { on } = require('node:events');
const { createReadStream, createWriteStream, existsSync, readFileSync } = require('node:fs');
const stream = require('node:stream/promises');
const { Worker } = require('node:worker_threads');
const { Bin, discover, launch, make, toSeconds } = require('gst-node');

const FRAMES = 'videotestsrc num-buffers=3 ! video/x-raw,format=RGB,width=64,height=48';
const LIVE = 'audiotestsrc is-live=true';

const secondsOf = async (file) => Math.round(toSeconds((await discover(file)).duration));
const writes = (file, seconds) => async () => assert.equal(await secondsOf(file), seconds);

function decoding(file) {
  const pipeline = launch('filesrc location=$file ! decodebin name=decoder', { file });
  return { pipeline, decoder: pipeline.element('decoder') };
}

module.exports = {
  'docs/control.md: Intercepting': async () => {
    const pipeline = launch(
      'filesrc location=in.webm ! decodebin name=decoder ! videoconvert ! fakesink',
    );
    await pipeline.pause();
    return { decoder: pipeline.element('decoder'), pipeline };
  },
  'docs/control.md: Contexts': () => ({ pipeline: launch('souphttpsrc ! fakesink') }),

  'docs/media.md: Everyday jobs': () => ({
    input: createReadStream('in.wav'),
    use: (data) => assert(data.length > 0),
    after: () => Promise.all([writes('clip.mp4', 4)(), writes('sound.flac', 3)()]),
  }),

  'docs/pipelines.md: Building': () => ({ after: writes('out.wav', 3) }),
  'docs/pipelines.md: Pads that come with the stream': () => {
    const { pipeline, decoder } = decoding('in.webm');
    const after = () => pipeline.run().then(() => assert(existsSync('014.png')));
    return { pipeline, decoder, after };
  },
  'docs/pipelines.md: Changing a pipeline while it plays': async () => {
    const pipeline = launch(`${LIVE} ! tee name=tee ! queue ! fakesink`);
    await pipeline.play();
    return {
      pipeline,
      tee: pipeline.element('tee'),
      branch: Bin.parse('queue ! fakesink async=false'),
      after: () => assert.deepEqual([pipeline.state, pipeline.elements.length], ['playing', 4]),
    };
  },
  'docs/pipelines.md: The bus': () => {
    const pipeline = launch(
      'filesrc location=talk.mp3 ! decodebin ! audioconvert ! level ! fakesink',
    );
    const running = pipeline.run();
    return { pipeline, after: () => running };
  },

  'docs/playback.md: Trimming': () => ({ after: writes('out.mp4', 15) }),
  'docs/playback.md: Tracks': async () => {
    const pipeline = launch('playbin3 video-sink=fakesink audio-sink=fakesink uri=$uri', {
      uri: (await discover('dubbed.mkv')).uri,
    });
    await pipeline.pause();
    const isGerman = ({ selected, tags }) => selected && tags['language-code'] === 'de';
    assert(!pipeline.streams.some(isGerman));
    return { pipeline, after: () => assert(pipeline.streams.some(isGerman)) };
  },
  'docs/playback.md: Clocks': () => ({ pipeline: launch(`${LIVE} ! fakesink`) }),

  'docs/properties.md: Properties': () => {
    const mixer = make('compositor');
    mixer.requestPad('sink_0');
    return { volume: make('volume'), mixer };
  },
  'docs/properties.md: Signals': () => {
    const pipeline = launch(`${FRAMES} ! jpegenc ! splitmuxsink name=splitter muxer-factory=qtmux`);
    const sink = make('multiudpsink');
    async function after() {
      await pipeline.run();
      assert.ok(existsSync('0.mov'), '0.mov was not written');
      assert.equal(sink.get('clients'), '127.0.0.1:5004');
    }
    const splitter = pipeline.element('splitter');
    return { splitter, volume: make('volume'), sink, folder: async () => '.', after };
  },

  'docs/samples.md: Reading: appsink': () => {
    const sizes = [];
    return {
      pipeline: launch(`${FRAMES} ! appsink name=out sync=false`),
      use: (data) => sizes.push(data.length),
      after: () => assert.deepEqual(sizes, Array(3).fill(64 * 48 * 3)),
    };
  },
  'docs/samples.md: Samples': async () => {
    const pipeline = launch(`${FRAMES} ! appsink name=out sync=false`);
    await pipeline.play();
    const worker = new Worker(
      `const { parentPort } = require('node:worker_threads');
       parentPort.on('message', ({ pixels, video }) => parentPort.postMessage(pixels.length / video.width));`,
      { eval: true },
    );
    const replies = on(worker, 'message');
    const after = async () => assert.deepEqual((await replies.next()).value, [48 * 3]);
    return { pipeline, worker, after };
  },
  'docs/samples.md: Writing: appsrc': () => ({
    frames: Array(30).fill(Buffer.alloc(320 * 240 * 3)),
    after: writes('out.webm', 1),
  }),
  'docs/samples.md: Pushing without a copy': async () => {
    const pipeline = launch(
      'appsrc name=in caps=video/x-raw,format=GRAY8,width=4,height=2 ! appsink name=out sync=false',
    );
    await pipeline.play();
    const pull = () => pipeline.element('out').pull();
    return {
      pipeline,
      after: async () => assert.deepEqual((await pull()).data, Buffer.alloc(8, 255)),
    };
  },
  'docs/samples.md: Both: duplex': () => ({
    stream,
    input: createReadStream('in.wav'),
    output: createWriteStream('out.flac'),
    after: () => assert.equal(readFileSync('out.flac').toString('latin1', 0, 4), 'fLaC'),
  }),

  'docs/threads.md: 6. A stall explains itself': () => ({
    pipeline: launch(`${FRAMES} ! fakesink`),
  }),
};
