// Runs the snippet.cjs of the present folder: `run-snippet.js [section of the manual]`.
const assert = require('node:assert/strict');
const { resolve } = require('node:path');
const { Bin, Caps, duplex, launch, make, Pipeline } = require('gst-node');
const scenes = require('./scenes');

/** The places in the snippet whose claims have been checked. */
const checked = new Set();
const note = () => checked.add(/snippet\.cjs:\d+/.exec(new Error().stack)[0]);

const claims = {
  gives(actual, expected) {
    note();
    assert.deepEqual(actual, expected);
  },
  /** With no code, it is a mistake that the compiler finds, and the library has to refuse it too. */
  throws(call, code) {
    note();
    return assert.rejects(call, code ? { name: 'GstError', code } : { name: /^(Gst|Type|Range)/ });
  },
};

async function main(section) {
  const { run, claimCount } = require(resolve('snippet.cjs'));
  // The manual leaves out these imports. An @example has to stand alone.
  if (section) Object.assign(globalThis, { Bin, Caps, duplex, launch, make, Pipeline });
  const { after, ...given } = (await scenes[section]?.()) ?? {};
  Object.assign(globalThis, given);
  await run(claims);
  await after?.();
  assert.equal(checked.size, claimCount, 'A claim was never reached');
  // A snippet may leave a pipeline playing.
  process.exit(0);
}

// This stays if the snippet waits for something that can no longer happen.
process.exitCode = 13;
main(process.argv[2]).catch((error) => {
  console.error(error);
  process.exit(1);
});
