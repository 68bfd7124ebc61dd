// Chromium, with a fake camera, calls examples/webrtc.js. Both run in a loopback-only network namespace.
//   npm run test:browser [-- screenshot.png]
const assert = require('node:assert');
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const { mkdtempSync, readdirSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { launchChromium, runIsolated } = require('./chromium');

const FLAGS = [
  '--use-fake-device-for-media-stream',
  '--use-fake-ui-for-media-stream',
  '--allow-loopback-in-peer-connection',
  '--disable-features=WebRtcHideLocalIpsWithMdns',
];
/** The seven bars of videotestsrc. */
const BARS = ['111', '110', '011', '010', '101', '100', '001'];

const bits = (pixel) => Array.from(pixel, (value) => (value > 127 ? 1 : 0)).join('');

/** Runs in the page. */
function readBars(video) {
  const canvas = new globalThis.OffscreenCanvas(video.videoWidth, video.videoHeight);
  const context = canvas.getContext('2d');
  context.drawImage(video, 0, 0);
  const xs = [0, 1, 2, 3, 4, 5, 6].map((bar) => ((bar + 0.5) * canvas.width) / 7);
  return xs.map((x) => [...context.getImageData(x, 50, 1, 1).data.slice(0, 3)]);
}

async function main(screenshot) {
  const folder = mkdtempSync(join(tmpdir(), 'gst-node-'));
  const env = { ...process.env, G_DEBUG: 'fatal-warnings' };
  const example = join(__dirname, '../../examples/webrtc.js');
  const server = spawn(process.execPath, [example, folder, '0'], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  process.on('exit', () => (server.kill(), rmSync(folder, { recursive: true })));
  const [url] = await once(server.stdout, 'data');

  const browser = await launchChromium(FLAGS);
  const page = await browser.newPage({ viewport: { width: 700, height: 450 } });
  page.on('pageerror', (error) => assert.fail(error));
  await page.goto(String(url).trim());
  await page.waitForFunction(
    'document.querySelector("video").getVideoPlaybackQuality().totalVideoFrames > 90',
  );
  assert.deepEqual((await page.locator('video').evaluate(readBars)).map(bits), BARS);
  if (screenshot) await page.screenshot({ path: screenshot });
  await page.click('button');
  await page.getByText('recorded').waitFor();
  await browser.close();

  const recordings = readdirSync(folder);
  assert.equal(recordings.length, 1);
  const toPixels = '-vsync passthrough -s 1x1 -pix_fmt rgb24 -f rawvideo -'.split(' ');
  const pixels = execFileSync('ffmpeg', [
    '-v',
    'error',
    '-xerror',
    '-i',
    join(folder, recordings[0]),
    ...toPixels,
  ]);
  assert.ok(pixels.length / 3 >= 10, `Only ${pixels.length / 3} frames were recorded`);
  // The fake camera shows a green picture.
  const [red, green, blue] = pixels.subarray(-3);
  assert.ok(green > 100 && red < 50 && blue < 50, `The recording is ${[red, green, blue]}`);
  server.kill('SIGINT');
  assert.deepEqual(await once(server, 'exit'), [0, null]);
  console.log(
    `The page showed the bars, and ${pixels.length / 3} frames of its camera were recorded`,
  );
}

runIsolated('the test of a call', main);
