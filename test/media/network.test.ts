// Inputs that are URLs and playlists, from servers on loopback.
import { execFileSync, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';

import { toSeconds } from 'gst-node';
import { probe, readAudio, readVideo, snapshots } from 'gst-node/media';

import { bytesOf, collect, ffmpeg, tempFile } from '../support';
import { startCamera } from '../support/camera';
import {
  CHIRP,
  CLAPPER,
  COUNTER,
  countFrom,
  filesOf,
  floats,
  frameNumber,
  framesIn,
  H264,
  lagOfChirp,
  listen,
  made,
  newFolder,
  saved,
  streamsOf,
  transcoded,
} from './support';

const FILM = `${COUNTER} ${CHIRP(4)} ${H264} -qp 1 -g 25 -c:a aac`;

const numbersOf = async (input, options = {}) =>
  (await collect(readVideo(input, { ...options, format: 'I420' }))).map(frameNumber);
const soundOf = async (input, options) => floats(bytesOf(await collect(readAudio(input, options))));

async function urlOf(path, options?) {
  const files = filesOf(dirname(path), options);
  return { url: `${await listen(files)}/${basename(path)}`, sent: files.sent };
}

/** About 9 MB, with its index at the end. */
let large;
beforeAll(() => {
  const noise = '-f lavfi -i color=gray:s=160x120:r=25:d=20,noise=alls=99:allf=t';
  large = made(
    'large.mp4',
    `${noise} -f lavfi -i sine=d=20:r=8000 -map 0 -map 1 -map 1 ${H264} -qp 10 -g 25`,
  );
});

describe.each([true, false])('from a server that takes ranges (%s)', (takesRanges) => {
  test.each([
    ['mp4', FILM],
    ['opus', CHIRP(4)],
    ['webm', CHIRP(4)],
    ['mp3', CHIRP(4)],
  ])('a range of .%s is exact', async (type, args) => {
    const { url } = await urlOf(made(`in.${type}`, args), { takesRanges });
    const sound = await soundOf(url, { start: 2.75, stop: 3.5 });
    expect({ length: sound.length, lag: lagOfChirp(sound, 2.75) }).toEqual({
      length: 36_000,
      lag: 0,
    });
  });

  test('a file is downloaded once for all its tracks', async () => {
    const { url, sent } = await urlOf(large, { takesRanges });
    const output = await transcoded(url, 'out.mp4', { video: 'copy', audio: 'copy' });
    expect(streamsOf(output).map(({ nb_frames }) => nb_frames)).toEqual(
      streamsOf(large).map(({ nb_frames }) => nb_frames),
    );
    expect(sent.bytes).toBe(statSync(large).size);
  });
});

test('a snapshot downloads only what it needs', async () => {
  const { url, sent } = await urlOf(large);
  expect(await snapshots(url, [15])).toEqual(await snapshots(large, [15]));
  expect(sent.bytes).toBeLessThan(statSync(large).size / 3);
});

test('a GIF of no stated size has all its frames', async () => {
  const gif = readFileSync(made('in.gif', COUNTER));
  const url = await listen((_, response) => response.write(gif, () => response.end()));
  expect(await collect(readVideo(url))).toHaveLength(100);
});

test('a dropped connection is resumed if the server takes ranges', async () => {
  const bytes = readFileSync(large);
  const url = await listen(({ headers }, response) => {
    const [from, to] = headers.range!.match(/\d+/g)!.map(Number);
    const part = bytes.subarray(from, to + 1);
    response.writeHead(206, {
      'content-range': `bytes ${from}-${to}/${bytes.length}`,
      'content-length': part.length,
    });
    if (part.length <= 700_000) response.end(part);
    else response.write(part.subarray(0, 700_000), () => response.socket!.end());
  });
  expect(await collect(readVideo(url, { width: 16 }))).toHaveLength(500);
});

test('an incomplete download rejects', async () => {
  const bytes = readFileSync(made('in.ts', FILM));
  const part = bytes.subarray(0, bytes.length >> 1);
  const origin = await listen(({ url }, response) => {
    if (url === '/sized') response.setHeader('content-length', bytes.length);
    response.write(part, () => response.socket!.end());
  });
  for (const path of ['/sized', '/chunked'])
    await expect(transcoded(origin + path, 'out.mkv')).toFailWith('resource/read', /broke off/);
  const mp4 = readFileSync(made('in.mp4', `${FILM} -movflags faststart`)).subarray(0, -3000);
  const whole = await listen((_, response) => response.write(mp4, () => response.end()));
  await expect(transcoded(whole, 'out.mkv')).toFailWith('stream/demux', /truncated/);
});

test('headers and a password go to the origin that they are for, and to no other', async () => {
  const files = filesOf(dirname(large));
  const seen = { home: new Set(), other: new Set() };
  const note = (where, { headers }) =>
    seen[where].add(`${headers['x-key']} ${headers.authorization}`);
  const other = await listen(
    (request, response) => note('other', request) && files(request, response),
  );
  const home = await listen((request, response) => {
    note('home', request);
    response.writeHead(302, { location: `${other}/${basename(large)}` }).end();
  });
  await probe(home.replace('//', '//me:p%40ss@'), { headers: { 'x-key': 'secret' } });
  expect(seen).toEqual({
    home: new Set([`secret Basic ${btoa('me:p@ss')}`]),
    other: new Set(['undefined undefined']),
  });
});

test('no error shows a password, a token or a signature', async () => {
  const sound = readFileSync(made('in.wav', CHIRP(1)));
  const origin = await listen(({ url }, response) => {
    if (url!.startsWith('/in.wav')) response.end(sound);
    else if (url!.startsWith('/list'))
      response.end('#EXTM3U\n#EXTINF:1,\ngone.ts?sig=s3cret\n#EXT-X-ENDLIST\n');
    else response.writeHead(403).end();
  });
  for (const [url, options, code] of [
    [`${origin.replace('//', '//me:s3cret@')}/in.wav`, { track: 4 }, undefined],
    [`${origin.replace('//', '//s3cret@')}/in.wav?t=s3cret`, { start: 9 }, 'core/seek'],
    [`${origin}/gone.wav?X-Amz-Signature=s3cret`, {}, 'resource/not-authorized'],
    [`${origin}/list`, {}, 'resource/not-authorized'],
    ['http://me:s3cret@[/', {}, undefined],
  ] as const) {
    const error = await collect(readAudio(url, options)).catch((error) => error);
    expect([error.code, inspect(error, { depth: 5 })]).toEqual([
      code,
      expect.not.stringContaining('s3cret'),
    ]);
  }
});

test('a self-signed certificate is refused', async () => {
  const [key, cert] = [tempFile('key.pem'), tempFile('cert.pem')];
  const request = `req -x509 -newkey rsa:2048 -nodes -keyout ${key} -out ${cert} -subj /CN=localhost`;
  execFileSync('openssl', request.split(' '), { stdio: 'ignore' });
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) });
  const origin = await listen(filesOf(dirname(large)), server as never);
  await expect(probe(`${origin.replace('http', 'https')}/${basename(large)}`)).toFailWith(
    'resource/open-read',
    /certificate/,
  );
});

