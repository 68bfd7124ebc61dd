import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';

import { discover, liveObjects, toSeconds } from 'gst-node';

import { ffmpeg, open, tempFile, until } from '../support';
import { startCamera } from '../support/camera';

const onLinux = process.platform === 'linux' ? test : test.skip;

/** Silence and then noise, so that a duration estimated from the first bit rate is wrong. */
const sound = (seconds = 6) =>
  `-f lavfi -i aevalsrc=if(gt(t\\,${seconds / 3})\\,random(0)-.5\\,0):d=${seconds}:s=48000`;
const PICTURE = '-f lavfi -i testsrc2=s=64x48:r=25:d=6';
const BOTH = `${PICTURE} ${sound()} -pix_fmt yuv420p -g 50`;
const FRAGMENTED = '-movflags frag_keyframe+empty_moov';

function write(name: string, content: string | Uint8Array): string {
  const path = tempFile(name);
  writeFileSync(path, content);
  return path;
}

/** With a format at the end of `args`, ffmpeg writes to a pipe, and cannot go back to its headers. */
function makeFile(name: string, args: string): string {
  if (/-f \w+$/.test(args)) return write(name, ffmpeg(`${args} -`));
  const path = tempFile(name);
  ffmpeg(`${args} ${path}`);
  return path;
}

const servers: Server[] = [];
afterEach(() => {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
});

