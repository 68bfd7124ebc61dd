// Inputs that are truncated, damaged, too large or no media at all, and what a job leaves behind.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';

import { liveObjects } from 'gst-node';
import { probe, readAudio, readVideo, snapshots, transcode } from 'gst-node/media';

import { bytesOf, collect, exceptOnWindows, reportOf, ROOT, tempFile, until } from '../support';
import { COUNTER, framesIn, H264, made, newFolder, QUARTERS, saved, transcoded } from './support';

const NOISE = '-f lavfi -i anoisesrc=d=4:r=16000:seed=1';
const FILM = `${COUNTER} ${NOISE} ${H264} -qp 1 -g 10`;

test.each([
  ['mp4', FILM],
  ['mov', `${FILM} -movflags faststart`],
  ['m4v', `${FILM} -movflags frag_keyframe+empty_moov`],
  ['mkv', FILM],
  ['avi', FILM],
  ['flv', `${FILM} -c:a aac`],
  ['wmv', `${COUNTER} ${NOISE}`],
  ['gif', COUNTER],
  ['wav', NOISE],
  ['w64', NOISE],
  ['aiff', NOISE],
  ['flac', NOISE],
  ['mp3', NOISE],
])('a truncated %s is reported as truncated, from a file and from a stream', async (type, args) => {
  const whole = readFileSync(made(`whole.${type}`, args));
  const part = whole.subarray(0, Math.floor(whole.length * 0.7) + 1);
  for (const input of [saved(`cut.${type}`, part), Readable.from([part])])
    await expect(transcoded(input, 'out.mkv')).toFailWith('stream/demux', /truncated/);
});

test.each([2_000_000_000, 0x7fffffff - 36, 0xffffffff - 36, 0])(
  'a WAV that was streamed with a length of %d is read as far as it goes',
  async (length) => {
    const bytes = readFileSync(made('speech.wav', `${NOISE} -bitexact`));
    bytes.writeUInt32LE(length + 36, 4);
    bytes.writeUInt32LE(length, bytes.indexOf('data') + 4);
    expect(bytesOf(await collect(readAudio(bytes))).length / 4).toBe(64_000);
    expect((await probe(bytes)).duration).toBe(4_000_000_000n);
  },
);

describe.each([
  ['mp4', '-movflags faststart'],
  ['m4v', '-movflags frag_keyframe+empty_moov'],
  ['mkv', ''],
  ['flv', ''],
  ['ts', ''],
  ['avi', ''],
])('damage in a .%s', (type, args) => {
  let whole;
  beforeAll(() => {
    whole = readFileSync(
      made(`whole.${type}`, `${COUNTER},noise=c1s=9:allf=t ${H264} -qp 10 -g 10 ${args}`.trim()),
    );
  });
  const outcomeOf = (bytes) =>
    transcoded(bytes, 'out.mkv').then(
      (output) => (framesIn(output).at(-1)! >= 98 ? 'goes on to the end' : 'ends early'),
      ({ code }) => (/^stream\/de(mux|code)$/.test(code) ? 'rejects' : code),
    );

  test('never ends a job early as a success', async () => {
    const header = whole.indexOf('moof', whole.length / 3) - 4;
    const places = [0.3, 0.5, 0.7].map((share) => Math.floor(share * whole.length));
    for (const at of header > 0 ? [header, ...places] : places)
      expect(await outcomeOf(Buffer.from(whole).fill(0, at, at + 700))).toMatch(/goes on|rejects/);
  });

  // MPEG-TS states no length, so it just ends where its packets do.
  (type === 'ts' ? test.skip : test)(
    'rejects the job if it reaches the end of the file, as in an unfinished download',
    async () => {
      expect(await outcomeOf(Buffer.from(whole).fill(0, Math.floor(whole.length * 0.6)))).toBe(
        'rejects',
      );
    },
  );
});

