// `npm start` renders a short clip and reads it back. `npm start -- <file>` transcodes that file.
const { existsSync, mkdirSync, statSync } = require('node:fs');
const { join, parse, relative, resolve } = require('node:path');
const { Bin, discover, launch, make, Pipeline, toSeconds } = require('gst-node');

const SECONDS = 5;
const ENCODERS = {
  // A phone stores its pictures as the sensor saw them, with a tag that says how to turn them.
  video: `queue ! videoconvert ! videoflip video-direction=auto ! videoconvert
    ! vp8enc deadline=1 target-bitrate=2000000 ! queue`,
  audio: 'queue ! audioconvert ! audioresample ! vorbisenc ! queue',
};

// npm runs scripts in the package's folder, but users name files from where they are.
const here = process.env.INIT_CWD ?? process.cwd();

function renderClip(output) {
  const pipeline = launch(`
    webmmux name=mux ! filesink name=file
    videotestsrc pattern=ball num-buffers=${SECONDS * 30}
      ! video/x-raw,width=640,height=360,framerate=30/1 ! ${ENCODERS.video} ! mux.
    audiotestsrc wave=ticks num-buffers=${SECONDS * 10} samplesperbuffer=4800
      ! audio/x-raw,rate=48000 ! ${ENCODERS.audio} ! mux.`);
  pipeline.element('file').set('location', output);
  return pipeline;
}

async function transcode(input, output) {
  const { uri, streams } = await discover(input);
  const kinds = Object.keys(ENCODERS).filter((kind) => streams.some(({ type }) => type === kind));
  if (kinds.length === 0) throw new Error(`${input} has no audio or video`);

  const decoder = make('uridecodebin', { uri });
  const muxer = make('webmmux');
  const file = make('filesink', { location: output });
  const pipeline = new Pipeline().add(decoder, muxer, file);
  muxer.link(file);
  for (const kind of kinds) {
    const encoder = Bin.parse(ENCODERS[kind]);
    pipeline.add(encoder);
    decoder.link(encoder).link(muxer);
  }
  return pipeline;
}

function drawBar(fraction) {
  const bar = '█'.repeat(Math.round(fraction * 30)).padEnd(30, '·');
  const line = `${bar} ${String(Math.round(fraction * 100)).padStart(3)}%`;
  if (process.stderr.isTTY) process.stderr.write(`\r${line}${fraction === 1 ? '\n' : ''}`);
  else if (fraction === 1) console.error(line);
}

async function describe(path) {
  const { duration, streams } = await discover(path);
  const size = `${Math.round(statSync(path).size / 1024)} KB`;
  console.log(`Made ${relative(here, path)}: ${toSeconds(duration).toFixed(1)} s, ${size}`);
  for (const { type, codec, width, height, rate, channels } of streams) {
    const detail = type === 'video' ? `${width}×${height}` : `${rate} Hz, ${channels} ch`;
    console.log(`  ${type}: ${codec}, ${detail}`);
  }
}

async function main(file) {
  const input = file && resolve(here, file);
  if (input && !existsSync(input)) throw new Error(`There is no file ${input}`);
  const folder = join(here, 'out');
  const output = join(folder, input ? `${parse(input).name}-vp8.webm` : 'demo.webm');
  mkdirSync(folder, { recursive: true });

  const pipeline = input ? await transcode(input, output) : renderClip(output);
  try {
    await pipeline.run({
      // Test sources do not know how long they will run.
      onProgress: ({ position, fraction }) =>
        drawBar(fraction ?? Math.min((toSeconds(position) ?? 0) / SECONDS, 0.99)),
    });
  } finally {
    await pipeline.close();
  }
  await describe(output);
}

main(process.argv[2]).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
