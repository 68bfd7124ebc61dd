// The conda-forge packages that the runtime is made of.
const { readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { PLUGIN_SETS, createPrefix, solve } = require('../conda');
const pinned = require('./pinned.json');

/** What the pins are chosen from. */
const WANTED = [
  'gstreamer=1.28',
  ...PLUGIN_SETS,
  'ffmpeg=*=gpl*',
  'font-ttf-dejavu-sans-mono',
  'patchelf>=0.18',
];

const buildOf = ({ name, version, build }) => `${name}=${version}=${build}`;

/**
 * micromamba checks each file's hash before it unpacks it or runs its scripts. If a version of micromamba
 * ignored the hash, the check of the installed records would catch that.
 */
function installPinned(prefix, flags, isLgpl) {
  const otherFfmpeg = new RegExp(`^ffmpeg=.*=${isLgpl ? 'gpl' : 'lgpl'}`);
  const specs = Object.entries(pinned)
    .filter(([build]) => !otherFfmpeg.test(build))
    .map(([build, hash]) => `${build}[sha256=${hash}]`);
  try {
    createPrefix(prefix, specs, [...flags, '--no-deps']);
  } catch (cause) {
    if (!cause.status) throw cause;
    const problem = 'micromamba could not install the builds in pinned.json with the hashes there';
    throw new Error(problem, { cause });
  }
  const others = recordsIn(prefix).filter(
    (record) => !record.sha256 || pinned[buildOf(record)] !== record.sha256,
  );
  if (others.length > 0)
    throw new Error(`These lack the hashes in pinned.json: ${others.map(buildOf).join(', ')}`);
}

function recordsIn(prefix) {
  const folder = join(prefix, 'conda-meta');
  return readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')));
}

/** Installs the pinned builds or, with `isUpdate`, the newest. Gives conda's record of each. */
function installPackages(prefix, { isUpdate, isLgpl }) {
  // conda writes the prefix into the libraries, as the place to look for modules and settings. That
  // must not be a folder that someone could make on a user's machine.
  const flags = ['--relocate-prefix', '/dev/null'];
  if (isUpdate) createPrefix(prefix, WANTED, flags);
  else installPinned(prefix, flags, isLgpl);
  return recordsIn(prefix);
}

/** Makes these the pinned builds, each with the SHA-256 of its file, and adds the FFmpeg of `--lgpl`. */
function pin(records) {
  const isFfmpeg = ({ name }) => name === 'ffmpeg';
  const others = records.filter((record) => !isFfmpeg(record)).map(buildOf);
  const lgpl = solve([...others, 'ffmpeg=*=lgpl*']).find(isFfmpeg);
  const all = [...records, lgpl].sort((a, b) => (buildOf(a) < buildOf(b) ? -1 : 1));
  const hashes = Object.fromEntries(all.map((record) => [buildOf(record), record.sha256]));
  writeFileSync(join(__dirname, 'pinned.json'), `${JSON.stringify(hashes, null, 2)}\n`);
}

module.exports = { installPackages, pin };
