// Prints one setting of the native build. binding.gyp and CMakeLists.txt both ask here, so that
// they build the same thing.
const { execFileSync } = require('node:child_process');
const { sources, packages, defines } = require('../native/build.json');

const pkgConfig = (option) =>
  execFileSync('pkg-config', [option, ...packages], { encoding: 'utf8' }).trim();

const settings = {
  sources: () => sources.join(' '),
  defines: () => defines.join(' '),
  // As system headers, so that our warnings are about our code.
  cflags: () => pkgConfig('--cflags').replaceAll(/(^| )-I/g, '$1-isystem'),
  libs: () => pkgConfig('--libs'),
};

console.log(settings[process.argv[2]]());
