// Projects that depend on the package, outside the checkout.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { mkdirSync, mkdtempSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { spawnable } = require('../../scripts/npm');

const root = join(__dirname, '../..');
const scratch = mkdtempSync(join(tmpdir(), 'gst-node-package-'));

/** Only a command that hangs takes this long. */
const TIMEOUT_MS = 15 * 60_000;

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

/** Runs a command, which must end with `status`. */
function run(cwd, command, args, { env, status = 0 } = {}) {
  const result = spawnSync(...spawnable(command, args), {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, G_DEBUG: 'fatal-warnings', ...env },
    timeout: TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  const said = `${result.error ?? ''}${result.stdout}${result.stderr}`;
  assert.equal(result.status, status, `${command} ${args.join(' ')}\n${said}`);
  return result;
}

/** The folder of a new, empty project. */
function newProject(name, manifest = {}) {
  console.log(`Trying ${name}`);
  const project = join(scratch, name.replaceAll(' ', '-'));
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, ...manifest }));
  return project;
}

/** A new project, after `npm install` with these arguments. */
function install(name, ...args) {
  const project = newProject(name);
  run(project, 'npm', ['install', '--no-audit', '--prefer-offline', ...args]);
  return { project, installed: join(project, 'node_modules', 'gst-node') };
}

/** What Node prints for a file, which is first written if there is a text. */
function output(project, file, text) {
  if (text) writeFileSync(join(project, file), text);
  return run(project, process.execPath, [file]).stdout;
}

/** What `gst-node doctor` finds. */
function doctor(project, options) {
  const main = 'node_modules/gst-node/dist/cli/main.js';
  return JSON.parse(run(project, process.execPath, [main, 'doctor', '--json'], options).stdout);
}

module.exports = { CJS, ESM, SILENCE, doctor, install, newProject, output, root, run, scratch };
