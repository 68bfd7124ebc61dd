// Installs packages from conda-forge.
const { execFileSync, spawnSync } = require('node:child_process');
const { rmSync } = require('node:fs');

/** The five plugin sets, as conda-forge names them. */
const PLUGIN_SETS = ['plugins-base', 'plugins-good', 'plugins-bad', 'plugins-ugly', 'libav'].map(
  (name) => `gst-${name}`,
);

/** Whether it is on the PATH. */
const hasMicromamba = () => spawnSync('micromamba', ['--version']).error === undefined;

/** Makes `prefix` afresh, with these packages in it. */
function createPrefix(prefix, packages, flags = []) {
  if (!hasMicromamba()) {
    throw new Error('This needs micromamba on the PATH: see https://mamba.readthedocs.io');
  }
  console.error(`Installing from conda-forge in ${prefix}`);
  rmSync(prefix, { recursive: true, force: true });
  const options = ['--yes', '--quiet', '--prefix', prefix, ...flags];
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  // `npm pack` prints the name of its tarball, so nothing else may go to standard output.
  execFileSync('micromamba', ['create', ...options, ...channel, ...packages], {
    stdio: ['ignore', 2, 2],
  });
}

module.exports = { PLUGIN_SETS, createPrefix, hasMicromamba };
