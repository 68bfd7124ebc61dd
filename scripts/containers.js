// Builds the plugin on libavformat against an FFmpeg from conda-forge, on Linux. node-gyp and CMake
// build it against the system's.
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const { delimiter, join } = require('node:path');
const { promisify } = require('node:util');
const { ffmpeg, packages } = require('../native/build.json').containers;
const { createPrefix } = require('./conda');
const { containers, majorIn, withPkgConfig } = require('./native-config');
const { nativeDigest } = require('./native-digest');

/**
 * The FFmpeg release to build against for each major version of libavformat. A build suits that release and
 * later ones of the same major version, so each is the oldest that a long-term-support system has.
 */
const RELEASES = { 58: '4.4', 59: '5.1', 60: '6.1', 61: '7.1', 62: '8.0' };

const root = join(__dirname, '..');
const words = (text) => text.split(/\s+/).filter(Boolean);

/** Compiles the plugin against the FFmpeg in `prefix`, into `folder`, and gives its path. */
async function compileAgainst(prefix, folder) {
  const major = majorIn(prefix);
  if (!major) throw new Error(`${prefix} lacks FFmpeg's headers`);
  const path = join(folder, `containers-${major}.so`);
  // Most of the time goes on headers, which one source that includes all others reads only once.
  const whole = join(folder, 'containers.cc');
  const includes = words(containers.sources()).map((source) => `#include "${source}"\n`);
  fs.writeFileSync(whole, includes.join(''));
  const gstreamer = withPkgConfig(packages);
  const args = [
    ...words('-std=c++17 -O2 -fPIC -fvisibility=hidden -shared -s -iquote . -Inative'),
    ...['-isystem', join(prefix, 'include'), ...words(gstreamer.cflags())],
    ...['-o', path, whole, '-Wl,--as-needed', '-Wl,--no-undefined'],
    // By their paths, so that no other library is taken from the prefix. Only their names are kept.
    ...ffmpeg.map((name) => join(prefix, 'lib', `${name}.so`)),
    ...words(gstreamer.libs()),
  ];
  await promisify(execFile)('g++', args, { cwd: root, maxBuffer: Infinity });
  return path;
}

/** The path of the build that is released for a major version of libavformat. It is made if it is out of date. */
async function releasedBuild(major) {
  const release = RELEASES[major];
  if (!release) throw new Error(`There is no build for libavformat ${major}`);
  const folder = join(root, 'build-conda', 'containers', release);
  const [prefix, note] = [join(folder, 'prefix'), join(folder, 'digest.txt')];
  const digest = nativeDigest();
  if (!fs.existsSync(note)) createPrefix(prefix, [`ffmpeg=${release}`], ['--no-deps']);
  else if (fs.readFileSync(note, 'utf8') === digest) return join(folder, `containers-${major}.so`);
  console.error(`Building the plugin for libavformat ${major}`);
  const path = await compileAgainst(prefix, folder);
  fs.writeFileSync(note, digest);
  return path;
}

/** Puts the addon in a folder with only the released build for the FFmpeg in `prefix`. */
async function addonFor(prefix) {
  const major = majorIn(prefix);
  const folder = join(prefix, 'addon');
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder);
  fs.copyFileSync(await releasedBuild(major), join(folder, `containers-${major}.so`));
  fs.copyFileSync(join(root, 'build/Release/gst_node.node'), join(folder, 'gst_node.node'));
  return join(folder, 'gst_node.node');
}

/** The environment in which tests load the libraries of `prefix`, and find `tools` first. */
async function environmentFor(prefix, tools) {
  return {
    ...process.env,
    GST_NODE_ADDON: await addonFor(prefix),
    LD_LIBRARY_PATH: join(prefix, 'lib'),
    GST_REGISTRY: join(prefix, 'registry.bin'),
    PATH: tools + delimiter + process.env.PATH,
  };
}

module.exports = { RELEASES, compileAgainst, environmentFor, releasedBuild };
