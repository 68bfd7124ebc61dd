// The package by itself, on the system's GStreamer or on none.
const assert = require('node:assert/strict');
const { existsSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const plugin = require('./plugin');
const { CJS, ESM, SILENCE, doctor, install, output, root, run, scratch } = require('./project');

function useFully(project) {
  assert.equal(output(project, 'main.mjs', ESM), SILENCE);
  assert.equal(output(project, 'main.cjs', CJS), SILENCE);
  writeFileSync(join(project, 'typed.ts'), ESM);
  for (const [module, resolution] of [
    ['node16', 'node16'],
    ['esnext', 'bundler'],
  ]) {
    const flags = `--strict --target es2022 --module ${module} --moduleResolution ${resolution} --outDir ${resolution} --types node`;
    const types = ['--typeRoots', join(root, 'node_modules', '@types')];
    run(project, process.execPath, [
      require.resolve('typescript/bin/tsc'),
      ...flags.split(' '),
      ...types,
      'typed.ts',
    ]);
    writeFileSync(
      join(project, resolution, 'package.json'),
      JSON.stringify({ type: module === 'esnext' ? 'module' : 'commonjs' }),
    );
    assert.equal(output(project, `${resolution}/typed.js`), SILENCE);
  }
  const line = 'fakesrc num-buffers=2 sizetype=fixed sizemax=4 filltype=zero ! fdsink';
  assert.equal(run(project, 'npx', ['--no', 'gst-node', 'run', line]).stdout, '\0'.repeat(8));
  plugin.checkTranscode(project, plugin.systemMajor());
}

function fromTarball({ library }) {
  const { project, installed } = install('a tarball', library);
  // From a lock file, npm compiles any package that has a binding.gyp, whatever its manifest says.
  run(project, 'npm', ['ci', '--no-audit', '--prefer-offline']);
  assert(!existsSync(join(installed, 'build')), `npm ci compiled the package in ${installed}`);
  assert.equal(doctor(project).runtime, 'system');
  plugin.checkReleasedBuilds(installed);
  useFully(project);
}

function withNoAddon({ library }) {
  const { project, installed } = install('with no addon', '--ignore-scripts', library);
  rmSync(join(installed, 'prebuilds'), { recursive: true });
  const attempt = `try { require('gst-node').launch('queue') } catch (error) { console.log(error.code, error.message) }`;
  assert.match(
    output(project, 'main.cjs', attempt),
    /^gstreamer-missing [^]*\nOn .*gstreamer[^]*npm explore gst-node -- npm run build:addon/,
  );
  assert.match(
    run(project, 'npx', ['--no', 'gst-node', 'check', 'pipewiresrc']).stdout,
    /^warning/,
  );
  const build = (options) =>
    run(project, 'npm', 'explore gst-node -- npm run build:addon'.split(' '), options);
  const env = { PKG_CONFIG_LIBDIR: scratch, PKG_CONFIG_PATH: '' };
  assert.match(build({ env, status: 1 }).stderr, /found no GStreamer/);
  // The install from a git URL really compiles. Here a dry run of make shows that no file is missing.
  const dryRun = { MAKEFLAGS: '--dry-run' };
  const makefile = (target) => join(installed, 'build', `${target}.target.mk`);
  build({ env: dryRun });
  assert.match(readFileSync(makefile('gst_node'), 'utf8'), /addon\.o/);
  assert.match(readFileSync(makefile('containers'), 'utf8'), /plugin\.o[^]*containers-\d+\.so/);
  const noHeaders = plugin.withoutFfmpegHeaders(join(project, 'pkgconfig'));
  assert.match(
    build({ env: { ...dryRun, ...noHeaders } }).stderr,
    /FFmpeg's headers were not found/,
  );
  assert.deepEqual(
    ['gst_node', 'containers'].filter((target) => existsSync(makefile(target))),
    ['gst_node'],
  );
}

/** From a repository of the files as they are now, so that it need not wait for a commit. */
function fromGit() {
  const repository = join(scratch, 'repository');
  run(scratch, 'git', ['init', '--quiet', '--bare', repository]);
  const git = [
    '--git-dir',
    repository,
    '--work-tree',
    root,
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@localhost',
  ];
  run(root, 'git', [...git, 'add', '--all']);
  run(root, 'git', [...git, 'commit', '--quiet', '--message', 'Test']);
  // It is the same source as has been tested, and this way it compiles sooner.
  process.env.CXXFLAGS = '-O0';
  const { project, installed } = install('a git URL', `git+${pathToFileURL(repository)}`);
  assert.deepEqual(plugin.majorsIn(installed), [plugin.systemMajor()]);
  useFully(project);
}

module.exports = { fromGit, fromTarball, withNoAddon };
