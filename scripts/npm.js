// On Windows, npm and npx are batch files, which only a shell can start. A shell would read our
// arguments as syntax, so there Node runs the scripts behind them.
const { basename, dirname, join } = require('node:path');

/** The command and arguments to spawn. Commands other than npm and npx come back as they are. */
function spawnable(command, args, { platform, execPath, env } = process) {
  if (platform !== 'win32' || !['npm', 'npx'].includes(command)) return [command, args];
  const folder =
    basename(env.npm_execpath ?? '') === 'npm-cli.js'
      ? dirname(env.npm_execpath)
      : join(dirname(execPath), 'node_modules', 'npm', 'bin');
  return [execPath, [join(folder, `${command}-cli.js`), ...args]];
}

module.exports = { spawnable };
