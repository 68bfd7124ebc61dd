// Runs a test with Chromium, in a network namespace that has only loopback.
const assert = require('node:assert');
const { execFileSync, spawnSync } = require('node:child_process');
const { networkInterfaces } = require('node:os');
const { chromium } = require('playwright-core');
const { canIsolate, isolated } = require('../support/isolated');

/** Launches the Chromium that $CHROMIUM names, or else the one on the PATH. */
function launchChromium(flags) {
  const executablePath = process.env.CHROMIUM ?? String(execFileSync('which', ['chromium'])).trim();
  return chromium.launch({ executablePath, args: ['--disable-background-networking', ...flags] });
}

/** Runs this program again in a network namespace, and there calls `main` with its arguments. */
function runIsolated(what, main) {
  const [program, first, ...rest] = process.argv.slice(1);
  if (first === '--isolated') {
    assert.deepEqual(Object.keys(networkInterfaces()), ['lo']);
    void main(...rest);
  } else if (canIsolate(what)) {
    const argv = [process.execPath, program, '--isolated', ...process.argv.slice(2)];
    process.exitCode = spawnSync(...isolated(...argv), { stdio: 'inherit' }).status ?? 1;
  }
}

module.exports = { launchChromium, runIsolated };
