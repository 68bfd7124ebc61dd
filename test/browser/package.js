// Chromium plays packageStream's output for an HDR video, with hls.js and with dash.js.
const assert = require('node:assert');
const { once } = require('node:events');
const { mkdtempSync, rmSync } = require('node:fs');
const { readFile } = require('node:fs/promises');
const { createServer } = require('node:http');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { packageStream } = require('gst-node/media');
const { BARS, writeBars } = require('../media/bars');
const { launchChromium, runIsolated } = require('./chromium');

const MODULES = join(__dirname, '../../node_modules');
/** Each `start` runs in the page. It begins with the smallest rendition, and defines `choose(height)`. */
const PLAYERS = {
  'hls.js': {
    script: join(MODULES, 'hls.js/dist/hls.min.js'),
    start(video) {
      const { Hls, problems } = globalThis;
      const hls = new Hls({ startLevel: 0, maxBufferLength: 4 });
      hls.on(Hls.Events.ERROR, (_, { fatal, details }) => fatal && problems.push(details));
      hls.on(Hls.Events.MANIFEST_PARSED, () => (hls.loadLevel = 0));
      globalThis.choose = (wanted) =>
        (hls.currentLevel = hls.levels.findIndex(({ height }) => height === wanted));
      hls.loadSource('master.m3u8');
      hls.attachMedia(video);
    },
  },
  'dash.js': {
    script: join(MODULES, 'dashjs/dist/modern/umd/dash.all.min.js'),
    start(video) {
      const player = globalThis.dashjs.MediaPlayer().create();
      player.updateSettings({
        streaming: { abr: { autoSwitchBitrate: { video: false }, initialBitrate: { video: 1 } } },
      });
      player.on('error', ({ error }) => globalThis.problems.push(error.message));
      globalThis.choose = (wanted) => {
        const { id } = player
          .getRepresentationsByType('video')
          .find(({ height }) => height === wanted);
        player.setRepresentationForTypeById('video', id, true);
      };
      player.initialize(video, 'manifest.mpd', true);
    },
  },
};

/** Runs in the page. Reads the colour of each bar, and whether the dark mark that appears at 25 s is there. */
function readPicture(video, count) {
  const canvas = new globalThis.OffscreenCanvas(640, 360);
  const context = canvas.getContext('2d');
  context.drawImage(video, 0, 0, 640, 360);
  const at = (x, y) => [...context.getImageData(x, y, 1, 1).data.slice(0, 3)];
  return {
    bars: Array.from({ length: count }, (_, bar) => at(((bar + 0.5) * 640) / count, 180)),
    isMarked: at(320, 10)[0] < 60,
  };
}

async function play(browser, origin, { script, start }) {
  const page = await browser.newPage();
  page.on('pageerror', (error) => assert.fail(error));
  await page.goto(origin);
  await page.addScriptTag({ path: script });
  await page.evaluate('problems = []; video = document.querySelector("video")');
  const video = page.locator('video');
  const expectPicture = async (when, isMarked) => {
    await page.waitForFunction(
      `problems.length > 0 || (!video.seeking && video.readyState > 2 && ${when})`,
    );
    assert.deepEqual(await page.evaluate('problems'), []);
    const picture = await video.evaluate(readPicture, BARS.length);
    const errors = picture.bars.flat().map((level, at) => Math.abs(level - BARS.flat()[at]));
    // Chromium's own conversion of BT.709 is off by up to seven levels of blue.
    assert.ok(
      Math.max(...errors) <= 8,
      `When ${when}, the bars are ${JSON.stringify(picture.bars)}`,
    );
    if (isMarked !== undefined) assert.equal(picture.isMarked, isMarked, when);
  };
  await video.evaluate(start);
  await expectPicture('video.videoHeight === 90 && video.currentTime > 0.3', false);
  await page.evaluate('choose(360)');
  await expectPicture('video.videoHeight === 360');
  await page.evaluate('video.currentTime = 27.5');
  await expectPicture('video.currentTime > 27.7', true);
  await page.waitForFunction('video.ended');
  const { duration, soundBytes } = await page.evaluate(
    '({ duration: video.duration, soundBytes: video.webkitAudioDecodedByteCount })',
  );
  assert.ok(Math.abs(duration - 30) < 0.1, `It lasts ${duration} s`);
  assert.ok(soundBytes > 10_000, `Only ${soundBytes} bytes of sound were decoded`);
  await page.close();
}

async function main() {
  const folder = mkdtempSync(join(tmpdir(), 'gst-node-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const mark =
    'geq=lum=if(lt(Y\\,30)*gte(T\\,25)\\,64\\,p(X\\,Y)):cb=if(lt(Y\\,15)\\,512\\,p(X\\,Y)):cr=if(lt(Y\\,15)\\,512\\,p(X\\,Y))';
  const more = `-f lavfi -i sine -t 30 -vf fps=1/5,${mark} -c:v ffv1 -c:a flac`;
  const input = writeBars(join(folder, 'in.mkv'), 'HLG', { bar: 64, height: 360, more });
  const renditions = [{ height: 360 }, { height: 180 }, { height: 90 }];
  await packageStream(input, folder, {
    renditions,
    segmentDuration: 2,
    video: { framerate: 25, crf: 10, preset: 'veryfast' },
  });

  const server = createServer(({ url }, response) => {
    if (url === '/')
      return void response.setHeader('content-type', 'text/html').end('<video autoplay></video>');
    readFile(join(folder, url)).then(
      (bytes) => response.end(bytes),
      () => response.writeHead(404).end(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const browser = await launchChromium([
    '--autoplay-policy=no-user-gesture-required',
    '--disable-audio-output',
  ]);
  for (const [name, player] of Object.entries(PLAYERS)) {
    await play(browser, `http://127.0.0.1:${server.address().port}/`, player);
    console.log(
      `${name} played the package in its colours, changed its rendition, and sought in it`,
    );
  }
  await browser.close();
  server.close();
}

runIsolated('the test of a package', main);