test('an abort ends a job whose server has gone silent, and closes the connection', async () => {
  const stop = new AbortController();
  const head = readFileSync(made('in.ts', FILM)).subarray(0, 20_000);
  let closed;
  const url = await listen((_, response) => {
    closed = new Promise((resolve) => response.on('close', resolve));
    response.write(head, () => setTimeout(() => stop.abort('enough'), 100));
  });
  await expect(transcoded(url, 'out.mp4', { signal: stop.signal })).rejects.toBe('enough');
  await closed;
});

test('MPEG-TS that is sent by UDP is received once, for its picture and its sound', async () => {
  const socket = createSocket('udp4');
  await new Promise<void>((resolve) => socket.bind(0, '127.0.0.1', resolve));
  const url = `udp://127.0.0.1:${socket.address().port}`;
  await new Promise<void>((resolve) => socket.close(resolve));
  const sender = spawn(
    'ffmpeg',
    `-v quiet -re ${CLAPPER.replaceAll('d=4', 'd=60')} ${H264} -g 5 -c:a mp2 -f mpegts ${url}?pkt_size=1316`.split(
      ' ',
    ),
    { stdio: 'ignore' },
  );
  try {
    const streams = streamsOf(await transcoded(url, 'out.mp4', { stop: 1 }));
    expect(streams.map(({ codec_type }) => codec_type)).toEqual(['video', 'audio']);
    expect(Number(streams[1].duration)).toBeGreaterThan(0.5);
  } finally {
    sender.kill('SIGKILL');
  }
});

test('an RTSP camera gives its sound', async () => {
  const camera = await startCamera();
  const sound = await soundOf(camera.url, { stop: 1.5 }).finally(() => camera.close());
  expect(sound.length).toBeGreaterThan(8000);
  expect(Math.max(...sound)).toBeCloseTo(0.8, 1);
});

