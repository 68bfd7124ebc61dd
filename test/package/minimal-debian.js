// Installs both tarballs on a minimal Debian that has only Node, as an ordinary user with a read-only home.
const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const { basename, dirname, join } = require('node:path');
const { packages } = require('../../package-lock.json');
const { runTutorial } = require('../manual/tutorial');
const { newProject, root, run, scratch } = require('./project');

const SYSTEM = join(root, 'build-debian');
const IS_ROOT = process.getuid?.() === 0;
const SUDO = IS_ROOT ? 'env' : 'sudo';
// debootstrap and chroot are in /usr/sbin.
process.env.PATH += ':/usr/sbin';

/** The input file, ffmpeg's arguments to make it, the output file, and the output's codecs. */
const JOBS = [
  ['h264.mp4', '-c:v libx264 -c:a aac', 'a.mp4', 'h264,aac'],
  ['h264.mov', '-c:v libx264 -c:a aac', 'b.webm', 'vp9,opus'],
  ['hevc.mkv', '-c:v libx265 -x265-params log-level=none -c:a libmp3lame', 'c.mp4', 'h264,aac'],
  ['vp9.webm', '-c:v libvpx-vp9 -c:a libopus', 'd.mp4', 'h264,aac'],
  ['av1.mkv', '-c:v libaom-av1 -cpu-used 8 -c:a flac', 'e.mp4', 'h264,aac'],
];

/** Installs the release of Debian that the runtime is built on, from the mirror that this system uses. */
function bootstrap() {
  if (fs.existsSync(join(SYSTEM, 'ready'))) return;
  const targets = () =>
    run(root, 'apt-get', ['indextargets', '--format', '$(ORIGIN) $(CODENAME) $(REPO_URI)']).stdout;
  if (targets() === '') run(root, SUDO, ['apt-get', 'update']);
  const [, release, mirror] = /^(?:Debian|Ubuntu) ([a-z]+) (\S+)$/m.exec(targets());
  run(root, SUDO, ['rm', '-rf', SYSTEM]);
  // Node 25 and later need libatomic.
  const options = ['--variant=minbase', '--include=libatomic1'];
  run(root, SUDO, ['debootstrap', ...options, release, SYSTEM, mirror]);
  run(root, SUDO, ['touch', join(SYSTEM, 'ready')]);
}

/** Uses ffmpeg to check the codecs, the picture and the sound. */
function checkOutput(project, [input, , output, codecs]) {
  const probe = '-v error -show_entries stream=codec_name -of csv=p=0'.split(' ');
  const found = run(project, 'ffprobe', [...probe, output]).stdout.match(/\w+/g);
  assert.deepEqual(found.sort(), codecs.split(',').sort());
  const filters =
    '[0:v]settb=1/25,setpts=N[a];[1:v]settb=1/25,setpts=N[b];[a][b]psnr;[0:a]volumedetect';
  const args = ['-i', output, '-i', input, '-filter_complex', filters, '-f', 'null', '-'];
  const { stderr } = run(project, 'ffmpeg', args);
  const figure = (pattern) => Number(pattern.exec(stderr)[1]);
  assert(figure(/PSNR .* min:([\d.]+)/) > 30, stderr);
  // ffmpeg's sine has an eighth of full scale, which is a mean power of -21.07 dB.
  assert(Math.abs(figure(/mean_volume: (\S+)/) + 21.07) < 1, stderr);
}

async function inMinimalDebian({ library, runtime }) {
  const project = newProject('a minimal Debian');
  bootstrap();
  const tmp = join(scratch, 'tmp');
  fs.mkdirSync(tmp);
  const user = String(IS_ROOT ? 1000 : process.getuid());
  const npm = dirname(dirname(process.env.npm_execpath));
  const enter = ['unshare', '--mount', 'sh', join(__dirname, 'enter.sh')];
  enter.push(SYSTEM, user, process.execPath, npm, project, tmp);
  const inside = (...command) => run(project, SUDO, [...enter, ...command]);

  const search =
    'find /usr -name "libgst*" -o -name "libglib*" -o -name "libav*"; command -v cc; command -v python3';
  assert.equal(inside('sh', '-c', `${search}; id -u; test ! -w ~`).stdout, `${user}\n`);

  // With the dependencies packed too, the install needs no network.
  const others = Object.entries(packages).flatMap(([path, { dev, devOptional, optional }]) =>
    path === '' || dev || devOptional || optional ? [] : `./${path}`,
  );
  run(root, 'npm', ['pack', '--ignore-scripts', '--pack-destination', project, ...others]);
  for (const tarball of [library, runtime]) fs.linkSync(tarball, join(project, basename(tarball)));
  const tarballs = fs.readdirSync(project).filter((name) => name.endsWith('.tgz'));
  fs.rmSync(join(project, 'package.json'));
  inside('npm', 'install', '--ignore-scripts', '--offline', '--cache=/tmp/npm', ...tarballs);

  for (const job of JOBS) {
    const [input, encoding, output] = job;
    const sources = '-f lavfi -i testsrc2=s=320x240:d=1 -f lavfi -i sine=d=1';
    run(project, 'ffmpeg', `-v error ${sources} ${encoding} ${input}`.split(' '));
    // Setting bitrates forces encoding, so that no stream is just copied.
    const transcode = `require('gst-node/media').transcode('${input}', '${output}', { video: { bitrate: 2e6 }, audio: { bitrate: 128e3 } })`;
    assert.equal(inside('node', '-e', transcode).stderr, '');
    checkOutput(project, job);
  }
  run(project, 'ffmpeg', '-v error -f lavfi -i testsrc2=s=64x48 -frames:v 1 still.webp'.split(' '));
  const read = `import { readVideo } from 'gst-node/media';
    for await (const { data } of readVideo('still.webp', { format: 'RGB' })) console.log(data.length)`;
  assert.equal(inside('node', '--input-type=module', '-e', read).stdout, `${64 * 48 * 3}\n`);
  assert.match(fs.readdirSync(join(tmp, `gst-node-cache-${user}`)).join(), /registry-/);

  fs.copyFileSync(join(__dirname, 'programs/text.js'), join(project, 'text.js'));
  const text = inside('node', 'text.js');
  // With no font, all letters would be the same box.
  const [blank, thin, wide] = JSON.parse(text.stdout);
  assert(blank === 0 && thin > 0 && wide > 2 * thin && text.stderr === '', text.output.join());

  await runTutorial(project, (_, args, options) =>
    spawn(SUDO, [...enter, 'node', ...args], options),
  );
}

module.exports = { inMinimalDebian };
