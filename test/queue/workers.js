// Runs examples/queue on a Redis of its own. One worker is killed in mid-job, and one job's process.
//   npm run test:queue
const assert = require('node:assert');
const { execFileSync, spawn } = require('node:child_process');
const { on, once } = require('node:events');
const { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync } = require('node:fs');
const { createServer } = require('node:net');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const COUNT = 20;
const FRAMES = 200;
const folder = mkdtempSync(join(tmpdir(), 'gst-node-'));
const outputs = join(folder, 'out');
const children = [];

function start(command, args, env) {
  const options = { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'inherit'] };
  children.push(spawn(command, args, options));
  children.at(-1).stdout.resume();
  return children.at(-1);
}

async function untilItSays(child, pattern) {
  for await (const [text] of on(child.stdout, 'data')) if (pattern.test(text)) return;
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

function makeInputs() {
  const inputs = Array.from({ length: COUNT }, (_, at) => join(folder, `${at}.mkv`));
  const sources = `-f lavfi -i testsrc2=s=640x360:r=25:d=${FRAMES / 25} -f lavfi -i sine=d=${FRAMES / 25}`;
  execFileSync('ffmpeg', [...`-v error ${sources} -preset ultrafast`.split(' '), inputs[0]]);
  for (const input of inputs.slice(1)) copyFileSync(inputs[0], input);
  return inputs;
}

function framesIn(path) {
  const args =
    '-v error -count_frames -select_streams v -show_entries stream=nb_read_frames -of csv=p=0';
  return Number(execFileSync('ffprobe', [...args.split(' '), path]));
}

async function main() {
  const port = await freePort();
  const redis = start('redis-server', [
    '--bind',
    '127.0.0.1',
    '--port',
    port,
    '--save',
    '',
    '--dir',
    folder,
  ]);
  await untilItSays(redis, /Ready to accept/);
  mkdirSync(outputs);
  const env = { REDIS_URL: `redis://127.0.0.1:${port}`, LOCK_MS: '3000' };
  const example = (name, ...args) =>
    start(process.execPath, [join(__dirname, '../../examples/queue', name), ...args], env);
  const inputs = makeInputs();
  const isDone = once(example('submit.js', outputs, ...inputs), 'exit');
  const IN_MID_JOB = /: [1-6]?\d%\n$/;

  const doomed = example('worker.js');
  await untilItSays(doomed, IN_MID_JOB);
  doomed.kill('SIGKILL');
  await once(doomed, 'exit');
  assert.ok(
    readdirSync(outputs).some((name) => name.endsWith('.part')),
    'No job was under way',
  );

  const [crashing, leaving] = [example('worker.js'), example('worker.js')];
  await untilItSays(crashing, IN_MID_JOB);
  execFileSync('pkill', ['-ABRT', '--parent', String(crashing.pid)]);
  await untilItSays(leaving, IN_MID_JOB);
  leaving.kill('SIGTERM');
  assert.deepEqual(await once(leaving, 'exit'), [0, null]);

  assert.deepEqual(await isDone, [0, null]);
  const names = inputs.map((_, at) => `${at}.mp4`).sort();
  assert.deepEqual(readdirSync(outputs).sort(), names);
  assert.deepEqual(
    names.map((name) => framesIn(join(outputs, name))),
    Array(COUNT).fill(FRAMES),
  );
  console.log(`All ${COUNT} outputs are whole, and there is nothing else`);
  process.exit();
}

process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(folder, { recursive: true, force: true });
});
setTimeout(() => assert.fail('The jobs did not end within five minutes'), 300_000);
void main();
