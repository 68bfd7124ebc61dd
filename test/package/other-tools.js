// Tests the packages with pnpm, esbuild, Bun and Deno, each from its official npm package.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { join } = require('node:path');
const { readSteps } = require('../manual/tutorial');
const { checkTranscode, systemMajor } = require('./plugin');
const { CJS, ESM, SILENCE, doctor, newProject, output, run } = require('./project');

const TOOLS = { bun: '1.5.0', deno: '2.9.6', esbuild: '0.28.2', pnpm: '12.30.1' };

function installTools() {
  const allowScripts = Object.fromEntries(Object.keys(TOOLS).map((name) => [name, true]));
  const folder = newProject('other tools', { dependencies: TOOLS, allowScripts });
  run(folder, 'npm', ['install', '--no-audit', '--prefer-offline']);
  return (name) => join(folder, 'node_modules/.bin', name);
}

function checkBundles(project, esbuild) {
  const elsewhere = newProject('bundles with no node_modules');
  for (const [format, file, text] of [
    ['cjs', 'app.cjs', CJS],
    ['esm', 'app.mjs', ESM],
  ]) {
    fs.writeFileSync(join(project, file), text);
    for (const flags of [['--external:gst-node'], []]) {
      const options = ['--bundle', '--platform=node', `--format=${format}`, '--log-level=warning'];
      const { stderr } = run(project, esbuild, [
        file,
        ...options,
        ...flags,
        `--outfile=out/${file}`,
      ]);
      assert.deepEqual([stderr, output(project, `out/${file}`)], ['', SILENCE]);
    }
    fs.copyFileSync(join(project, 'out', file), join(elsewhere, file));
    const { stderr } = run(elsewhere, process.execPath, [file], { status: 1 });
    assert.match(stderr, /Error: .*bundler.*\nMark gst-node as external/);
  }
}

function checkTutorial(project, command, ...args) {
  const env = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' };
  // Each runtime prints objects in its own way, so compare only the words.
  const words = (text) => text.match(/[\w.-]+/g).join(' ');
  for (const { name, code, output: expected } of readSteps()) {
    fs.writeFileSync(join(project, name), code);
    const { stdout, stderr } = run(project, command, [...args, name], { env });
    assert.deepEqual([command, name, stderr, words(stdout)], [command, name, '', words(expected)]);
  }
}

function withOtherTools({ library, runtime }) {
  const tool = installTools();
  const project = newProject('pnpm');
  for (const [tarball, expected, major] of [
    [library, /^system$/, systemMajor()],
    [runtime, /gst-node-runtime-linux-x64$/, '62'],
  ]) {
    run(project, tool('pnpm'), ['add', '--store-dir', `${project}-store`, tarball]);
    assert.match(doctor(project).runtime, expected);
    assert.equal(output(project, 'main.mjs', ESM), SILENCE);
    checkTranscode(project, major);
  }
  checkBundles(project, tool('esbuild'));
  checkTutorial(project, tool('bun'));
  checkTutorial(project, tool('deno'), 'run', '--allow-all');
}

module.exports = { withOtherTools };
