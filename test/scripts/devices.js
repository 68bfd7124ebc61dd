// Finds, watches and records from the null devices of a PulseAudio daemon of its own.
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const { existsSync, mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { Bin, devices, make, Pipeline, watchDevices } = require('gst-node');

const home = mkdtempSync(join(tmpdir(), 'gst-node-pulse-'));
const socket = join(home, 'socket');
// A sanitizer that is preloaded here is not meant for PulseAudio.
Object.assign(process.env, {
  LD_PRELOAD: '',
  HOME: home,
  XDG_RUNTIME_DIR: home,
  PULSE_SERVER: `unix:${socket}`,
});

const pactl = (...args) => String(execFileSync('pactl', args)).trim();
const isOurs = ({ name }) => /Test(Speaker|Headset)/.test(name);

async function record(speaker, monitor) {
  const player = new Pipeline();
  const [tone, sink] = [make('audiotestsrc', { wave: 'square', volume: 0.5 }), speaker.make()];
  player.add(tone, sink);
  tone.link(sink);
  const recorder = new Pipeline();
  const [source, end] = [
    monitor.make({ name: 'mic' }),
    Bin.parse('appsink name=out caps=audio/x-raw,format=F32LE'),
  ];
  recorder.add(source, end);
  source.link(end);
  await Promise.all([recorder.play(), player.play()]);
  let level = 0;
  for await (const { data } of end.element('out')) {
    level = Math.abs(data.readFloatLE(0));
    if (Math.abs(level - 0.5) < 0.01) break;
  }
  await Promise.all([recorder.close(), player.close()]);
  return { factory: source.name, level: level.toFixed(1) };
}

async function main() {
  const daemon = spawn(
    'pulseaudio',
    [
      ...['-n', '--daemonize=no', '--exit-idle-time=-1', '--use-pid-file=no', '--disable-shm'],
      `--load=module-native-protocol-unix socket=${socket} auth-anonymous=1`,
      '--load=module-null-sink sink_name=speaker sink_properties=device.description=TestSpeaker',
    ],
    { stdio: 'ignore' },
  );
  process.on('exit', () => daemon.kill());
  while (!existsSync(socket)) await sleep(10);
  pactl('info');
  const summary = ({ name, classes }) => `${name}: ${classes.join('/')}`;
  const listed = (await devices({ classes: 'Audio/Sink' })).filter(isOurs);
  const ofVideo = (await devices({ caps: 'video/x-raw' })).filter(isOurs);

  const news = [];
  const found = [];
  let module, recorded;
  for await (const { type, device } of watchDevices({ classes: 'Audio' })) {
    if (!isOurs(device) || type === 'changed') continue;
    news.push(`${type} ${summary(device)}`);
    found.push(device);
    if (news.length === 2)
      module = pactl(
        'load-module',
        'module-null-sink',
        'sink_name=headset',
        'sink_properties=device.description=TestHeadset',
      );
    if (news.length === 4) {
      const [speaker, monitor] = ['Sink', 'Source'].map((name) =>
        found.findLast(({ classes }) => classes.includes(name)),
      );
      recorded = await record(speaker, monitor);
      pactl('unload-module', module);
    }
    if (news.length === 6) break;
  }
  const { caps, properties } = listed[0];
  const details = [caps.name, properties['device.description']];
  console.log(
    JSON.stringify({ listed: listed.map(summary), details, ofVideo, news: news.sort(), recorded }),
  );
  // The device provider lets go of the daemon in its own time.
  await devices();
  daemon.kill();
  await once(daemon, 'exit');
  rmSync(home, { recursive: true });
}

void main();
