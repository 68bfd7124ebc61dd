// Prints one setting of the native build: `libs` for the addon, or `containers libs` for the plugin
// on libavformat. gst_node.gypi and CMakeLists.txt both ask here, so that they build the same thing.
const { execFileSync, spawnSync } = require('node:child_process');
const { existsSync, readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const build = require('../native/build.json');

const IS_WINDOWS = process.platform === 'win32';
const { ffmpeg } = build.containers;

/** The settings for these packages, as pkg-config has them. */
function withPkgConfig(packages) {
  const ask = (option) =>
    execFileSync('pkg-config', [option, ...packages], { encoding: 'utf8' }).trim();
  return {
    isFound: () => spawnSync('pkg-config', ['--exists', ...packages]).status === 0,
    version: () => ask('--modversion'),
    // As system headers, so that our warnings are about our code.
    cflags: () => ask('--cflags').replaceAll(/(^| )-I/g, '$1-isystem'),
    includes: () => '',
    libs: () => ask('--libs'),
  };
}

const withSlashes = (folder) => folder?.replaceAll('\\', '/').replace(/\/$/, '');
const quoted = (root, names) => names.map((name) => `"${root}/${name}"`).join(' ');

/** GStreamer's installer for Windows says in this variable where it has put all. */
const installerRoot = ({ env, arch }) =>
  withSlashes(
    env[`GSTREAMER_1_0_ROOT_MSVC_${{ x64: 'X86_64', ia32: 'X86', arm64: 'ARM64' }[arch]}`],
  );

/** The settings for these packages of GStreamer's on Windows. */
function withInstaller(system, packages = build.packages) {
  const root = installerRoot(system);
  const paths = (names) => quoted(root, names);
  const libraryOf = (name) =>
    name
      .split(' ')[0]
      .replace(/^gstreamer-(?=\D)/, 'gst')
      .replace('-no-export', '');
  return {
    isFound: () => root !== undefined && existsSync(`${root}/include/gstreamer-1.0`),
    cflags: () => '',
    includes: () =>
      paths(['include', 'include/gstreamer-1.0', 'include/glib-2.0', 'lib/glib-2.0/include']),
    libs: () =>
      paths([...packages, 'gobject-2.0', 'glib-2.0'].map((name) => `lib/${libraryOf(name)}.lib`)),
  };
}

/** The major version of libavformat whose headers are under `prefix`, if all of FFmpeg's are. */
function majorIn(prefix) {
  if (!ffmpeg.every((name) => existsSync(join(prefix, 'include', name)))) return undefined;
  const text = ['version_major.h', 'version.h']
    .map((name) => join(prefix, 'include/libavformat', name))
    .filter(existsSync)
    .map((path) => readFileSync(path, 'utf8'));
  return /#define LIBAVFORMAT_VERSION_MAJOR\s+(\d+)/.exec(text.join(''))?.[1];
}

function containersWithInstaller(system) {
  const root = withSlashes(system.env.FFMPEG_DIR) ?? installerRoot(system);
  const gstreamer = withInstaller(system, build.containers.packages);
  const libraries = ffmpeg.map((name) => `lib/${name.slice('lib'.length)}.lib`);
  return {
    major: () => root && majorIn(root),
    cflags: () => '',
    includes: () => `${quoted(root, ['include'])} ${gstreamer.includes()}`,
    libs: () => `${quoted(root, libraries)} ${gstreamer.libs()}`,
  };
}

function containersWithPkgConfig() {
  const all = withPkgConfig([...ffmpeg, ...build.containers.packages]);
  const major = () => withPkgConfig(['libavformat']).version().split('.')[0];
  return { ...all, major: () => (all.isFound() ? major() : undefined) };
}

const addon = {
  sources: () => build.sources.join(' '),
  defines: () => build.defines.join(' '),
  ...(IS_WINDOWS ? withInstaller(process) : withPkgConfig(build.packages)),
};

const { major, ...flags } = IS_WINDOWS
  ? containersWithInstaller(process)
  : containersWithPkgConfig();
/** Gyp asks for every setting, also those of a target that it then leaves out. */
const ifFound = (setting) => () => (major() ? setting() : '');

/** The settings of the plugin. Its name is empty where FFmpeg's headers are missing. */
const containers = {
  name: ifFound(() => `containers-${major()}`),
  sources: () =>
    readdirSync(join(__dirname, '..', build.containers.folder))
      .filter((name) => name.endsWith('.cc'))
      .sort()
      .map((name) => `${build.containers.folder}/${name}`)
      .join(' '),
  cflags: ifFound(flags.cflags),
  includes: ifFound(flags.includes),
  libs: ifFound(flags.libs),
};

/** The paths of the plugin's builds in a folder. */
const buildsIn = (folder) =>
  (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => /^containers-\d+\.(so|dll)$/.test(name))
    .map((name) => join(folder, name));

if (require.main === module) {
  const [first, second] = process.argv.slice(2);
  console.log(first === 'containers' ? containers[second]() : addon[first]());
}

module.exports = {
  buildsIn,
  containers,
  isFound: addon.isFound,
  majorIn,
  withInstaller,
  withPkgConfig,
};
