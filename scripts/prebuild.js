// Puts a stripped addon for this platform in prebuilds/, with the plugin for the system's libavformat.
const { rmSync } = require('node:fs');
const { join } = require('node:path');
const prebuildify = require('prebuildify');
const { buildsIn } = require('./native-config');

const cwd = join(__dirname, '..');
// Existing builds of the plugin may be out of date.
for (const path of buildsIn(join(cwd, 'prebuilds', `${process.platform}-${process.arch}`)))
  rmSync(path);

// `npm run setup` has just built it, and the binary that ships should be the one that was tested.
const reuse = process.platform === 'win32' ? {} : { nodeGyp: 'true' };
const targets = [`node@${process.versions.node}`];

prebuildify({ cwd, napi: true, strip: true, targets, ...reuse }, (error) => {
  if (error) throw error;
});
