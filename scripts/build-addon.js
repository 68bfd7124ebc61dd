// Builds the addon and its plugin where the package is installed, for a platform or an FFmpeg that it
// has no binary for. This is no install script, since package managers refuse those. It never touches
// system packages.
const { spawnSync } = require('node:child_process');
const { existsSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { isFound } = require('./native-config');
const { ELSEWHERE, warnOfMissingFfmpeg } = require('./system-packages');

const root = join(__dirname, '..');

function build() {
  // Package managers bring a node-gyp, and name it in this variable.
  const nodeGyp = process.env.npm_config_node_gyp;
  if (!nodeGyp) throw new Error('Run this as: npm run build:addon');
  if (!isFound()) throw new Error(`gst-node found no GStreamer to build with.\n${ELSEWHERE}`);
  const gypFile = join(root, 'binding.gyp');
  const isInClone = existsSync(join(root, 'tsconfig.json'));
  if (!isInClone) writeFileSync(gypFile, '{ "includes": ["gst_node.gypi"] }');
  const { status } = spawnSync(process.execPath, [nodeGyp, 'rebuild'], {
    cwd: root,
    stdio: 'inherit',
    env: { JOBS: 'max', ...process.env },
  });
  if (!isInClone) rmSync(gypFile);
  if (status === 0) warnOfMissingFfmpeg();
  return status ?? 1;
}

try {
  process.exitCode = build();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