describe('a playlist', () => {
  const HLS = '-hls_time 1 -hls_playlist_type vod';
  function playlist(name, args) {
    const path = join(newFolder(), name);
    ffmpeg(`${FILM} ${args} ${path}`);
    return path;
  }
  function encrypted() {
    const key = saved('key.bin', 'sixteen bytes...');
    const uri = `data:;base64,${readFileSync(key, 'base64')}`;
    return `${HLS} -hls_key_info_file ${saved('key.txt', `${uri}\n${key}\n`)}`;
  }

  test.each([
    ['HLS', 'list.m3u8', () => HLS],
    ['HLS of fragmented MP4', 'list.m3u8', () => `${HLS} -hls_segment_type fmp4`],
    ['HLS in one file', 'list.m3u8', () => `${HLS} -hls_flags single_file`],
    ['encrypted HLS', 'list.m3u8', encrypted],
    ['DASH', 'list.mpd', () => '-seg_duration 1'],
    ['DASH in one file for each track', 'list.mpd', () => '-seg_duration 1 -single_file 1'],
  ])('of %s is read from a path and from a URL, whole and in part', async (_, name, args) => {
    const path = playlist(name, args());
    for (const input of [path, (await urlOf(path)).url]) {
      const frames = await collect(readVideo(input, { format: 'I420' }));
      expect(frames.map(frameNumber)).toEqual(countFrom(0, 100));
      // The sound's delay may come before the first frame.
      const start = toSeconds(frames[0].streamTime)! + 3.2;
      expect(await numbersOf(input, { start })).toEqual(countFrom(80, 20));
      expect(Math.abs(lagOfChirp(await soundOf(input, { start }), 3.2))).toBeLessThanOrEqual(48);
    }
  });

  test('gives its best variant with all its audio tracks, and each segment is downloaded once', async () => {
    const map =
      'v:0,agroup:a,name:small v:1,agroup:a,name:large a:0,agroup:a,language:de,name:de a:1,agroup:a,language:es,default:yes,name:es';
    const folder = newFolder();
    execFileSync('ffmpeg', [
      ...`-v error ${FILM} -map 0 -map 0 -map 1 -map 1 -s:v:0 32x24 -b:v:0 20k -b:v:1 200k ${HLS} -master_pl_name master.m3u8`.split(
        ' ',
      ),
      ...['-var_stream_map', map, join(folder, '%v.m3u8')],
    ]);
    // A newer ffmpeg writes measured bit rates, which barely differ between variants of so plain a picture.
    const master = join(folder, 'master.m3u8');
    writeFileSync(
      master,
      readFileSync(master, 'utf8').replace(/:BANDWIDTH=\d+(?=.*=64x48)/, ':BANDWIDTH=900000'),
    );
    const { url, sent } = await urlOf(master);
    const output = await transcoded(url, 'out.mp4', { video: 'copy', audio: 'copy' });
    expect(streamsOf(output)).toMatchObject([
      { width: 64 },
      { tags: { language: 'spa' } },
      { tags: { language: 'deu' } },
    ]);
    expect(framesIn(output)).toEqual(countFrom(0, 100));
    expect(sent.paths).toEqual([...new Set(sent.paths)]);
  });

  test.each([
    ['MPEG-TS', '', 'ts'],
    ['fragmented MP4', '-hls_segment_type fmp4', 'm4s'],
  ])(
    'of %s goes on without a gap where its timestamps jump, back or forward',
    async (_, args, type) => {
      const path = playlist('list.m3u8', `${HLS} ${args}`.trim());
      const entries = [0, 1, '!', 0, '!', 2, 3].map((entry) =>
        entry === '!' ? '#EXT-X-DISCONTINUITY\n' : `#EXTINF:1,\nlist${entry}.${type}\n`,
      );
      writeFileSync(
        path,
        readFileSync(path, 'utf8').replace(/#EXTINF[^]*(?=#EXT-X-ENDLIST)/, entries.join('')),
      );
      const frames = await collect(readVideo(path, { format: 'I420' }));
      expect(frames.map(frameNumber)).toEqual([
        ...countFrom(0, 50),
        ...countFrom(0, 25),
        ...countFrom(50, 50),
      ]);
      expect(Math.abs(toSeconds(frames[124].streamTime)! - 4.96)).toBeLessThan(0.03);
      expect(await numbersOf(path, { start: frames[110].streamTime })).toEqual(countFrom(85, 15));
      expect(Math.abs((await soundOf(path, {})).length / 48_000 - 5)).toBeLessThan(0.1);
    },
  );

  test('of DASH gives every period, even one of another picture size, and every audio track', async () => {
    const sets = '-map 0 -map 1 -map 1 -seg_duration 1';
    const [first, second] = [playlist('a.mpd', sets), playlist('b.mpd', `${sets} -s 32x24`)];
    const [period] = /<Period[^]*<\/Period>/.exec(readFileSync(second, 'utf8'))!;
    const moved = period.replace(
      /<Period.*?>/,
      `<Period start="PT4S"><BaseURL>${pathToFileURL(second)}</BaseURL>`,
    );
    writeFileSync(
      first,
      readFileSync(first, 'utf8')
        .replace('</Period>', `</Period>${moved}`)
        .replace('PT4.0S', 'PT8S'),
    );
    expect(await numbersOf(first, {})).toEqual([...countFrom(0, 100), ...countFrom(0, 100)]);
    const lengths = streamsOf(await transcoded(first, 'out.mp4')).map(({ duration }) =>
      Math.round(duration),
    );
    expect(lengths).toEqual([8, 8, 8]);
  });

  test.each([
    ['list.m3u8', HLS, 'list2.ts'],
    ['list.mpd', '-seg_duration 1', 'chunk-stream0-00003.m4s'],
  ])(
    'such as %s rejects if a segment is truncated, or is an error page',
    async (name, args, segment) => {
      const path = playlist(name, args);
      const whole = readFileSync(join(dirname(path), segment));
      for (const bytes of [whole.subarray(0, -99), '{"error":"token expired"}']) {
        writeFileSync(join(dirname(path), segment), bytes);
        await expect(numbersOf(path)).toFailWith('stream/demux', /truncated, or is no media/);
      }
    },
  );

  test('is read from a server that wants its cookie, and fails now and then', async () => {
    const files = filesOf(dirname(playlist('list.m3u8', HLS)));
    let requests = 0;
    const origin = await listen((request, response) => {
      if (request.url === '/')
        response.writeHead(302, { location: '/list.m3u8', 'set-cookie': 'pass=1; Path=/' }).end();
      else if (request.headers.cookie !== 'pass=1') response.writeHead(403).end();
      else if (++requests === 2) response.writeHead(503).end();
      else if (requests === 4) response.write('G', () => response.destroy());
      else files(request, response);
    });
    expect(await numbersOf(origin)).toEqual(countFrom(0, 100));
  });

  test.each([
    [[0, 1, 2], 100],
    [[0, 1, 0, 2], 100],
    [[0, 3], 'resource/read'],
  ])('that is live and begins at the segments %j in turn gives %s', async (firsts, outcome) => {
    const files = filesOf(dirname(playlist('list.m3u8', HLS)));
    const left = [...firsts];
    const origin = await listen((request, response) => {
      if (request.url !== '/live') return files(request, response);
      const first = left.shift()!;
      const segments = [first, first + 1].map((at) => `#EXTINF:1,\nlist${at}.ts\n`).join('');
      response.end(
        `#EXTM3U\n#EXT-X-MEDIA-SEQUENCE:${first}\n${segments}${left.length === 0 ? '#EXT-X-ENDLIST\n' : ''}`,
      );
    });
    const numbers = await numbersOf(`${origin}/live`).catch(({ code }) => code);
    expect(numbers).toEqual(typeof outcome === 'number' ? countFrom(0, outcome) : outcome);
  });

  test.each([
    ['list.m3u8', HLS, 'list2.ts'],
    ['list.mpd', '-seg_duration 1', 'chunk-stream1-00003.m4s'],
  ])('such as %s rejects if a segment is missing', async (name, args, segment) => {
    const path = playlist(name, args);
    rmSync(join(dirname(path), segment));
    for (const input of [path, (await urlOf(path)).url])
      await expect(transcoded(input, 'out.mkv')).toFailWith(
        'resource/not-found',
        new RegExp(segment),
      );
  });

  describe('that points to a private file', () => {
    let texts;
    beforeAll(() => {
      const url = pathToFileURL(made('private.ts', FILM));
      texts = [
        `#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\n${url}\n#EXT-X-ENDLIST\n`,
        `<?xml version="1.0"?>\n<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" type="static" mediaPresentationDuration="PT4S" profiles="urn:mpeg:dash:profile:isoff-on-demand:2011"><Period><AdaptationSet mimeType="video/mp4"><Representation id="1" bandwidth="1"><BaseURL>${url}</BaseURL></Representation></AdaptationSet></Period></MPD>`,
        `ffconcat version 1.0\nfile ${basename(url.pathname)}\n`,
      ];
    });

    test('is followed from a path with a playlist extension', async () => {
      expect(await numbersOf(saved('list.m3u8', texts[0]))).toHaveLength(100);
      expect(await numbersOf(saved('list.mpd', texts[1]))).toHaveLength(100);
    });

    test('is not followed when given as bytes, or under another extension', async () => {
      for (const text of texts)
        for (const input of [Buffer.from(text), saved('holiday.mp4', text)])
          await expect(numbersOf(input)).toFailWith('stream/wrong-type', /no media/);
    });

    test('is refused from the network', async () => {
      for (const text of texts.slice(0, 2))
        await expect(numbersOf(await listen((_, response) => response.end(text)))).toFailWith(
          'resource/not-authorized',
          /file: URL/,
        );
    });
  });

  test('that expands to a billion segments is refused', async () => {
    const path = playlist('list.mpd', '-seg_duration 1');
    writeFileSync(path, readFileSync(path, 'utf8').replace(/ r="\d+"/, ' r="1000000000"'));
    await expect(probe(path)).toFailWith('limit', /segments/);
  });
});
