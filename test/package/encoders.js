// Tests what each build of the runtime package can encode. The system's ffmpeg checks the outputs.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { join } = require('node:path');
const { install, run } = require('./project');

const SECONDS = 4;
const SUBTITLES = '1\n00:00:00,000 --> 00:00:09,000\nTom & Jerry\n';

/** Installs a runtime, and returns helpers that run jobs with it and read their outputs. */
function projectWith(name, library, runtime) {
  const { project } = install(name, '--ignore-scripts', library, runtime);
  const ffmpeg = (args) => run(project, 'ffmpeg', `-y ${args}`.split(' ')).stderr;
  const makeInput = (path, rate, seconds) =>
    ffmpeg(`-f lavfi -i testsrc2=s=320x240:r=${rate} -f lavfi -i sine -t ${seconds} ${path}`);
  makeInput('in.mp4', 25, SECONDS);
  const call = (job, args, options) => {
    const code = `require('gst-node/media').${job}(...${JSON.stringify(args)})`;
    return run(project, process.execPath, ['-e', code], options).stderr;
  };
  const probe = (path) => {
    const args = `-v error -select_streams v -count_frames -show_streams -of json ${path}`;
    return JSON.parse(run(project, 'ffprobe', args.split(' ')).stdout).streams;
  };
  const psnrOf = (path) => {
    const graph = '[0:v]settb=1/25,setpts=N[a];[1:v]settb=1/25,setpts=N[b];[a][b]psnr';
    const said = ffmpeg(`-i ${path} -i in.mp4 -filter_complex ${graph} -f null -`);
    return Number(/PSNR .* average:([\d.]+)/.exec(said)[1]);
  };
  return { project, ffmpeg, makeInput, call, probe, psnrOf };
}

function checkCodec({ call, probe, psnrOf }, codec, output) {
  assert.equal(call('transcode', ['in.mp4', output, { video: { codec, preset: 'fast' } }]), '');
  const [{ codec_name: found, nb_read_frames: frames }] = probe(output);
  assert.deepEqual([found, Number(frames)], [codec, 25 * SECONDS]);
  assert(psnrOf(output) > 30, `${output} has a PSNR of ${psnrOf(output)}`);
}

/** H.264 has the bit rate that is asked for, at any frame rate, and a lower `crf` looks better. */
function checkH264Settings({ makeInput, call, probe, psnrOf }) {
  for (const [rate, seconds, bitrate] of [
    [25, 8, 200_000],
    [120, 8, 400_000],
    ['1/2', 120, 20_000],
  ]) {
    makeInput('rate.mp4', rate, seconds);
    call('transcode', ['rate.mp4', 'aimed.mp4', { video: { bitrate } }]);
    const share = probe('aimed.mp4')[0].bit_rate / bitrate;
    assert(share > 0.7 && share < 1.3, `${share} of the bit rate at ${rate} frames a second`);
  }
  const [good, poor] = [18, 40].map((crf) => {
    call('transcode', ['in.mp4', 'crf.mp4', { video: { crf } }]);
    return psnrOf('crf.mp4');
  });
  assert(good > poor + 6, `PSNRs of ${good} and ${poor}`);
}

/** These jobs need libass, libwebp and filters that a build of FFmpeg may lack. */
function checkOtherJobs({ project, ffmpeg, call, probe }) {
  ffmpeg('-f lavfi -i color=black:s=320x240 -f lavfi -i sine -t 2 black.mp4');
  fs.writeFileSync(join(project, 'words.srt'), SUBTITLES);
  const options = { subtitles: { burn: 'words.srt' }, audio: { loudness: -16 } };
  assert.equal(call('transcode', ['black.mp4', 'burnt.mp4', options]), '');
  const said = ffmpeg('-i burnt.mp4 -vf signalstats,metadata=print -af ebur128 -f null -');
  assert(Number(/YMAX=(\d+)/.exec(said)[1]) > 180, 'no white letters');
  const loudness = Number(/Summary:[^]*?I: +(\S+)/.exec(said)[1]);
  assert(Math.abs(loudness + 16) < 0.5, `${loudness} LUFS`);

  call('transcode', ['in.mp4', 'loop.webp', { stop: 1 }]);
  const frames = fs.readFileSync(join(project, 'loop.webp'), 'latin1').match(/ANMF/g);
  assert.equal(frames.length, 25);

  const renditions = [{ height: 240 }, { height: 120 }];
  call('packageStream', ['in.mp4', 'film', { renditions, segmentDuration: 1 }]);
  assert.deepEqual(
    probe('film/master.m3u8').map(({ height, nb_read_frames: count }) => [height, Number(count)]),
    renditions.map(({ height }) => [height, 25 * SECONDS]),
  );
}

function checkAll(tools) {
  checkCodec(tools, 'h264', 'h264.mp4');
  checkCodec(tools, 'av1', 'av1.mp4');
  checkH264Settings(tools);
  checkOtherJobs(tools);
}

function gplEncoders({ library, runtime }) {
  const tools = projectWith('the encoders of the runtime', library, runtime);
  checkAll(tools);
  checkCodec(tools, 'hevc', 'hevc.mp4');
}

function lgplEncoders({ library, lgplRuntime }) {
  const tools = projectWith('the LGPL runtime', library, lgplRuntime);
  const libraries = join(tools.project, 'node_modules/gst-node-runtime-linux-x64/lib');
  assert.doesNotMatch(fs.readdirSync(libraries, { recursive: true }).join(), /x26[45]/);
  checkAll(tools);
  const hevc = ['in.mp4', 'hevc.mp4', { video: { codec: 'hevc' } }];
  assert.match(tools.call('transcode', hevc, { status: 1 }), /libx265/);
}

module.exports = { gplEncoders, lgplEncoders };
