import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { discover } from 'gst-node';
import { parse, quote } from 'gst-node/launch';

import { progressLine } from '../../lib/cli/progress';
import { exceptOnWindows, makeClip, reference, ROOT, tempFile } from '../support';
import { errorsIn, installed, WITH_NO_ADDON, write } from '../types/project';

const CLI = join(ROOT, 'dist', 'cli', 'main.js');
const TONE = 'audiotestsrc num-buffers=3 ! audio/x-raw,format=F64LE,rate=8000';

function runner(script: string, env = process.env) {
  return (args: string[], input: string | Buffer = '') => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], {
      input,
      env,
      timeout: 25_000,
      maxBuffer: Infinity,
    });
    return { status, bytes: stdout, out: String(stdout), err: String(stderr) };
  };
}
const cli = runner(CLI);
const withNoGStreamer = runner(join(installed, 'dist', 'cli', 'main.js'), WITH_NO_ADDON);

function fileWith(content: string | Buffer) {
  const path = tempFile('line.txt');
  writeFileSync(path, content);
  return path;
}

describe('usage', () => {
  test('each command has help', () => {
    const names = Array.from(cli(['--help']).out.matchAll(/^ {2}(\w+) {2}/gm), ([, name]) => name);
    expect(names).toHaveLength(12);
    for (const name of names)
      expect(cli([name, '-h'])).toMatchObject({
        status: 0,
        out: expect.stringContaining(`gst-node ${name}`),
      });
  });

  test.each([
    [[], /command is needed/],
    [['chek'], /Did you mean "check"/],
    [['run', '--verbos', 'x'], /Did you mean "--verbose"/],
    [['run', '--set', 'nothing', 'x'], /name=value/],
    [['run', '--automate', 'missing.json', 'x'], /no file "missing.json"/],
    [['check', 'missing.txt'], /no file "missing.txt"/],
    [['discover'], /file or URI is needed/],
  ])('%j exits with 2', (args, message) => {
    expect(cli(args)).toMatchObject({ status: 2, out: '', err: expect.stringMatching(message) });
  });

  test('a description may be one argument, several arguments, a file or standard input', () => {
    const text = 'filesrc location="a b" ! fakesink';
    const results = [
      cli(['fmt', text]),
      cli(['fmt', 'filesrc', 'location=a b', '!', 'fakesink']),
      cli(['fmt', fileWith(Buffer.from(`\ufeff# Mine\r\n${text}\r\n`, 'utf16le'))]),
      cli(['fmt'], `$ gst-launch-1.0 -v ${text}`),
    ];
    expect(results.map(({ out }) => out)).toEqual(Array(4).fill(`${text}\n`));
  });
});

