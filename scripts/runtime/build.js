// Makes the runtime package: a tarball with GStreamer, the addon and its plugin, which needs only glibc.
//
//   --lgpl       without x264 and x265, so that H.264 is written by OpenH264
//   --update     takes the newest builds, and pins them
//   --out DIR    where the tarball goes
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { basename, dirname, join, relative, resolve } = require('node:path');
const { parseArgs } = require('node:util');
const { version } = require('../../package.json');
const { compileAgainst } = require('../containers');
const { nativeDigest } = require('../native-digest');
const { GETENV_LIBRARY, copyBinaries, glibcFor } = require('./binaries');
const { TEXTS_IN, writeLicences } = require('./licences');
const { installPackages, pin } = require('./packages');

const NAME = 'gst-node-runtime-linux-x64';
const MOST_BYTES = 100e6;

/** These work only with the drivers, modules or settings of the system that they were built for. */
const LEFT_OUT = 'alsa decklink dvb fbdevsink frei0r hip jack kms nvcodec opengl oss4 ossaudio';

const root = join(__dirname, '../..');
const work = join(root, 'build-conda', 'runtime');
const [prefix, folder] = [join(work, 'prefix'), join(work, 'package')];

/** The binaries that nothing links to, by their paths in the package. */
async function entryPoints(isLgpl) {
  const leftOut = [...LEFT_OUT.split(' '), ...(isLgpl ? ['x264'] : [])];
  const plugins = fs
    .readdirSync(join(prefix, 'lib/gstreamer-1.0'))
    .filter((name) => name.endsWith('.so') && !leftOut.includes(name.slice(6, -3)))
    .map((name) => `lib/gstreamer-1.0/${name}`);
  const getenv = join(work, GETENV_LIBRARY);
  const source = join(root, 'native/relocation/getenv.cc');
  execFileSync('g++', ['-std=c++17', '-O2', '-shared', '-fPIC', '-o', getenv, source, '-ldl']);
  const containers = await compileAgainst(prefix, work);
  const asTheyAre = [
    ...plugins,
    'bin/gst-launch-1.0',
    'bin/gst-inspect-1.0',
    'lib/libsoup-3.0.so.0',
  ];
  return new Map([
    // The addon that the tests ran on. GStreamer keeps its ABI, so it fits the newer libraries.
    ['lib/gst_node.node', join(root, 'build/Release/gst_node.node')],
    [`lib/${basename(containers)}`, containers],
    [`lib/${GETENV_LIBRARY}`, getenv],
    ['bin/gst-plugin-scanner', join(prefix, 'libexec/gstreamer-1.0/gst-plugin-scanner')],
    ['lib/gio/libgioopenssl.so', join(prefix, 'lib/gio/modules/libgioopenssl.so')],
    ...asTheyAre.map((path) => [path, join(prefix, path)]),
  ]);
}

/** Copies the data files, and gives their source paths. */
function copyData() {
  const presets = join(prefix, 'share/gstreamer-1.0/presets');
  const files = {
    ...Object.fromEntries(
      fs.readdirSync(presets).map((name) => [`share/presets/${name}`, join(presets, name)]),
    ),
    'share/cacert.pem': join(prefix, 'ssl/cacert.pem'),
    'share/fonts/DejaVuSans.ttf': join(prefix, 'fonts/DejaVuSans.ttf'),
    'share/fonts.conf': join(__dirname, 'fonts.conf'),
  };
  for (const [path, source] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
    fs.copyFileSync(source, join(folder, path));
  }
  return Object.values(files);
}

function pack(destination) {
  const printed = execFileSync('npm', ['pack', '--silent'], { cwd: folder, encoding: 'utf8' });
  const tarball = join(folder, printed.trim());
  const { size } = fs.statSync(tarball);
  if (size > MOST_BYTES) throw new Error(`${tarball} has ${size} bytes, over ${MOST_BYTES}`);
  fs.copyFileSync(tarball, destination);
  fs.rmSync(tarball);
  return size;
}

async function build({ lgpl, update, out = root }) {
  if (`${process.platform}-${process.arch}` !== 'linux-x64')
    throw new Error(`${NAME} can only be made on Linux on x86-64`);
  if (lgpl && update) throw new Error('--update needs all the parts, so it goes without --lgpl');
  fs.rmSync(folder, { recursive: true, force: true });
  const records = installPackages(prefix, { isUpdate: update, isLgpl: lgpl });
  const binaries = await entryPoints(lgpl);
  copyBinaries(binaries, { prefix, folder, scratch: join(work, 'symbols.txt') });
  const used = new Set(
    [...binaries.values(), ...copyData()].map((source) =>
      relative(fs.realpathSync(prefix), fs.realpathSync(source)),
    ),
  );
  const parts = records.filter(({ files }) => files.some((path) => used.has(path)));
  const glibc = glibcFor([...binaries.keys()].map((path) => join(folder, path)));
  const license = writeLicences({ folder, name: NAME, parts, records, glibc });
  // glib-networking runs a program from glib-tools during its installation.
  const helpers = ['patchelf', 'glib-tools', ...Object.values(TEXTS_IN)];
  if (update) pin(records.filter((one) => parts.includes(one) || helpers.includes(one.name)));
  const manifest = {
    name: NAME,
    version,
    description: 'GStreamer and the addon for gst-node, with no system packages',
    license,
    os: ['linux'],
    cpu: ['x64'],
    libc: ['glibc'],
    // Libraries cannot be loaded from Yarn's archives.
    preferUnplugged: true,
    gstNode: { digest: nativeDigest(), glibc },
  };
  fs.writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
  const tarball = resolve(out, `${NAME}-${version}${lgpl ? '-lgpl' : ''}.tgz`);
  console.log(`${tarball}: ${Math.round(pack(tarball) / 1e6)} MB, ${license}, glibc ${glibc}`);
}

async function main() {
  const flag = { type: 'boolean' };
  await build(parseArgs({ options: { lgpl: flag, update: flag, out: { type: 'string' } } }).values);
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
