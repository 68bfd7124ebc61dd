// Installs the package as its users do, outside the checkout, and uses it in each way that they do.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');

const root = join(__dirname, '..');
const scratch = mkdtempSync(join(tmpdir(), 'gst-node-package-'));

const BODY = `async function main() {
  const pipeline = launch('audiotestsrc num-buffers=3 samplesperbuffer=10 ! audio/x-raw,format=S8 ! volume name=v ! appsink name=out');
  automate(pipeline.element('v'), 'volume', [[0, 0]]);
  await pipeline.play();
  const adapter = new Adapter();
  for await (const sample of pipeline.element('out')) adapter.push(sample);
  console.log(adapter.take(adapter.available).toString('hex'));
  await pipeline.close();
}
void main();`;
const IMPORTS = {
  launch: 'gst-node',
  automate: 'gst-node/controller',
  Adapter: 'gst-node/base',
  transcode: 'gst-node/media',
};
const withImports = (line) => [...Object.entries(IMPORTS).map(line), BODY].join('\n');
const ESM = withImports(([name, from]) => `import { ${name} } from '${from}';`);
const CJS = withImports(([name, from]) => `const { ${name} } = require('${from}');`);
const SILENCE = `${'00'.repeat(30)}\n`;

function run(cwd, command, args, env) {
  const result = spawnSync(command, args, {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
  assert.equal(result.status, 0, `${command} ${args.join(' ')}\n${result.stdout}${result.stderr}`);
  return result;
}

/** A new project that depends on the package. */
function install(name, source, flags, env) {
  console.log(`Installing: ${name}`);
  const project = join(scratch, name.replaceAll(' ', '-'));
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  const { stdout, stderr } = run(
    project,
    'npm',
    ['install', '--no-audit', '--prefer-offline', ...flags, source],
    env,
  );
  return { project, installed: join(project, 'node_modules', 'gst-node'), said: stdout + stderr };
}

function output(project, file, text) {
  if (text) writeFileSync(join(project, file), text);
  return run(project, process.execPath, [file]).stdout;
}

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
}

function fromTarball(tarball) {
  const { project, installed } = install('a tarball with scripts off', tarball, [
    '--ignore-scripts',
  ]);
  assert(
    existsSync(join(installed, 'native', 'addon.cc')) && !existsSync(join(installed, 'build')),
  );
  useFully(project);
}

function withNoGStreamer(tarball) {
  const { project, installed } = install('with no GStreamer', tarball, ['--ignore-scripts']);
  // As far as the package can tell, that is no binary that loads and nothing for pkg-config to find.
  rmSync(join(installed, 'prebuilds'), { recursive: true });
  const { stderr } = run(installed, 'npm', ['run', 'install'], {
    PKG_CONFIG_LIBDIR: scratch,
    PKG_CONFIG_PATH: '',
  });
  assert.match(stderr, /found no GStreamer/);
  const attempt = `try { require('gst-node').launch('queue') } catch (error) { console.log(error.code, error.message) }`;
  assert.match(output(project, 'main.cjs', attempt), /^gstreamer-missing [^]*\nOn .*gstreamer/);
  assert.match(
    run(project, 'npx', ['--no', 'gst-node', 'check', 'pipewiresrc']).stdout,
    /^warning/,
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
  const { project, installed } = install('a git URL', `git+${pathToFileURL(repository)}`, []);
  assert(existsSync(join(installed, 'build', 'Release', 'gst_node.node')));
  useFully(project);
}

try {
  run(root, 'npm', ['pack', '--pack-destination', scratch]);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  fromTarball(tarball);
  withNoGStreamer(tarball);
  fromGit();
} finally {
  rmSync(scratch, { recursive: true });
}
