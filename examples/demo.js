// `npm start` renders a short clip and reads it back. `npm start -- <file>` transcodes that file.
const { existsSync, mkdirSync, statSync } = require('node:fs');
const { join, parse, relative, resolve } = require('node:path');
const { launch, toSeconds } = require('gst-node');
const { probe, transcode } = require('gst-node/media');

const SECONDS = 5;

// npm runs scripts in the package's folder, but users name files from where they are.
const here = process.env.INIT_CWD ?? process.cwd();

async function renderClip(output, onProgress) {
  const pipeline = launch(
    `webmmux name=mux ! filesink location=$output
     videotestsrc pattern=ball num-buffers=${SECONDS * 30} ! video/x-raw,width=640,height=360,framerate=30/1
       ! queue ! vp8enc deadline=1 target-bitrate=2000000 ! queue ! mux.
     audiotestsrc wave=ticks num-buffers=${SECONDS * 10} samplesperbuffer=4800 ! audio/x-raw,rate=48000
       ! queue ! audioconvert ! vorbisenc ! queue ! mux.`,
    { output },
  );
  await pipeline.run({ onProgress }).finally(() => pipeline.close());
}

function drawBar(fraction) {
  const bar = '█'.repeat(Math.round(fraction * 30)).padEnd(30, '·');
  const line = `${bar} ${String(Math.round(fraction * 100)).padStart(3)}%`;
  if (process.stderr.isTTY) process.stderr.write(`\r${line}${fraction === 1 ? '\n' : ''}`);
  else if (fraction === 1) console.error(line);
}

async function describe(path) {
  const { duration, streams } = await probe(path);
  const size = `${Math.round(statSync(path).size / 1024)} KB`;
  console.log(`Made ${relative(here, path)}: ${toSeconds(duration).toFixed(1)} s, ${size}`);
  for (const { type, codec, language, width, height, rate, channels } of streams) {
    const details = [codec, width && `${width}×${height}`, rate && `${rate} Hz, ${channels} ch`];
    console.log(`  ${type}: ${[...details, language].filter(Boolean).join(', ')}`);
  }
}

async function main(file) {
  const input = file && resolve(here, file);
  if (input && !existsSync(input)) throw new Error(`There is no file ${input}`);
  const folder = join(here, 'out');
  const output = join(folder, input ? `${parse(input).name}-vp8.webm` : 'demo.webm');
  mkdirSync(folder, { recursive: true });

  // Test sources do not know how long they will run.
  const onProgress = ({ position, fraction }) =>
    drawBar(fraction ?? Math.min((toSeconds(position) ?? 0) / SECONDS, 0.99));
  const codecs = { video: { codec: 'vp8' }, audio: { codec: 'vorbis' } };
  const result = await (input
    ? transcode(input, output, { ...codecs, onProgress })
    : renderClip(output, onProgress));
  await describe(output);
  for (const { type, reason } of result?.skipped ?? []) console.log(`  Skipped ${type}: ${reason}`);
}

main(process.argv[2]).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