async function serve(listener: RequestListener): Promise<string> {
  const server = createServer(listener);
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Serves the folder of a file, with ranges, and gives the URL of that file. */
async function urlOf(path: string): Promise<string> {
  const base = await serve(({ url, headers }, response) => {
    const bytes = readFileSync(join(dirname(path), basename(url!)));
    const start = Number(/bytes=(\d+)-/.exec(headers.range ?? '')?.[1] ?? 0);
    if (headers.range) {
      response.statusCode = start < bytes.length ? 206 : 416;
      response.setHeader('content-range', `bytes ${start}-${bytes.length - 1}/${bytes.length}`);
    }
    response.end(bytes.subarray(start));
  });
  return `${base}/${basename(path)}`;
}

const secondsOf = async (input: string | Buffer) => toSeconds((await discover(input)).duration);

describe('the duration', () => {
  test.each([
    ['plain.mp4', BOTH],
    ['plain.mkv', BOTH],
    ['plain.ts', BOTH],
    ['plain.mpg', BOTH],
    ['plain.ogg', sound()],
    ['plain.flac', sound()],
    ['plain.wav', sound()],
    ['xing.mp3', `${sound()} -q:a 2`],
    ['constant.mp3', `${sound()} -write_xing 0`],
    ['variable.mp3', `${sound()} -q:a 2 -write_xing 0`],
    ['adts.aac', sound()],
    ['bare.ac3', sound()],
    ['ima.wav', `${sound()} -c:a adpcm_ima_wav`],
    ['ms.wav', `${sound()} -c:a adpcm_ms`],
    ['piped.wav', `${sound()} -f wav`],
    ['piped.aiff', `${sound()} -f aiff`],
    ['piped.flac', `${sound()} -f flac`],
    ['piped.flv', `${BOTH} -f flv`],
    ['piped.avi', `${BOTH} -f avi`],
    ['piped.mkv', `${BOTH} -f matroska`],
    ['browser.webm', `${sound()} -c:a libopus -live 1 -cluster_time_limit 30000 -f webm`],
    ['mfra.mp4', `${BOTH} ${FRAGMENTED}`],
    ['no-index.mp4', `${BOTH} ${FRAGMENTED}+skip_trailer`],
    ['no-index.mov', `${BOTH} ${FRAGMENTED}+skip_trailer`],
    ['each-sidx.mp4', `${BOTH} ${FRAGMENTED}+dash+skip_trailer`],
    ['one-sidx.mp4', `${BOTH} ${FRAGMENTED}+dash+global_sidx`],
    ['smooth.ismv', BOTH],
  ])('of %s is true from a path, bytes and a URL', async (name, args) => {
    const path = makeFile(name, args);
    for (const input of [path, readFileSync(path), await urlOf(path)])
      expect(Math.abs((await secondsOf(input))! - 6)).toBeLessThan(0.15);
  });

  test.each([
    ['constant.mp3', '-b:a 320k -write_xing 0 -compression_level 9'],
    ['variable.mp3', '-q:a 0 -write_xing 0 -compression_level 9'],
    ['ima.wav', '-c:a adpcm_ima_wav'],
    ['piped.aiff', '-ac 1 -f aiff'],
    ['piped.mka', '-c:a pcm_u8 -f matroska'],
  ])('of %s is true for a long file, read in part or in full', async (name, args) => {
    const path = makeFile(name, `${sound(150)} -ac 2 ${args}`);
    for (const input of [path, await urlOf(path)])
      expect(Math.abs((await secondsOf(input))! - 150)).toBeLessThan(0.15);
  });

  test('of a download that is too large to measure is known only at a constant rate', async () => {
    const noise = `${sound(100)} -ac 2 -c:a pcm_s16be`;
    expect(await secondsOf(await urlOf(makeFile('large.au', noise)))).toBeCloseTo(100, 1);
    expect(await secondsOf(await urlOf(makeFile('large.mka', `${noise} -f matroska`)))).toBeNull();
  });

  test('of a fragmented MP4 that is too large to measure is known only from an index', async () => {
    const frames = '-f lavfi -i testsrc2=s=640x480:r=25:d=6 -c:v rawvideo -pix_fmt uyvy422';
    const large = (flags: string) =>
      makeFile('large.mov', `${frames} -frag_duration 1e6 -movflags empty_moov${flags}`);
    expect(await secondsOf(large('+dash+global_sidx'))).toBeCloseTo(6, 1);
    expect(await secondsOf(large(''))).toBeNull();
  });

  test('of a stream that never ends is null', async () => {
    const bytes = ffmpeg(`${sound()} -f wav -`);
    const url = await serve((_, response) => response.write(bytes));
    expect(await discover(url)).toMatchObject({ duration: null, streams: [{ rate: 48000 }] });
  });

  test.each(['still.jpg', 'still.png'])('of %s is 0', async (name) => {
    expect(await secondsOf(makeFile(name, '-f lavfi -i testsrc2 -frames 1'))).toBe(0);
  });
});

describe('concurrent calls all give the same answer', () => {
  async function outcomesOf(path: string): Promise<unknown[]> {
    const outcomes = new Set<unknown>();
    const ask = async (input: string | Buffer) => {
      for (let round = 0; round < 15; round++)
        outcomes.add(
          await secondsOf(input).then(
            (s) => Math.round(s!),
            ({ code }) => code,
          ),
        );
    };
    const bytes = readFileSync(path);
    await Promise.all([path, path, path, bytes, bytes, bytes].map(ask));
    return [...outcomes];
  }

  test.each([
    ['untagged.mp3', `${sound()} -write_xing 0 -id3v2_version 0`],
    ['tagged.mp3', sound()],
    ['sound.aiff', sound()],
    ['moving.gif', PICTURE],
  ])('for %s', async (name, args) => {
    expect(await outcomesOf(makeFile(name, args))).toEqual([6]);
  });

  test('for an MP4 that was never finished', async () => {
    const whole = readFileSync(makeFile('whole.mp4', BOTH));
    const path = write('unfinished.mp4', whole.subarray(0, whole.lastIndexOf('moov') - 4));
    expect(await outcomesOf(path)).toEqual(['stream/demux']);
  });
});

test('a GIF from a URL is refused, since its demuxer would crash or hang', async () => {
  const url = await urlOf(makeFile('moving.gif', PICTURE));
  await expect(discover(url)).toFailWith('stream/demux', /from a file or from bytes/);
});

test("each subtitle track has its language, and its title is not the file's", async () => {
  const lines = write('lines.srt', '1\n00:00:05,000 --> 00:00:06,000\nHello\n');
  const path = makeFile(
    'subtitled.mkv',
    `${PICTURE} -i ${lines} -map 0 -map 1 -map 1 -pix_fmt yuv420p -c:s:0 srt -c:s:1 ass -metadata title=Film
     -metadata:s:s:0 language=eng -metadata:s:s:1 language=deu -metadata:s:s:1 title=German`,
  );
  const { streams, tags } = await discover(path);
  expect(streams.slice(1)).toMatchObject([
    { type: 'subtitles', tags: { 'language-code': 'en' } },
    { type: 'subtitles', tags: { 'language-code': 'de', title: 'German' } },
  ]);
  expect(tags.title).toBe('Film');
});

test('a camera has all its streams, and no duration', async () => {
  const camera = await startCamera();
  const { duration, streams } = await discover(camera.url.replace('rtsp', 'rtspt')).finally(
    camera.close,
  );
  expect(duration).toBeNull();
  expect(streams.map(({ type }) => type).sort()).toEqual(['audio', 'video']);
});

describe('a call that waits', () => {
  test('closes its connection when it is aborted', async () => {
    const before = liveObjects();
    const controller = new AbortController();
    let hasHungUp = false;
    const url = await serve((_, response) => {
      response.on('close', () => (hasHungUp = true)).write('RIFF');
      controller.abort('enough');
    });
    const options = { signal: controller.signal, timeoutMs: 3_600_000 };
    await expect(discover(url, options)).rejects.toBe('enough');
    await until(() => hasHungUp);
    expect(liveObjects()).toEqual(before);
  });

  test('times out', async () => {
    const url = await serve(() => {});
    await expect(discover(url, { timeoutMs: 1000 })).toFailWith('timeout');
  });

  onLinux('leaks no descriptor to child processes, and closes its file on abort', async () => {
    const pipe = tempFile('pipe');
    execFileSync('mkfifo', [pipe]);
    const isOpen = () =>
      readdirSync('/proc/self/fd').some((fd) => {
        try {
          return readlinkSync(`/proc/self/fd/${fd}`) === pipe;
        } catch {
          return false;
        }
      });
    const controller = new AbortController();
    const waiting = discover(pipe, { signal: controller.signal, timeoutMs: 3_600_000 });
    await until(isOpen);
    expect(String(execFileSync('ls', ['-l', '/proc/self/fd/']))).not.toContain(pipe);
    controller.abort('enough');
    await expect(waiting).rejects.toBe('enough');
    await until(() => !isOpen());
  });
});

describe('a playlist', () => {
  const hls = (segment: string, key = '') =>
    `#EXTM3U\n#EXT-X-VERSION:3\n#EXT-X-TARGETDURATION:6\n${key}#EXTINF:6,\n${segment}\n#EXT-X-ENDLIST\n`;
  const master = (variant: string) => `#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1000\n${variant}\n`;
  // Over HTTP, GStreamer takes a very short manifest for plain text.
  const dash = (file: string) =>
    `<?xml version="1.0"?>\n<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" type="static" mediaPresentationDuration="PT6S" minBufferTime="PT1S" profiles="urn:mpeg:dash:profile:isoff-on-demand:2011"><Period><AdaptationSet mimeType="video/mp4"><Representation id="1" bandwidth="1000"><BaseURL>${file}</BaseURL></Representation></AdaptationSet></Period></MPD>${' '.repeat(512)}`;
  const smooth = (url: string) =>
    `<?xml version="1.0"?>\n<SmoothStreamingMedia MajorVersion="2" MinorVersion="0" Duration="60000000"><StreamIndex Type="video" Chunks="1" Url="${url}"><QualityLevel Bitrate="1000" FourCC="H264"/><c d="60000000"/></StreamIndex></SmoothStreamingMedia>`;
  const sdp = () =>
    'v=0\r\no=- 0 0 IN IP4 127.0.0.1\r\ns=Call\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio 5004 RTP/AVP 0\r\n';
  function box(type: string, ...parts: Buffer[]): Buffer {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), ...parts]);
    bytes.writeUInt32BE(bytes.length);
    return bytes;
  }
  function referenceMovie(url: string): Buffer {
    const head = Buffer.from('\0\0\0\0url \0\0\0\0');
    head.writeUInt32BE(url.length + 1, 8);
    const reference = box('rmra', box('rmda', box('rdrf', head, Buffer.from(`${url}\0`))));
    return Buffer.concat([box('ftyp', Buffer.from('qt  \0\0\0\0qt  ')), box('moov', reference)]);
  }
  const fileUrl = (path: string) => pathToFileURL(path).href;

  let segment: string;
  let movie: string;
  beforeAll(() => {
    segment = makeFile('segment.ts', `${PICTURE} -c:v libx264 -pix_fmt yuv420p`);
    movie = makeFile('movie.mp4', `-i ${segment} -c copy ${FRAGMENTED}`);
  });

  test.each(Object.entries({ hls, master, dash, smooth, sdp, referenceMovie }))(
    'in an upload is not followed: %s',
    async (_, playlistOf) => {
      let requests = 0;
      const url = await serve((_, response) => response.end(String(++requests)));
      const content = playlistOf(`${url}/segment.ts`);
      for (const input of [Buffer.from(content), write('holiday.mp4', content)])
        await expect(discover(input)).toFailWith('stream/wrong-type', /refers to other resources/);
      expect(requests).toBe(0);
    },
  );

  test('is followed from a path with a playlist extension, and from a URL', async () => {
    const list = write('list.m3u8', hls(basename(segment)));
    const paths = [
      list,
      write('all.m3u8', master(basename(list))),
      write('list.mpd', dash(basename(movie))),
    ];
    // The URLs come first, to check that their ban on local files does not carry over to later calls.
    for (const input of [...(await Promise.all(paths.map(urlOf))), ...paths])
      expect(await discover(input)).toMatchObject({
        duration: 6_000_000_000n,
        streams: [{ width: 64 }],
      });
  });

  test('from the network opens no local file', async () => {
    const localSegment = write('list.m3u8', hls(fileUrl(segment)));
    const key = `#EXT-X-KEY:METHOD=AES-128,URI="${fileUrl(write('key', 'k'.repeat(16)))}"\n`;
    const localKey = write('list.m3u8', hls(basename(segment), key));
    const urls = await Promise.all(
      [
        localSegment,
        localKey,
        write('all.m3u8', master(fileUrl(localSegment))),
        write('all.m3u8', master(basename(localSegment))),
        write('all.m3u8', master(basename(localKey))),
        write('list.mpd', dash(fileUrl(movie))),
      ].map(urlOf),
    );
    for (const input of [...urls, write('all.m3u8', master(urls[0]))])
      await expect(discover(input)).toFailWith('stream/wrong-type', /refers to a local file/);
  });
});

test.each([
  'http://me:s3cret@HOST/a.wav',
  'http://s3cret@HOST/a.wav',
  `http://${'s3cret'.repeat(50)}@HOST/a.wav`,
  'http://HOST/a.wav?access_token=s3cret',
  'http://HOST/a.wav?X-Amz-Security-Token=s3cret&X-Amz-Signature=s3cret',
  'http://HOST/a.wav?sig=s3cret&key=s3cret',
])('no error shows the secret of %.70s', async (pattern) => {
  const { host } = new URL(await serve((_, response) => response.writeHead(403).end()));
  const url = pattern.replace('HOST', host);
  for (const call of [
    () => discover(url),
    () => open(`souphttpsrc location="${url}" ! fakesink`).run(),
  ]) {
    const shown = await call().then(
      () => '',
      (error) => inspect(error, { depth: 5 }),
    );
    expect(shown).toContain(host);
    expect(shown).not.toContain('s3cret');
  }
});
