// Installs packages from conda-forge.
const { execFileSync, spawnSync } = require('node:child_process');
const { rmSync } = require('node:fs');

/** The five plugin sets, as conda-forge names them. */
const PLUGIN_SETS = ['plugins-base', 'plugins-good', 'plugins-bad', 'plugins-ugly', 'libav'].map(
  (name) => `gst-${name}`,
);

/** Makes `prefix` afresh, with these packages in it. */
function createPrefix(prefix, packages, flags = []) {
  if (spawnSync('micromamba', ['--version']).error) {
    throw new Error('This needs micromamba on the PATH: see https://mamba.readthedocs.io');
  }
  console.error(`Installing from conda-forge in ${prefix}`);
  rmSync(prefix, { recursive: true, force: true });
  const options = ['--yes', '--quiet', '--prefix', prefix, ...flags];
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  execFileSync('micromamba', ['create', ...options, ...channel, ...packages], { stdio: 'inherit' });
}

module.exports = { PLUGIN_SETS, createPrefix };
