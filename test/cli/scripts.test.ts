import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { exceptOnWindows, ROOT, tempFile } from '../support';

const CLI = join(ROOT, 'dist', 'cli', 'main.js');

/** Makes a folder with these files, and returns it with a function that runs the CLI there. */
function folderWith(files: Record<string, string | Buffer> = {}) {
  const cwd = tempFile('folder');
  mkdirSync(cwd);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  const cli = (args: string[], env = {}) =>
    spawnSync(process.execPath, [CLI, ...args], {
      cwd,
      encoding: 'utf8',
      timeout: 25_000,
      env: { ...process.env, ...env },
    });
  return { cwd, cli };
}

describe('check', () => {
  const BAD = 'gst-launch-1.0 fakesrc num-bufers=1 ! fakesink\n';
  const files = {
    'a b/record': `#!/bin/sh\ngst-launch-1.0 fakesrc num-buffers=$1 ! fakesink\n${BAD}`,
    'README.md': `It's so:\n\n> \`\`\`\n> $ ${BAD}> \`\`\`\n`,
    'run.bat': Buffer.from(`\ufeff@echo off\r\n${BAD}`, 'utf16le'),
    'other.sh': Buffer.from('echo é\n', 'latin1'),
    'main.c': `// ${BAD}`,
    'node_modules/x/a.sh': BAD,
  };

  test('takes a folder, and gives each problem its line and column', () => {
    const { status, stdout } = folderWith(files).cli(['check', '.']);
    expect([status, stdout.match(/^.*(?=: error)/gm)]).toEqual([
      1,
      ['README.md:4:28', join('a b', 'record:3:24'), 'run.bat:2:24'],
    ]);
  });

  test('prints SARIF', () => {
    const { version, runs } = JSON.parse(folderWith(files).cli(['check', '--sarif', 'a b']).stdout);
    const region = { startLine: 3, startColumn: 24, endLine: 3, endColumn: 34 };
    expect([version, runs[0].results]).toEqual([
      '2.1.0',
      [
        {
          ruleId: 'no-such-property',
          level: 'error',
          message: { text: expect.stringMatching(/num-bufers.*num-buffers/) },
          locations: [{ physicalLocation: { artifactLocation: { uri: 'a%20b/record' }, region } }],
        },
      ],
    ]);
  });

  test('--params lets variables pass in a bare description', () => {
    const { cli } = folderWith();
    const text = '$SOURCE ! video/x-raw,framerate=${N}/1 ! fakesink';
    expect([cli(['check', text]).status, cli(['check', '--params', text]).status]).toEqual([1, 0]);
  });
});

describe('fmt', () => {
  test('--write keeps the encoding, and --check then passes', () => {
    const script = (pipeline) =>
      Buffer.from(`\ufeff@echo off\r\nREM é\r\ngst-launch-1.0 ${pipeline}\r\n`, 'utf16le');
    const { cwd, cli } = folderWith({ 'a.bat': script('a  !  b c=%D%'), 'b.txt': '# Mine\na!b\n' });
    const statuses = ['--check', '--write', '--check'].map(
      (option) => cli(['fmt', option, 'a.bat', 'b.txt']).status,
    );
    expect(statuses).toEqual([1, 0, 0]);
    expect(readFileSync(join(cwd, 'a.bat'))).toEqual(script('a ! b c=%D%'));
    expect(readFileSync(join(cwd, 'b.txt'), 'utf8')).toBe('# Mine\na ! b\n');
  });

  test('refuses text that GStreamer would cut short', () => {
    expect(folderWith().cli(['fmt', 'a ! b ë c'])).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/stops reading/),
    });
  });
});

describe('run', () => {
  const ONE = 'fakesrc name=first num-buffers=1 ! fakesink';

  test('takes every option of gst-launch-1.0', () => {
    const namesIn = (help) =>
      help.match(/(?<= )--?[a-zA-Z][\w-]*/g).filter((name) => !/help/.test(name));
    const theirs = namesIn(
      spawnSync('gst-launch-1.0', ['--help-all'], { encoding: 'utf8' }).stdout,
    );
    const { cli } = folderWith();
    expect(namesIn(cli(['run', '--help-all']).stdout)).toEqual(expect.arrayContaining(theirs));
    const { status, stdout, stderr } = cli([
      'run',
      '-fcv',
      '-X',
      'caps',
      '--gst-debug=basesrc:5',
      '--gst-debug-no-color',
      'audiotestsrc num-buffers=1 ! fakesink',
    ]);
    expect(status).toBe(0);
    expect(stdout).not.toMatch(/caps =/);
    expect(stderr).toMatch(/DEBUG +basesrc/);
  });

  test('writes graphs to GST_DEBUG_DUMP_DOT_DIR', () => {
    const { cwd, cli } = folderWith();
    cli(['run', ONE], { GST_DEBUG_DUMP_DOT_DIR: cwd });
    const playing = readdirSync(cwd).find((name) => name.endsWith('gst-launch.PAUSED_PLAYING.dot'));
    expect(readFileSync(join(cwd, playing), 'utf8')).toMatch(/^digraph[^]*first/);
  });

  exceptOnWindows('it needs bash')('exits quietly on a broken pipe', () => {
    const line = 'set -o pipefail; "$0" "$1" run audiotestsrc ! fdsink | head -c 1';
    expect(
      spawnSync('bash', ['--norc', '-c', line, process.execPath, CLI], { encoding: 'utf8' }),
    ).toMatchObject({ status: 0, stderr: '' });
  });

  test('binds each variable, and fails if one cannot be bound', () => {
    const write = 'fakesrc num-buffers=1 ! filesink location=';
    const { cwd, cli } = folderWith({ 'a.bat': `@echo off\ngst-launch-1.0 ${write}%OUT%` });
    const statuses = [
      ['--set', 'A=bound', `${write}\${A}`],
      [`${write}\\$plain`],
      [`${write}$A`],
      ['--set', 'A=b', `${write}$A.raw`],
      ['a.bat'],
    ].map((args) => cli(['run', ...args]).status);
    expect([statuses, readdirSync(cwd).sort()]).toEqual([
      [0, 0, 1, 1, 1],
      ['$plain', 'a.bat', 'bound'],
    ]);
  });
});
