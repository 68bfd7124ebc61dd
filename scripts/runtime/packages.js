// The conda-forge packages that the runtime is made of.
const { readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { PLUGIN_SETS, createPrefix } = require('../conda');
const pinned = require('./pinned.json');

/** What the pins are chosen from. */
const WANTED = [
  'gstreamer=1.28',
  ...PLUGIN_SETS,
  'ffmpeg=*=lgpl*',
  'font-ttf-dejavu-sans-mono',
  'patchelf>=0.18',
];

/** Installs the pinned builds or, with `isUpdate`, the newest. Gives conda's record of each. */
function installPackages(prefix, isUpdate) {
  // conda writes the prefix into the libraries, as the place to look for modules and settings. That
  // must not be a folder that someone could make on a user's machine.
  const flags = ['--relocate-prefix', '/dev/null', ...(isUpdate ? [] : ['--no-deps'])];
  createPrefix(prefix, isUpdate ? WANTED : pinned, flags);
  const folder = join(prefix, 'conda-meta');
  return readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')));
}

/** Makes these the pinned builds. */
function pin(records) {
  const specs = records.map(({ name, version, build }) => `${name}=${version}=${build}`);
  writeFileSync(join(__dirname, 'pinned.json'), `${JSON.stringify(specs, null, 2)}\n`);
}

module.exports = { installPackages, pin };
