// Gets a clone ready: system packages, npm packages, the addon and the library. Each step does
// nothing when nothing is missing. With --lint, --browser, --queue or --package, the tools for
// those checks are installed too. With --library, only the library is built, which needs no GStreamer.
const { execFileSync } = require('node:child_process');
const { existsSync, readFileSync, rmSync, statSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { buildsIn, containers } = require('./native-config');
const { spawnable } = require('./npm');
const { ensureSystemPackages } = require('./system-packages');

const root = join(__dirname, '..');

const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const isStale = (product, ...sources) => sources.some((s) => changedAt(s) > changedAt(product));

/** Runs a command, and shows its output only if it fails. */
function run(command, ...args) {
  try {
    execFileSync(...spawnable(command, args), { cwd: root, stdio: 'pipe', maxBuffer: Infinity });
  } catch (error) {
    const output = `${error.stdout ?? ''}${error.stderr ?? error.message}`;
    throw new Error(`${output}\nThis failed: ${command} ${args.join(' ')}`, { cause: error });
  }
}

const runTool = (path, ...args) => run(process.execPath, join('node_modules', path), ...args);

function buildAddon() {
  // Modification times do not show that the plugin has a new source file, or the system another FFmpeg.
  const plugin = `${containers.name()} ${containers.sources()}`;
  const note = join(root, 'build/containers.txt');
  const isNewAddon = isStale('build/config.gypi', 'gst_node.gypi', 'native/build.json');
  if (isNewAddon) console.error('Building the addon, which takes about two minutes');
  if (isNewAddon || !existsSync(note) || readFileSync(note, 'utf8') !== plugin) {
    // A build for an FFmpeg that has been replaced would never be brought up to date.
    for (const path of buildsIn(join(root, 'build/Release'))) rmSync(path);
    runTool('node-gyp/bin/node-gyp.js', 'configure');
    writeFileSync(note, plugin);
  }
  runTool('node-gyp/bin/node-gyp.js', 'build', '--jobs', 'max');
}

try {
  const needsAddon = !process.argv.includes('--library');
  if (needsAddon) ensureSystemPackages(process.argv.slice(2));
  if (needsAddon && isStale('node_modules/.package-lock.json', 'package-lock.json')) {
    console.error('Installing npm packages');
    run('npm', 'ci', '--ignore-scripts', '--include=dev');
  }
  if (needsAddon) buildAddon();
  runTool('typescript/bin/tsc');
  runTool('rolldown/bin/cli.mjs', '--config');
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
