// Runs when the package is installed. It never touches system packages, and never fails for the
// lack of them: the first native call says what is missing.
const { spawnSync } = require('node:child_process');
const { ELSEWHERE, hasHeaders } = require('./system-packages');

if (hasHeaders()) {
  // Builds from source unless a prebuilt binary fits.
  const builder = require.resolve('node-gyp-build/bin.js');
  process.exitCode = spawnSync(process.execPath, [builder], { stdio: 'inherit' }).status ?? 1;
} else {
  console.warn(`gst-node found no GStreamer to build against. ${ELSEWHERE}`);
}
