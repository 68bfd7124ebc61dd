// Runs a command in a network namespace of its own, which has only loopback. So ICE can reach nothing.
const { spawnSync } = require('node:child_process');

const UNSHARE = ['unshare', '--user', '--map-root-user', '--net'];
const LOOPBACK_UP = ['sh', '-c', 'PATH=$PATH:/usr/sbin:/sbin ip link set lo up && exec "$@"', 'sh'];

/** The command and arguments that run `argv` there. */
function isolated(...argv) {
  const [command, ...args] = [...UNSHARE, ...LOOPBACK_UP, ...argv];
  return [command, args];
}

/** Whether such a namespace can be made here. If not, it says that `what` is skipped. */
function canIsolate(what) {
  const { status, stderr, error } = spawnSync(...isolated('true'));
  if (status !== 0)
    process.stderr.write(
      `Skipping ${what}: no network namespace can be made (${String(error ?? stderr).trim()})\n`,
    );
  return status === 0;
}

module.exports = { canIsolate, isolated };
