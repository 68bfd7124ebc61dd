const { execFileSync } = require('node:child_process');
const { mkdirSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { standardCatalog: catalog } = require('../../dist/launch/catalog/standard');
const { check, findCommands, format, parse, toGraph } = require('../../dist/launch');

const { costOf, report } = require('../report');

/** A valid description of about `size` bytes, with caps, bins and references. */
function textOf(size) {
  let text = '';
  for (let i = 0; text.length < size; i++)
    text += `audiotestsrc freq=440 ! audio/x-raw,rate=8000 ! tee name=t${i} t${i}. ! ( queue ! volume ) ! fakesink\n`;
  return text;
}

const readFully = (text) => [check(text, { catalog }), format(text), toGraph(text)];

function treeSize(text) {
  global.gc();
  const before = process.memoryUsage().heapUsed;
  const kept = [parse(text), toGraph(text)];
  global.gc();
  return kept && process.memoryUsage().heapUsed - before;
}

/** The milliseconds that tsc takes for a file with this many pipelines. */
function typeCheck(count) {
  const pipeline = (i) => `{
    const p = launch('audiotestsrc name=in${i} freq=${i} ! audioconvert ! audioresample ! audio/x-raw,rate=8000 ! queue ! volume name=v ! audiopanorama ! level name=l ! audioconvert ! queue ! appsink name=out');
    p.element('v').set({ volume: 0.5 });
    p.element('in${i}').get('wave');
    p.element('out').get('drop');
  }`;
  const file = join(__dirname, '..', 'build', 'pipelines.ts');
  mkdirSync(join(file, '..'), { recursive: true });
  const pipelines = Array.from({ length: count }, (_, i) => pipeline(i));
  writeFileSync(file, ["import { launch } from '../..';", ...pipelines].join('\n'));
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module node16 --types node';
  const start = performance.now();
  execFileSync(process.execPath, [
    require.resolve('typescript/bin/tsc'),
    ...flags.split(' '),
    file,
  ]);
  return performance.now() - start;
}

const SCRIPT = `record() {
  if [ -z "$1" ]; then echo "It's missing"; return 1; fi
  gst-launch-1.0 -e videotestsrc num-buffers="\${FRAMES:-90}" ! video/x-raw,width=$WIDTH ! videoconvert \\
    ! x264enc tune=zerolatency ! h264parse ! mp4mux ! filesink location="$1" 2>&1 | tee log
  gst-launch-1.0 audiotestsrc freq=440 ! audioconvert ! vorbisenc ! oggmux ! filesink location=tone.ogg
}
`;

/** The milliseconds that the command takes for a folder of this many scripts. */
function checkFolder(count) {
  const folder = join(__dirname, '..', 'build', 'scripts');
  mkdirSync(folder, { recursive: true });
  for (let i = 0; i < count; i++)
    writeFileSync(join(folder, `${i}.sh`), `#!/bin/sh\n${SCRIPT.replace('440', i)}`);
  const start = performance.now();
  execFileSync(process.execPath, [require.resolve('../../dist/cli/main'), 'check', folder]);
  return performance.now() - start;
}

const WORK = {
  folder: () => checkFolder(1000),
  script() {
    const [small, large] = [100_000, 1_000_000].map((size) => SCRIPT.repeat(size / SCRIPT.length));
    const base = costOf(50, () => findCommands(small));
    return costOf(5, () => findCommands(large)) / base;
  },
  parse: (text) => costOf(200_000, () => parse(text)) / 1000,
  time() {
    const [small, large] = [textOf(100_000), textOf(1_000_000)];
    const base = costOf(50, () => readFully(small));
    return costOf(5, () => readFully(large)) / base;
  },
  memory() {
    treeSize(textOf(100_000));
    return treeSize(textOf(1_000_000)) / treeSize(textOf(100_000));
  },
  types: () => typeCheck(50) - typeCheck(0),
};

report(WORK[process.argv[2]](process.argv[3]));