describe('run', () => {
  test("keeps standard output for fdsink, and gives gst-launch-1.0's bytes", () => {
    const { status, bytes, err } = cli([
      'run',
      '-vmte',
      `${TONE} ! volume volume=$gain ! fdsink`,
      '--set',
      'gain=0.5',
    ]);
    expect([status, bytes.equals(readFileSync(reference(`${TONE} ! volume volume=0.5`)))]).toEqual([
      0,
      true,
    ]);
    expect(err).toMatch(/volume0.src: caps = audio\/x-raw[^]*pipeline0: eos[^]*Done in/);
    expect(err).not.toContain('\x1b');
  });

  test('prints tags, as JSON too, and nothing when quiet', () => {
    const line = [
      '--set',
      'tags=title="a\\033b"',
      `${TONE} ! taginject tags=$tags ! fakesink name=end`,
    ];
    expect(cli(['run', '-qt', ...line])).toMatchObject({
      out: expect.stringContaining('end: title = a\ufffdb'),
      err: '',
    });
    const lines = cli(['run', '-t', '--json', ...line])
      .out.trim()
      .split('\n');
    expect(JSON.parse(lines.find((one) => one.includes('title')))).toMatchObject({
      type: 'tag',
      source: 'end',
      tags: { title: 'a\x1bb' },
    });
  });

  test('automates from keyframes or a file', () => {
    const line =
      'audiotestsrc wave=square freq=0.01 volume=1 num-buffers=8 samplesperbuffer=1000 ! audio/x-raw,format=F64LE,rate=8000 ! volume name=v ! fdsink';
    const file = fileWith(
      '{"version":1,"automations":[{"target":"v.volume","keyframes":[[0,0],[1,1]]}]}',
    );
    for (const automation of ['v.volume:linear=0:0,1:1', file])
      expect(cli(['run', '--automate', automation, line]).bytes.readDoubleLE(8 * 2000)).toBeCloseTo(
        0.25,
        9,
      );
    expect(cli(['plot', '--automate', file, line]).out).toMatch(/^<svg[^]*v.volume \(gain\)/);
    expect(cli(['run', '--automate', 'v.volume=0:99', line])).toMatchObject({
      status: 1,
      err: expect.stringMatching(/from 0 to 10/),
    });
  });

  test.each([
    ['audiotestsrc ! volum', /\^{5}\nhint: Did you mean "volume"/],
    ['filesrc location=/no/such/file ! fakesink', /not found/],
  ])('%s fails with 1', (line, message) => {
    expect(cli(['run', line])).toMatchObject({ status: 1, err: expect.stringMatching(message) });
  });

  /** Its one frame lasts for an hour. */
  const NEVER_DRAINS = 'videotestsrc ! video/x-raw,framerate=1/3600 ! fakesink sync=true';

  async function interrupt(line: string, times: number) {
    const child = spawn(process.execPath, [CLI, 'run', '-m', line]);
    const hears = (stream, text) =>
      new Promise<void>((resolve) => stream.on('data', (data) => data.includes(text) && resolve()));
    child.stderr.resume();
    await hears(child.stdout, 'stream-start');
    child.kill('SIGINT');
    if (times > 1) await hears(child.stderr, 'again').then(() => child.kill('SIGINT'));
    return (await once(child, 'exit'))[0];
  }

  exceptOnWindows('kill() sends no Ctrl-C')(
    'Ctrl-C leaves a playable file, and a second one does not wait',
    async () => {
      const path = tempFile('live.mov');
      expect(
        await interrupt(
          `videotestsrc is-live=true ! jpegenc ! qtmux ! filesink location=${quote(path)}`,
          1,
        ),
      ).toBe(0);
      expect((await discover(path)).duration).toBeGreaterThan(0n);
      expect(await interrupt(NEVER_DRAINS, 2)).toBe(1);
    },
  );

  exceptOnWindows('kill() sends no Ctrl-C')(
    'after Ctrl-C, gives up on a stream that makes no progress',
    async () => {
      expect(await interrupt(NEVER_DRAINS, 1)).toBe(1);
    },
  );

  test('an appsink is read, and a stall is explained', async () => {
    expect(cli(['run', 'videotestsrc num-buffers=300 ! appsink sync=false']).status).toBe(0);
    const child = spawn(process.execPath, [
      CLI,
      'run',
      'fakesrc ! tee name=t ! fakesink t. ! fakesink',
    ]);
    const [said] = await once(child.stderr, 'data');
    child.kill('SIGKILL');
    expect(String(said)).toMatch(/^warning: .*Put a queue at the start of each branch of t/);
  });

  test('the progress line shows the time left, or else the time elapsed', () => {
    const half = { position: 30n * 10n ** 9n, duration: 7200n * 10n ** 9n, fraction: 0.25 };
    expect(progressLine(half, 25, 41)).toBe('██······  25%  0:30 of 2:00:00  1:15 left');
    expect(progressLine({ ...half, duration: null, fraction: null }, 61, 80)).toBe(
      '0:30  1:01 elapsed',
    );
  });
});

