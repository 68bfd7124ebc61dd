// The system packages that a clone needs, and how to get them.
const { execFileSync, spawnSync } = require('node:child_process');
const systems = require('../lib/core/runtime/systems.json');
const { containers, isFound } = require('./native-config');

const GSTREAMER = systems[0].install.split(' ').slice(2);

/** Tools count as present wherever they came from. Each is named as its Debian package is. */
const BUILD_TOOLS = process.platform === 'win32' ? [] : ['g++', 'make', 'pkg-config', 'python3'];
/** The tests make their files with ffmpeg, and let it judge ours. Their devices are PulseAudio's, and
 * their WebRTC calls have a network namespace. */
const TEST_TOOLS = {
  ffmpeg: 'ffmpeg',
  pulseaudio: 'pulseaudio',
  pactl: 'pulseaudio-utils',
  ip: 'iproute2',
  pkill: 'procps',
};
/** What some commands need besides, by the flag that asks for it. */
const MORE_TOOLS = {
  '--lint': ['cmake', 'clang-format', 'clang-tidy'],
  '--browser': ['chromium'],
  '--package': ['debootstrap'],
  '--queue': ['redis-server'],
};

const ELSEWHERE = [
  "Install GStreamer 1.20 or later, with its headers, tools and plugins, and FFmpeg's headers:",
  ...systems.map(({ name, install }) => `  On ${name}: ${install}`),
].join('\n');

const isOnPath = (tool) => spawnSync(tool, ['--version'], { stdio: 'ignore' }).error === undefined;
const succeeds = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;

function isInstalled(name) {
  const query = spawnSync('dpkg-query', ['--show', '--showformat=${db:Status-Status}\n', name]);
  return String(query.stdout).split('\n').includes('installed');
}

function aptInstall(names) {
  const sudo = process.getuid() === 0 ? [] : ['sudo'];
  console.error(`Installing with ${[...sudo, 'apt-get'].join(' ')}: ${names.join(' ')}`);
  for (const args of [['update'], ['install', '--yes', '--no-install-recommends', ...names]]) {
    const [command, ...rest] = [...sudo, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get'];
    execFileSync(command, [...rest, '-qq', ...args], { stdio: 'inherit' });
  }
}

/** Says what to install if the plugin on libavformat cannot be built. All else works without it. */
function warnOfMissingFfmpeg() {
  if (containers.name()) return;
  console.error("FFmpeg's headers were not found, so gst-node/media will not work. To get them:");
  for (const { name, ffmpeg } of systems) console.error(`  On ${name}: ${ffmpeg}`);
}

/** Installs what is missing on Debian and Ubuntu. Elsewhere, throws with what to install. */
function ensureSystemPackages(flags) {
  const tools = [...BUILD_TOOLS, ...flags.flatMap((flag) => MORE_TOOLS[flag] ?? [])];
  const missingTools = tools.filter((tool) => !isOnPath(tool));
  if (isOnPath('apt-get') && isOnPath('dpkg-query')) {
    const missing = [
      ...GSTREAMER.filter((name) => !isInstalled(name)),
      ...missingTools,
      ...Object.entries(TEST_TOOLS).flatMap(([tool, name]) => (isOnPath(tool) ? [] : name)),
    ];
    if (missing.length > 0) aptInstall(missing);
  } else if (missingTools.length > 0) {
    throw new Error(`Install these tools: ${missingTools.join(', ')}\n${ELSEWHERE}`);
  }
  if (!isFound() || !succeeds('gst-inspect-1.0', '--exists', 'wavenc')) {
    throw new Error(ELSEWHERE);
  }
  warnOfMissingFfmpeg();
}

module.exports = { ELSEWHERE, ensureSystemPackages, warnOfMissingFfmpeg };