describe('past a limit', () => {
  /** A PNG that claims this size. */
  function pngOf(side) {
    const png = readFileSync(made('small.png', `${QUARTERS()} -frames:v 1`));
    [16, 20].forEach((at) => png.writeUInt32BE(side, at));
    png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
    return png;
  }

  test.each([
    ['a PNG', () => pngOf(30_000)],
    ['a GIF', () => readFileSync(made('small.gif', QUARTERS())).fill(0xff, 6, 10)],
  ])('%s of a giant size is refused with little memory', async (_, make) => {
    const { code, megabytes } = await reportOf('jobs', 'snapshot', saved('giant', make()));
    expect(code).toBe('limit');
    // The sanitizers take memory of their own.
    if (!process.env.ASAN_OPTIONS) expect(megabytes).toBeLessThan(200);
  });

  test.each(['mp4', 'ts', 'png', 'jpg'])(
    'the pixels of a .%s are counted exactly',
    async (type) => {
      const input = made(
        `in.${type}`,
        `${QUARTERS('1026x770')} -frames:v 1 ${type.length === 3 && type !== 'mp4' ? '' : H264}`.trim(),
      );
      expect(await snapshots(input, [0], { limits: { pixels: 1026 * 770 } })).toHaveLength(1);
      for (const pixels of [1026 * 770 - 1, 100])
        await expect(snapshots(input, [0], { limits: { pixels } })).toFailWith(
          'limit',
          /limits.pixels/,
        );
    },
  );

  test('tracks are counted', async () => {
    const input = made(
      'many.mka',
      `-f lavfi -i sine=d=0.1:r=8000 ${'-map 0 '.repeat(257)}-c:a pcm_u8`,
    );
    await expect(probe(input)).toFailWith('limit', /256 tracks/);
    expect((await probe(input, { limits: { tracks: 257 } })).streams).toHaveLength(257);
  });

  function endless(head) {
    const taken = { bytes: 0 };
    const junk = Buffer.from(
      Array.from({ length: 1 << 16 }, (_, at) => (at * at * 2654435761) >>> 13),
    );
    function* chunks() {
      for (yield head; ; taken.bytes += junk.length) yield junk;
    }
    return { taken, stream: Readable.from(chunks(), { objectMode: false }) };
  }

  test('a stream is stored only up to its limit', async () => {
    const { stream } = endless(readFileSync(made('head.mkv', `${FILM} -live 1`)));
    await expect(probe(stream, { limits: { bytes: 3e6 } })).toFailWith('limit', /limits.bytes/);
    await until(() => stream.destroyed);
  });

  test('junk is refused from its first megabytes', async () => {
    const { taken, stream } = endless(Buffer.of(1));
    await expect(probe(stream)).toFailWith('stream/type-not-found');
    expect(taken.bytes).toBeLessThan(3e6);
    await expect(probe(Buffer.alloc(0))).toFailWith('stream/type-not-found', /empty/);
  });
});

describe('a job cleans up', () => {
  let sound;
  beforeAll(() => (sound = made('long.wav', '-f lavfi -i sine=d=300:r=8000')) && undefined);

  test('after an abort, whatever kind of stream it waits for', async () => {
    let isCancelled = false;
    const inputs = [
      new ReadableStream({ cancel: () => void (isCancelled = true) }),
      new Readable({ read() {} }),
      (async function* () {
        yield Buffer.alloc(10);
        await new Promise(() => {});
      })(),
    ];
    for (const input of inputs)
      await expect(
        transcoded(input, 'out.wav', { signal: AbortSignal.timeout(150) }),
      ).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(isCancelled).toBe(true);
    expect((inputs[1] as Readable).destroyed).toBe(true);
    expect(liveObjects().pipelines).toBe(0);
  });

  test('after an abort of a reader that is no longer being read', async () => {
    const stop = new AbortController();
    const samples = readAudio(sound, { signal: stop.signal });
    await samples.next();
    stop.abort('enough');
    await until(() => liveObjects().pipelines === 0);
    await expect(samples.next()).rejects.toBe('enough');
  });

  test('after a reader is left while it waits', async () => {
    const frames = readVideo(new Readable({ read() {} }));
    const first = frames.next();
    expect(await frames.return!()).toMatchObject({ done: true });
    expect(await first).toMatchObject({ done: true });
  });

  test('after a reader is dropped, and one that is kept does not hold the process', async () => {
    expect(await reportOf('jobs', 'drop', sound)).toEqual({ before: 1, after: 0 });
  });

  exceptOnWindows('signals differ there')(
    'after a process is killed, and leaves the files of a running process alone',
    async () => {
      const [TMPDIR, folder] = [newFolder(), newFolder()];
      const script = join(ROOT, 'test/scripts/jobs.js');
      const child = spawn(process.execPath, [script, 'stand-still', sound, join(folder, 'a.m4a')], {
        env: { ...process.env, TMPDIR },
      });
      await once(child.stdout, 'data');
      const other = () => transcode(sound, join(folder, 'b.wav'), { stop: 0.1 });
      await other();
      expect(readdirSync(folder)).toEqual([expect.stringMatching(/^\..*part$/), 'b.wav']);
      child.kill('SIGKILL');
      await once(child, 'exit');
      await other();
      expect([readdirSync(TMPDIR), readdirSync(folder)]).toEqual([[], ['b.wav']]);
    },
  );

  (process.platform === 'linux' ? test : test.skip)(
    'and a child process inherits none of its files',
    async () => {
      let open;
      const onProgress = () => (open ??= String(execFileSync('ls', ['-l', '/proc/self/fd'])));
      await transcoded(sound, 'out.m4a', { onProgress });
      expect(open).not.toMatch(/long\.wav|\.part/);
    },
  );
});

exceptOnWindows('it has no modes or named pipes')(
  'a private file stays private, and a named pipe is a stream',
  async () => {
    const [output, pipe] = [tempFile('out.wav'), tempFile('pipe')];
    writeFileSync(output, '', { mode: 0o600 });
    execFileSync('mkfifo', [pipe]);
    spawn('cp', [made('in.flac', `${NOISE} -sample_fmt s16`), pipe]);
    await transcode(pipe, output);
    expect([statSync(output).mode & 0o777, (await probe(output)).duration]).toEqual([
      0o600,
      4_000_000_000n,
    ]);
  },
);