describe.each([
  ['with GStreamer', cli],
  ['without GStreamer', withNoGStreamer],
])('%s', (_, cli) => {
  test('check names each fault in each file', () => {
    const [good, bad] = [
      fileWith(TONE + ' ! fakesink'),
      fileWith('# First\naudiotestsrc wave=sqare\n  ! nobody.'),
    ];
    expect(cli(['check', good])).toMatchObject({ status: 0, out: 'No problems\n' });
    const { status, out } = cli(['check', good, bad]);
    expect([status, out]).toEqual([
      1,
      expect.stringMatching(
        /line.txt:2:14: error[^]*\^{10}\nhint: Did you mean "square"[^]*:3:5: error[^]*2 errors, 0 warnings/,
      ),
    ]);
    expect(JSON.parse(cli(['check', '--json', bad]).out)[0]).toMatchObject({
      file: bad,
      span: { line: 2 },
    });
  });

  test('fmt, graph, parse and inspect work', () => {
    expect(
      ['a!b', '# Fine\na ! b'].map((text) => cli(['fmt', '--check', fileWith(text)]).status),
    ).toEqual([1, 0]);
    expect([cli(['graph', 'a ! b']).out, cli(['graph', '--mermaid', 'a ! b']).out]).toEqual([
      expect.stringMatching(/^digraph/),
      expect.stringMatching(/^flowchart/),
    ]);
    expect(JSON.parse(cli(['parse', 'a ! b']).out)).toEqual(parse('a ! b'));
    expect(cli(['inspect', 'volume']).out).toMatch(/double from 0 to 10; default 1; controllable/);
    expect(JSON.parse(cli(['inspect', 'vorbis', '--json']).out).map(({ name }) => name)).toContain(
      'vorbisenc',
    );
  });
});

test('an unknown element is an error, but only a warning on the shipped catalog', () => {
  expect([cli, withNoGStreamer].map((run) => run(['check', 'fakesrc ! mystery']).status)).toEqual([
    1, 0,
  ]);
});

test('doctor says what is installed, or what to install', () => {
  expect(JSON.parse(cli(['doctor', '--json']).out)).toMatchObject({
    plugins: { base: true, good: true },
    problem: null,
  });
  for (const args of [['doctor'], ['run', 'fakesrc ! fakesink']]) {
    const { status, out, err } = withNoGStreamer(args);
    expect([status, out + err]).toEqual([1, expect.stringMatching(/\nOn .*gstreamer/)]);
  }
});

test('discover goes on after a file that fails', () => {
  const { status, out, err } = cli(['discover', tempFile('missing'), makeClip()]);
  expect([status, out, err]).toEqual([
    1,
    expect.stringMatching(/2.000 s[^]*VP8, 64×48, 10 frames\/s/),
    expect.stringMatching(/missing/),
  ]);
});

test('transcode writes a part of standard input, and exits with 2 only for wrong usage', async () => {
  const output = tempFile('out.mp4');
  const options = '--start 0:00.5 --stop 1.5 --width 32 --video-bitrate 50k --audio none'.split(
    ' ',
  );
  expect(cli(['transcode', '-', output, ...options], readFileSync(makeClip()))).toMatchObject({
    status: 0,
    err: '',
  });
  expect(await discover(output)).toMatchObject({
    duration: 1_000_000_000n,
    streams: [{ width: 32, height: 24 }],
  });
  expect(cli(['transcode', 'a.mp4', output, '--width', '33'])).toMatchObject({
    status: 2,
    err: expect.stringMatching(/even/),
  });
  expect(cli(['transcode', 'no such file', output]).status).toBe(1);
});

test('types gives declarations that compile', () => {
  const use = write(
    'use.ts',
    "import { make } from 'gst-node'; make('volume').get('volume').toFixed();",
  );
  expect(errorsIn(write('installed.d.ts', cli(['types']).out), use)).toEqual([]);
});
