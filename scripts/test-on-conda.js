// Runs the tests on another GStreamer, from conda-forge: `npm run test:conda -- 1.26 test/core`.
// The addon needs no rebuilding, since GStreamer keeps its ABI.
const { spawnSync } = require('node:child_process');
const { existsSync, mkdirSync, readdirSync, symlinkSync } = require('node:fs');
const { delimiter, join } = require('node:path');
const { PLUGIN_SETS, createPrefix } = require('./conda');

const NEWEST = '1.28.1';

const root = join(__dirname, '..');
const args = process.argv.slice(2);
const version = /^1\.\d/.test(args[0] ?? '') ? args.shift() : NEWEST;
const prefix = join(root, 'build-conda', version);
// Not the prefix's own bin, whose Python and other programs would hide the system's.
const tools = join(prefix, 'tools');

function install() {
  createPrefix(prefix, [`gstreamer=${version}`, ...PLUGIN_SETS]);
  mkdirSync(tools);
  for (const name of readdirSync(join(prefix, 'bin')))
    if (/^(gst-|ffmpeg$|ffprobe$)/.test(name))
      symlinkSync(join(prefix, 'bin', name), join(tools, name));
}

function test() {
  const env = {
    ...process.env,
    LD_LIBRARY_PATH: join(prefix, 'lib'),
    GST_REGISTRY: join(prefix, 'registry.bin'),
    PATH: tools + delimiter + process.env.PATH,
  };
  const node = (...argv) => spawnSync(process.execPath, argv, { cwd: root, env, stdio: 'inherit' });
  const doctor = spawnSync(process.execPath, ['dist/cli/main.js', 'doctor', '--json'], {
    cwd: root,
    env,
  });
  const { gstreamer } = JSON.parse(doctor.stdout);
  if (!gstreamer?.startsWith(version)) throw new Error(`Loaded ${gstreamer}, not ${version}`);
  return node('node_modules/jest/bin/jest.js', ...args).status ?? 1;
}

try {
  if (!existsSync(tools)) install();
  process.exitCode = test();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
