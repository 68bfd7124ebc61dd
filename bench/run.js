// Runs every benchmark, or those of the suite or with the word in an argument, and prints a table.
//
// Each measurement is a process of its own. The contestants of a row take turns, and the row shows the
// round whose ratio is the median. So a machine whose speed drifts is fair to all, and the result is
// the ratio of the figures beside it.
const { execFileSync } = require('node:child_process');
const { existsSync, mkdirSync } = require('node:fs');
const { cpus } = require('node:os');
const { join } = require('node:path');
const { spawnable } = require('../scripts/npm');

const SUITES = ['pipelines', 'launch', 'controller', 'bytes', 'elements', 'media'].map((name) =>
  require(`./${name}/rows`),
);
const ROUNDS = Number(process.env.ROUNDS ?? 7);

const output = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' }).trim();
const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en');

function installPeer() {
  if (existsSync(join(__dirname, 'node_modules', 'node-av'))) return;
  console.error('Installing node-av, and building gstreamer-superficial');
  execFileSync(...spawnable('npm', ['ci']), { cwd: __dirname, stdio: 'ignore' });
}

/** Compiles a suite's C program, and gives its path. */
function compile({ name, source, libraries }) {
  const program = join(__dirname, 'build', name);
  const flags = output('pkg-config', '--cflags', '--libs', ...libraries).split(' ');
  output('cc', '-O2', '-o', program, source, ...flags);
  return program;
}

/** Compiles the addon that does nothing, as build/bare.node. */
function compileBare() {
  const { include_dir: headers } = require('node-api-headers');
  const paths = ['-o', join(__dirname, 'build', 'bare.node'), join(__dirname, 'bare.c')];
  output('cc', '-O2', '-shared', '-fPIC', `-I${headers}`, ...paths);
}

/** A contestant prints `{ value, rssMb }`, or nothing if it is the whole process that is timed. */
function measure(command) {
  const start = performance.now();
  const printed = output(...command);
  return printed === '' ? { value: performance.now() - start } : JSON.parse(printed);
}

function runRow({ title, unit, contestants, target, rounds = ROUNDS }) {
  const names = Object.keys(contestants);
  const results = Array.from({ length: rounds }, (_, round) => {
    const order = round % 2 === 0 ? names : names.toReversed();
    return Object.fromEntries(order.map((name) => [name, measure(contestants[name])]));
  });
  const { against, least = 0, most = Infinity, rssMb = Infinity } = target;
  // Of several peers, the faster counts.
  const peerIn = (round) =>
    against ? Math.min(...[against].flat().map((name) => round[name].value)) : 1;
  const scoreOf = (round) => round.ours.value / peerIn(round);
  const median = results.toSorted((a, b) => scoreOf(a) - scoreOf(b))[rounds >> 1];
  const score = scoreOf(median);
  const cell = (name) => {
    if (!(name in contestants)) return '';
    const peak = Math.max(...results.map((round) => round[name].rssMb));
    const memory = target.rssMb ? `, ${Math.round(peak)} MB` : '';
    return `${figure(median[name].value)} ${unit}${memory}`;
  };
  const isMet =
    score >= least && score <= most && results.every(({ ours }) => !(ours.rssMb > rssMb));
  const scale = against ? `× ${Array.isArray(against) ? 'the faster' : against}` : ` ${unit}`;
  const goal = least > 0 ? `≥ ${least}${scale}` : `≤ ${most}${scale}`;
  const limit = target.rssMb ? `, < ${rssMb} MB` : '';
  const verdict = `${figure(score)}${against ? '×' : scale}${isMet ? '' : ', missed'}`;
  const cells = [
    title,
    ...['ours', 'C'].map(cell),
    names.flatMap((name) => (/^(ours|C)$/.test(name) ? [] : cell(name))).join('; '),
    goal + limit,
    verdict,
  ];
  console.log(`| ${cells.join(' | ')} |`);
}

installPeer();
mkdirSync(join(__dirname, 'build'), { recursive: true });
compileBare();
const gstreamer = output('pkg-config', '--modversion', 'gstreamer-1.0');
console.log(
  `${cpus().length} × ${cpus()[0].model}, Node ${process.version}, GStreamer ${gstreamer}\n`,
);
console.log(
  '| Work | gst-node | C | Other | Target | Result |\n| --- | --- | --- | --- | --- | --- |',
);
const word = process.argv[2] ?? '';
const isSuite = SUITES.some(({ name }) => name === word);
for (const suite of SUITES) {
  if (isSuite && suite.name !== word) continue;
  const rows = suite.rows(suite.source && compile(suite));
  rows
    .filter(({ title }) => (isSuite ? suite.name === word : title.includes(word)))
    .forEach(runRow);
}
