// The runtime package, on a machine that has another GStreamer as well.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { join } = require('node:path');
const { checkTranscode, systemMajor } = require('./plugin');
const { doctor, install, run } = require('./project');

const NAME = 'gst-node-runtime-linux-x64';

function runProgram(project, name, options) {
  fs.copyFileSync(join(__dirname, 'programs', name), join(project, name));
  const { stdout, stderr } = run(project, process.execPath, [name], options);
  assert.equal(stderr, '');
  return JSON.parse(stdout);
}

function checkChoice(project, folder) {
  const found = doctor(project);
  assert.match(found.gstreamer, /^1\.28\./);
  assert.deepEqual([found.runtime, found.blacklisted], [folder, []]);
  assert.deepEqual(found.plugins, { base: true, good: true, bad: true, ugly: true, libav: true });
  const system = doctor(project, { env: { GST_NODE_RUNTIME: 'system' } });
  const version = run(project, 'pkg-config', ['--modversion', 'gstreamer-1.0']).stdout.trim();
  assert.deepEqual([system.runtime, system.gstreamer], ['system', version]);
  assert.deepEqual(
    [found, system].map(({ libavformat }) => libavformat.split('.')[0]),
    ['62', systemMajor()],
  );
  const misspelt = doctor(project, { env: { GST_NODE_RUNTIME: 'sytem' }, status: 1 });
  assert.match(misspelt.problem, /must be "system" or unset, not "sytem"/);
}

function checkIsolation(project) {
  const variable = (name) =>
    run(project, 'pkg-config', [`--variable=${name}`, 'gstreamer-1.0']).stdout.trim();
  const cache = join(project, 'cache');
  // All that a user may have set for the system's GStreamer.
  const env = {
    XDG_CACHE_HOME: cache,
    GST_REGISTRY: join(cache, 'system.bin'),
    GST_PLUGIN_SYSTEM_PATH_1_0: variable('pluginsdir'),
    GST_PLUGIN_SCANNER: join(variable('pluginscannerdir'), 'gst-plugin-scanner'),
    LD_LIBRARY_PATH: variable('libdir'),
  };
  assert.deepEqual(runProgram(project, 'isolation.js', { env }), {
    foreignLibraries: [],
    pluginsThatFail: [],
    presetGain: 8,
    changesToEnvironment: [],
  });
  assert.match(fs.readdirSync(join(cache, 'gst-node')).join(), /registry-/);
  assert(!fs.existsSync(env.GST_REGISTRY), `The runtime wrote the system's ${env.GST_REGISTRY}`);
}

function checkHttps(project) {
  const request =
    'req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1';
  run(project, 'openssl', request.split(' '));
  const env = { no_proxy: '127.0.0.1', http_proxy: '', SSL_CERT_FILE: undefined };
  assert.match(runProgram(project, 'https.js', { env }).error, /certificate/i);
  const trusting = { ...env, SSL_CERT_FILE: join(project, 'cert.pem') };
  assert.deepEqual(runProgram(project, 'https.js', { env: trusting }), { body: 'over TLS' });
}

function checkLicences(folder) {
  const read = (path) => fs.readFileSync(join(folder, path), 'utf8');
  assert.equal(JSON.parse(read('package.json')).license, 'GPL-3.0-or-later');
  assert.match(read('LICENSE'), /GNU GENERAL PUBLIC LICENSE\s+Version 3/);
  const rows = read('README.md').match(/^\| \[.*/gm);
  assert.equal(rows.length + 1, fs.readdirSync(join(folder, 'parts')).length);
  for (const row of rows)
    assert.match(row, /:\/\/\S+(\.t(ar\.)?(gz|xz|bz2)|\.zip|\.git|\/download) \|$/);
  for (const name of ['gstreamer', 'gst-plugins-base', 'gst-plugins-good', 'ffmpeg', 'x264'])
    assert(
      rows.some((row) => new RegExp(`^\\| \\[${name}].*GPL.* https:.*/${name}-`).test(row)),
      name,
    );
}

function besideSystem({ library, runtime }) {
  const installed = install('the runtime', '--ignore-scripts', library, runtime).project;
  // It must not mind being moved, nor what the folder is called.
  const [withColon, project] = [`${installed}:`, `${installed} é $HOME`];
  fs.renameSync(installed, withColon);
  assert.equal(doctor(withColon).plugins.libav, true, `libav is not found in ${withColon}`);
  fs.renameSync(withColon, project);
  const folder = join(project, 'node_modules', NAME);
  checkChoice(project, folder);
  checkIsolation(project);
  checkHttps(project);
  checkLicences(folder);
  const main = ['node_modules/gst-node/dist/cli/main.js', 'run', 'glimagesink'];
  assert.match(
    run(project, process.execPath, main, { status: 1 }).stderr,
    new RegExp(`${NAME} does not have it`),
  );
  checkTranscode(project, '62');
  fs.rmSync(join(folder, 'lib/containers-62.so'));
  assert.match(doctor(project, { status: 1 }).problem, new RegExp(`Install ${NAME} again`));
  const manifest = join(folder, 'package.json');
  fs.writeFileSync(manifest, fs.readFileSync(manifest, 'utf8').replace('"digest": "', '$&0'));
  assert.match(doctor(project, { status: 1 }).problem, /built for another release/);
}

module.exports = { besideSystem };
