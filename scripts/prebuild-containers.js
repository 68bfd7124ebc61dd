// Adds to prebuilds/ a build of the plugin for each major version of libavformat, on Linux. Without
// micromamba only the system's is there, which fails with --release and is otherwise a warning.
const { copyFileSync } = require('node:fs');
const { availableParallelism } = require('node:os');
const { basename, join } = require('node:path');
const { hasMicromamba } = require('./conda');
const { RELEASES, releasedBuild } = require('./containers');

const folder = join(__dirname, '..', 'prebuilds', `${process.platform}-${process.arch}`);

async function main() {
  if (process.platform !== 'linux') return;
  if (!hasMicromamba() && !process.argv.includes('--release')) {
    console.error(
      "With no micromamba on the PATH, the plugin is built only for this system's libavformat.",
    );
    return;
  }
  const queue = Object.keys(RELEASES);
  const build = async () => {
    while (queue.length > 0) {
      const path = await releasedBuild(queue.pop());
      copyFileSync(path, join(folder, basename(path)));
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, build));
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
