// Builds the addon and its plugin with cmake-js and sanitizers. Runs the native tests under
// AddressSanitizer and UBSan, or with `--threads` a round of the random tester under ThreadSanitizer.
const { execFileSync } = require('node:child_process');
const { availableParallelism } = require('node:os');
const { dirname, join } = require('node:path');

const cwd = join(__dirname, '..');
const SUITES = ['core', 'pipeline', 'controller', 'base', 'media', 'hardening'].map(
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

/** Gives the addon. Each has a folder of its own, since CMake remembers the sanitizers. */
function build(folder, sanitizers, ...buildOptions) {
  const out = join('build-cmake', folder);
  const options = `--debug --out ${out} --log-level warn --CDSANITIZE=${sanitizers}`.split(' ');
  run('cmake-js/bin/cmake-js', ['configure', ...options]);
  const parallel = ['--parallel', String(availableParallelism())];
  run('cmake-js/bin/cmake-js', ['build', ...options, ...parallel, ...buildOptions]);
  return join(cwd, out, 'Debug', 'gst_node.node');
}

// Node is built without the sanitizer, whose library must come first and see C++'s exceptions.
const preload = (library) => [library, 'libstdc++.so'].map(libraryOf).join(' ');
// Otherwise GLib recycles small blocks itself, out of the sanitizer's sight.
const G_SLICE = 'always-malloc';

function checkMemory(tests) {
  run('jest/bin/jest.js', ['--testTimeout=180000', ...(tests.length > 0 ? tests : SUITES)], {
    GST_NODE_ADDON: build('sanitized', 'address,undefined'),
    LD_PRELOAD: preload('libasan.so'),
    // Node frees little at exit, so leaks are left to GStreamer's tracer, in test/hardening.
    ASAN_OPTIONS: 'detect_leaks=0:allocator_may_return_null=1:quarantine_size_mb=32',
    G_SLICE,
  });
}

function checkThreads() {
  // The random tester does not use the plugin on libavformat.
  const addon = build('threads', 'thread', '--target', 'gst_node');
  const glib = join(dirname(addon), 'tsan-glib.so');
  execFileSync('cc', ['-O1', '-shared', '-fPIC', '-o', glib, 'test/support/tsan-glib.c'], { cwd });
  const env = {
    ...process.env,
    GST_NODE_ADDON: addon,
    LD_PRELOAD: `${preload('libtsan.so')} ${glib}`,
    TSAN_OPTIONS: 'ignore_noninstrumented_modules=1:detect_deadlocks=0:report_signal_unsafe=0',
    G_SLICE,
  };
  const stdio = ['ignore', 'pipe', 'inherit'];
  const report = execFileSync(process.execPath, ['test/scripts/random.js', '3000'], {
    cwd,
    env,
    stdio,
  });
  const { operations, problems } = JSON.parse(report);
  console.log(`${operations} operations with no data race\n${problems.join('\n')}`);
  if (problems.length > 0) process.exitCode = 1;
}

const args = process.argv.slice(2);
if (args[0] === '--threads') checkThreads();
else checkMemory(args);
