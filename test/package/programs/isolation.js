// Loads every plugin, and prints what has crossed between the runtime and the system.
const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { factories, make } = require('gst-node');

const childEnvironment = () => execFileSync('env', ['-0'], { encoding: 'utf8' }).split('\0');
const libraries = () => new Set(readFileSync('/proc/self/maps', 'utf8').match(/\/.*\.so.*/g));
const [environment, own] = [childEnvironment(), libraries()];

const oneOfEachPlugin = new Map(factories().map(({ plugin, name }) => [plugin, name]));
const pluginsThatFail = [...oneOfEachPlugin].flatMap(([plugin, name]) => {
  try {
    make(name);
    return [];
  } catch (error) {
    return [`${plugin}: ${error.message}`];
  }
});

const isGlibc = (path) => /\/lib(resolv|rt|dl|pthread|util|mvec)\.so/.test(path);
console.log(
  JSON.stringify({
    foreignLibraries: [...libraries()].filter(
      (path) => !own.has(path) && !isGlibc(path) && !path.startsWith(__dirname),
    ),
    pluginsThatFail,
    presetGain: make('equalizer-10bands').loadPreset('rock').get('band0'),
    changesToEnvironment: childEnvironment().filter((entry) => !environment.includes(entry)),
  }),
);
