// Plays a short file many times on one core, where a thread that wakes another is often preempted.
const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { launch } = require('gst-node');

if (process.platform === 'linux') {
  const [, core] = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'));
  execFileSync('taskset', ['--all-tasks', '--cpu-list', '--pid', core, String(process.pid)]);
}

async function main(file) {
  let ends = 0;
  for (let turn = 0; turn < 200; turn++) {
    const pipeline = launch('filesrc location=$file ! decodebin ! video/x-raw ! fakesink', {
      file,
    });
    pipeline.bus.on('eos', () => ends++);
    await pipeline.run();
    await pipeline.close();
  }
  console.log(ends);
}

void main(process.argv[2]);
