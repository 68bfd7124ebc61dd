// Asks the built command what it loads, so that tests never run on other libraries than were meant.
const { spawnSync } = require('node:child_process');
const { join } = require('node:path');

const MAIN = join(__dirname, '../dist/cli/main.js');

/** Throws unless, in `env`, each version that `gst-node doctor` gives begins as the one in `wanted`. */
function expectVersions(env, wanted) {
  const found = JSON.parse(spawnSync(process.execPath, [MAIN, 'doctor', '--json'], { env }).stdout);
  for (const [name, version] of Object.entries(wanted)) {
    if (!found[name]?.startsWith(version))
      throw new Error(`Loaded ${name} ${found[name]}, not ${version}\n${found.problem ?? ''}`);
  }
}

module.exports = { expectVersions };
