// npm runs this in its clone of a git URL, and then packs that. Where there is a GStreamer to build
// with, the package gets an addon, and the plugin for the system's libavformat if that has its headers.
const { execFileSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { isFound } = require('./native-config');

const run = (script, ...args) =>
  execFileSync(process.execPath, [join(__dirname, script), ...args], { stdio: 'inherit' });

run('setup.js', '--library');
const prebuild = join(__dirname, '..', 'prebuilds', `${process.platform}-${process.arch}`);
if (!existsSync(prebuild) && isFound()) {
  run('build-addon.js');
  run('prebuild.js');
}
