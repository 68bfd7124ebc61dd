// Gets a clone ready: system packages, npm packages, the addon and the library. Each step does
// nothing when nothing is missing. With --lint, the linters' tools are installed too.
const { execFileSync } = require('node:child_process');
const { statSync } = require('node:fs');
const { join } = require('node:path');
const { ensureSystemPackages } = require('./system-packages');

const root = join(__dirname, '..');

const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const isStale = (product, ...sources) => sources.some((s) => changedAt(s) > changedAt(product));

/** Runs a command, and shows its output only if it fails. */
function run(command, ...args) {
  try {
    execFileSync(command, args, { cwd: root, stdio: 'pipe', maxBuffer: Infinity });
  } catch (error) {
    const output = `${error.stdout ?? ''}${error.stderr ?? error.message}`;
    throw new Error(`${output}\nThis failed: ${command} ${args.join(' ')}`, { cause: error });
  }
}

const runTool = (path, ...args) => run(process.execPath, join('node_modules', path), ...args);

try {
  ensureSystemPackages({ lint: process.argv.includes('--lint') });
  if (isStale('node_modules/.package-lock.json', 'package-lock.json')) {
    console.log('Installing npm packages');
    run('npm', 'ci', '--ignore-scripts', '--include=dev');
  }
  if (isStale('build/config.gypi', 'binding.gyp', 'native/build.json')) {
    console.log('Building the addon, which takes about a minute');
    runTool('node-gyp/bin/node-gyp.js', 'configure');
  }
  runTool('node-gyp/bin/node-gyp.js', 'build', '--jobs', 'max');
  runTool('typescript/bin/tsc');
  runTool('rolldown/bin/cli.mjs', '--config');
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
