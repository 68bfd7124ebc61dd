// Puts a stripped binary for this platform in prebuilds/.
const { join } = require('node:path');
const prebuildify = require('prebuildify');

// `npm run setup` has just built it, and the binary that ships should be the one that was tested.
const reuse = process.platform === 'win32' ? {} : { nodeGyp: 'true' };
const targets = [`node@${process.versions.node}`];

prebuildify({ cwd: join(__dirname, '..'), napi: true, strip: true, targets, ...reuse }, (error) => {
  if (error) throw error;
});
