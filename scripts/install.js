// Runs when the package is installed. It never touches system packages, and never fails for the
// lack of them: the first native call says what is missing.
const { spawnSync } = require('node:child_process');
const { isFound } = require('./native-config');
const { ELSEWHERE } = require('./system-packages');

const run = (script, options) =>
  spawnSync(process.execPath, [require.resolve(`node-gyp-build/${script}`)], options).status;

function install() {
  // For a git URL, npm first installs in a clone, only to run `prepare` there.
  if (process.env._PACOTE_NO_PREPARE_ !== undefined) return 0;
  const hasBinaryThatLoads = run('build-test.js') === 0;
  if (hasBinaryThatLoads) return 0;
  if (isFound())
    return run('bin.js', { stdio: 'inherit', env: { JOBS: 'max', ...process.env } }) ?? 1;
  console.warn('gst-node found no GStreamer, so only its pure parts will work.');
  console.warn(`${ELSEWHERE}\nThen run: npm rebuild gst-node`);
  return 0;
}

process.exitCode = install();
