// Builds the addon with cmake-js, AddressSanitizer and UBSan, and runs the native tests on it.
const { execFileSync } = require('node:child_process');
const { availableParallelism } = require('node:os');
const { join } = require('node:path');

const cwd = join(__dirname, '..');
const SUITES = ['core', 'pipeline', 'controller', 'base', 'hardening'].map(
  (name) => `test/${name}/`,
);

const libraryOf = (name) =>
  execFileSync('c++', [`-print-file-name=${name}`], { encoding: 'utf8' }).trim();

function run(script, args, env) {
  execFileSync(process.execPath, [join('node_modules', script), ...args], {
    cwd,
    stdio: 'inherit',
    env: { ...process.env, ...env },
  });
}

// A folder of its own, or CMake would remember the sanitizers for the development build.
const OUT = join('build-cmake', 'sanitized');
const build = `--debug --out ${OUT} --log-level warn --CDSANITIZE=address,undefined`;
run('cmake-js/bin/cmake-js', ['configure', ...build.split(' ')]);
run('cmake-js/bin/cmake-js', [
  'build',
  ...build.split(' '),
  '--parallel',
  String(availableParallelism()),
]);
const tests = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
run('jest/bin/jest.js', ['--testTimeout=180000', ...tests], {
  GST_NODE_ADDON: join(cwd, OUT, 'Debug', 'gst_node.node'),
  // Node is built without the sanitizer, whose library must come first and see C++'s exceptions.
  LD_PRELOAD: ['libasan.so', 'libstdc++.so'].map(libraryOf).join(' '),
  // Node frees little at exit, so leaks are left to GStreamer's tracer, in test/hardening.
  ASAN_OPTIONS: 'detect_leaks=0:allocator_may_return_null=1:quarantine_size_mb=32',
  // Otherwise GLib recycles small blocks itself, out of the sanitizer's sight.
  G_SLICE: 'always-malloc',
});
