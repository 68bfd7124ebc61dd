// Prints one setting of the native build. gst_node.gypi and CMakeLists.txt both ask here, so
// that they build the same thing.
const { execFileSync, spawnSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { sources, packages, defines } = require('../native/build.json');

const pkgConfig = (option) =>
  execFileSync('pkg-config', [option, ...packages], { encoding: 'utf8' }).trim();

const withPkgConfig = {
  isFound: () => spawnSync('pkg-config', ['--exists', ...packages]).status === 0,
  // As system headers, so that our warnings are about our code.
  cflags: () => pkgConfig('--cflags').replaceAll(/(^| )-I/g, '$1-isystem'),
  includes: () => '',
  libs: () => pkgConfig('--libs'),
};

/** GStreamer's installer for Windows says in this variable where it has put all. */
function withInstaller({ env, arch }) {
  const variable = `GSTREAMER_1_0_ROOT_MSVC_${{ x64: 'X86_64', ia32: 'X86', arm64: 'ARM64' }[arch]}`;
  const root = env[variable]?.replaceAll('\\', '/').replace(/\/$/, '');
  const paths = (names) => names.map((name) => `"${root}/${name}"`).join(' ');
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

const settings = {
  sources: () => sources.join(' '),
  defines: () => defines.join(' '),
  ...(process.platform === 'win32' ? withInstaller(process) : withPkgConfig),
};

if (require.main === module) console.log(settings[process.argv[2]]());

module.exports = { isFound: settings.isFound, withInstaller };
