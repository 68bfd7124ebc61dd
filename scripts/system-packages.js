// The system packages that a clone needs, and how to get them.
const { execFileSync, spawnSync } = require('node:child_process');
const { packages: modules } = require('../native/build.json');

const GSTREAMER = [
  'libgstreamer1.0-dev',
  'libgstreamer-plugins-base1.0-dev',
  'gstreamer1.0-tools',
  'gstreamer1.0-plugins-base',
  'gstreamer1.0-plugins-good',
];

/** Tools count as present wherever they came from. Each is named as its Debian package is. */
const BUILD_TOOLS = ['g++', 'make', 'pkg-config', 'python3'];
const LINT_TOOLS = ['cmake', 'clang-format', 'clang-tidy'];

const ELSEWHERE = `Install GStreamer 1.20 or later, with its headers, tools, and base and good plugins:
  Debian, Ubuntu  apt-get install ${GSTREAMER.join(' ')}
  Fedora          dnf install gstreamer1-devel gstreamer1-plugins-base-devel gstreamer1-plugins-good
  Arch            pacman -S gstreamer gst-plugins-base gst-plugins-good
  macOS           brew install gstreamer pkg-config`;

const succeeds = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;

/** Whether the addon can be built here. */
const hasHeaders = () => succeeds('pkg-config', '--exists', ...modules);

function isInstalled(name) {
  const query = spawnSync('dpkg-query', ['--show', '--showformat=${db:Status-Status}\n', name]);
  return String(query.stdout).split('\n').includes('installed');
}

function aptInstall(names) {
  const sudo = process.getuid() === 0 ? [] : ['sudo'];
  console.log(`Installing with ${[...sudo, 'apt-get'].join(' ')}: ${names.join(' ')}`);
  for (const args of [['update'], ['install', '--yes', '--no-install-recommends', ...names]]) {
    const [command, ...rest] = [...sudo, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get'];
    execFileSync(command, [...rest, '-qq', ...args], { stdio: 'inherit' });
  }
}

/** Installs what is missing on Debian and Ubuntu. Elsewhere, throws with what to install. */
function ensureSystemPackages({ lint }) {
  const tools = [...BUILD_TOOLS, ...(lint ? LINT_TOOLS : [])];
  const missingTools = tools.filter((tool) => !succeeds(tool, '--version'));
  if (succeeds('apt-get', '--version') && succeeds('dpkg-query', '--version')) {
    const missing = [...GSTREAMER.filter((name) => !isInstalled(name)), ...missingTools];
    if (missing.length > 0) aptInstall(missing);
  } else if (missingTools.length > 0) {
    throw new Error(`Install these tools: ${missingTools.join(', ')}\n${ELSEWHERE}`);
  }
  if (!hasHeaders() || !succeeds('gst-inspect-1.0', '--exists', 'wavenc')) {
    throw new Error(ELSEWHERE);
  }
}

module.exports = { ELSEWHERE, ensureSystemPackages, hasHeaders };
