// The library and the addon trust each other, so they must come from the same source. A version
// number cannot show that between releases, and this can.
const { createHash } = require('node:crypto');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');

const NATIVE = join(__dirname, '..', 'native');

/** A digest of the addon's source, which is the same on every platform. */
function nativeDigest() {
  const hash = createHash('sha256');
  const paths = readdirSync(NATIVE, { recursive: true }).map((path) => path.replaceAll('\\', '/'));
  for (const path of paths.filter((path) => /\.(cc|h)$/.test(path)).sort())
    hash.update(readFileSync(join(NATIVE, path), 'utf8').replaceAll('\r', ''));
  return hash.digest('hex').slice(0, 16);
}

module.exports = { nativeDigest };
