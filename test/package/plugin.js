// The builds of the plugin on libavformat that a package brings.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { basename, join } = require('node:path');
const { buildsIn } = require('../../scripts/native-config');
const { doctor, root, run } = require('./project');

/** The newest version of each library that Ubuntu 22.04 has. */
const UBUNTU = { GLIBC: '2.35', GLIBCXX: '3.4.30', CXXABI: '1.3.13', gstreamer: '1.20' };

const isLater = (a, b) => a.localeCompare(b, 'en', { numeric: true }) > 0;
const pkgConfig = (...args) => run(root, 'pkg-config', args).stdout.trim();
const prebuildsOf = (installed) =>
  join(installed, 'prebuilds', `${process.platform}-${process.arch}`);

/** The major version of the system's libavformat. */
const systemMajor = () => pkgConfig('--modversion', 'libavformat').split('.')[0];

/** The major versions that an installed package has builds for. */
const majorsIn = (installed) =>
  buildsIn(prebuildsOf(installed)).map((path) => /\d+/.exec(basename(path))[0]);

/** The functions that GStreamer has gained since Ubuntu 22.04, by its introspection data. */
function newerFunctions() {
  const folder = join(pkgConfig('--variable=prefix', 'gstreamer-1.0'), 'share/gir-1.0');
  const text = fs
    .readdirSync(folder)
    .filter((name) => name.startsWith('Gst'))
    .map((name) => fs.readFileSync(join(folder, name), 'utf8'))
    .join('');
  const versions = [...text.matchAll(/c:identifier="(\w+)"[^>]*\sversion="(\d+\.\d+)/g)];
  assert(versions.length > 0, `No function in ${folder} has a version`);
  return new Set(
    versions.flatMap(([, name, from]) => (isLater(from, UBUNTU.gstreamer) ? name : [])),
  );
}

/** What a binary asks for that Ubuntu 22.04 lacks. */
function tooNewIn(path, newer) {
  const symbols = run(root, 'nm', ['--dynamic', '--undefined-only', '--just-symbols', path]);
  // A later system puts its own versions of the C library in all that it builds, so no release is made there.
  const canTell = !isLater(process.report.getReport().header.glibcVersionRuntime, '2.36');
  return symbols.stdout.match(/\S+/g).filter((symbol) => {
    const [, library, version] = /@(GLIBC|GLIBCXX|CXXABI)_([\d.]+)$/.exec(symbol) ?? [];
    return newer.has(symbol) || (canTell && library && isLater(version, UBUNTU[library]));
  });
}

/** A release has a build for each major version, which needs only what a system has. */
function checkReleasedBuilds(installed) {
  const folder = prebuildsOf(installed);
  const needs = (name) => run(folder, 'readelf', ['--dynamic', name]).stdout;
  assert.doesNotMatch(needs('gst-node.node'), /libav|libsw/);
  assert.deepEqual(majorsIn(installed), ['58', '59', '60', '61', '62']);
  const newer = newerFunctions();
  for (const major of majorsIn(installed)) {
    const name = `containers-${major}.so`;
    assert(needs(name).includes(`[libavformat.so.${major}]`), name);
    assert.doesNotMatch(needs(name), /RPATH|RUNPATH|\[.*\//);
    assert.deepEqual([name, tooNewIn(join(folder, name), newer)], [name, []]);
  }
}

/** A job goes through the plugin, on a libavformat of this major version. */
function checkTranscode(project, major) {
  assert.equal(doctor(project).libavformat.split('.')[0], major);
  const sources = '-f lavfi -i testsrc2=s=64x48:d=1 -f lavfi -i sine=d=1';
  run(project, 'ffmpeg', `-v error -y ${sources} in.mkv`.split(' '));
  const job = `require('gst-node/media').transcode('in.mkv', 'out.mp4').then(() =>
    console.log(process.report.getReport().sharedObjects.join('\\n')))`;
  const { stdout, stderr } = run(project, process.execPath, ['-e', job]);
  assert.equal(stderr, '');
  assert.match(stdout, /containers-\d+\.so$/m);
  const probe = '-v error -select_streams v -count_frames -show_entries stream=nb_read_frames';
  const frames = run(project, 'ffprobe', `${probe} -of csv=p=0 out.mp4`.split(' ')).stdout;
  assert.equal(parseInt(frames), 25);
}

/** Fills a new folder with all of pkg-config's files but FFmpeg's, and gives the environment that uses it. */
function withoutFfmpegHeaders(folder) {
  fs.mkdirSync(folder);
  const paths = pkgConfig('--variable=pc_path', 'pkg-config').split(':').filter(fs.existsSync);
  for (const path of paths.reverse()) {
    for (const name of fs.readdirSync(path).filter((name) => /^(?!libav|libsw).*\.pc$/.test(name)))
      fs.copyFileSync(join(path, name), join(folder, name));
  }
  return { PKG_CONFIG_LIBDIR: folder, PKG_CONFIG_PATH: '' };
}

module.exports = {
  checkReleasedBuilds,
  checkTranscode,
  majorsIn,
  systemMajor,
  withoutFfmpegHeaders,
};
