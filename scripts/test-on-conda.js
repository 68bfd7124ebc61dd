// Runs the tests on another GStreamer, from conda-forge: `npm run test:conda -- 1.26 test/core`.
// The addon needs no rebuilding, since GStreamer keeps its ABI. The plugin is the released build for
// the FFmpeg that comes with that GStreamer.
const { spawnSync } = require('node:child_process');
const { existsSync, mkdirSync, readdirSync, symlinkSync } = require('node:fs');
const { join } = require('node:path');
const { PLUGIN_SETS, createPrefix } = require('./conda');
const { environmentFor } = require('./containers');
const { expectVersions } = require('./doctor');
const { majorIn } = require('./native-config');

const NEWEST = '1.28.1';
/** These tests do not use GStreamer, so `npm test` already covers them. */
const PURE = 'test/(peg|types|common|launch/(check|graph|linear|reference|scripts|syntax|uri))';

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

async function main() {
  if (!existsSync(tools)) install();
  const env = await environmentFor(prefix, tools);
  expectVersions(env, { gstreamer: version, libavformat: `${majorIn(prefix)}.` });
  const jest = ['node_modules/jest/bin/jest.js', ...args, `--testPathIgnorePatterns=${PURE}`];
  const { status } = spawnSync(process.execPath, jest, { cwd: root, env, stdio: 'inherit' });
  process.exitCode = status ?? 1;
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
