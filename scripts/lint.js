// Runs every linter, and fails if any does.
const { spawn } = require('node:child_process');
const { readdirSync } = require('node:fs');
const { availableParallelism } = require('node:os');
const { join } = require('node:path');
const { sources } = require('../native/build.json');
const { containers } = require('./native-config');
const { spawnable } = require('./npm');

process.chdir(join(__dirname, '..'));

function run(command, ...args) {
  return new Promise((resolve) => {
    const child = spawn(...spawnable(command, args), { stdio: 'inherit' });
    child.on('error', (error) => console.error(error.message));
    child.on('close', (status) => {
      if (status !== 0) {
        console.error(`Failed: ${command} ${args.slice(0, 6).join(' ')}`);
        process.exitCode = 1;
      }
      resolve();
    });
  });
}

const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => pattern.test(path) && !/node_modules|^build\b/.test(path))
    .map((path) => join(folder, path));

async function main() {
  await run('npx', 'tsc', '--noEmit', '--incremental', 'false');
  await run('npx', 'eslint', '--max-warnings', '0', '.');
  await run('npx', 'prettier', '--log-level', 'warn', '--check', '**/*.{ts,js,mjs}');
  await run('npx', 'typedoc');
  const cFiles = [
    ...filesIn('native', /\.(cc|h)$/),
    ...['bench', 'test'].flatMap((folder) => filesIn(folder, /\.c$/)),
  ];
  await run('clang-format', '--dry-run', '--Werror', ...cFiles);
  // This tells clang-tidy how to compile.
  await run(
    'npx',
    'cmake-js',
    'configure',
    '--debug',
    '--out',
    'build-cmake',
    '--log-level',
    'warn',
  );
  // Without carets, it does not count the warnings that it hid in system headers.
  const tidyOptions = ['--quiet', '--extra-arg=-fno-caret-diagnostics', '-p', 'build-cmake'];
  await run(
    'clang-tidy',
    ...tidyOptions.slice(0, 2),
    'native/relocation/getenv.cc',
    '--',
    '-std=c++17',
  );
  const queue = [...sources, ...(containers.name() ? containers.sources().split(' ') : [])];
  const tidy = async () => {
    while (queue.length > 0) await run('clang-tidy', ...tidyOptions, queue.pop());
  };
  await Promise.all(Array.from({ length: availableParallelism() }, tidy));
}

void main();
