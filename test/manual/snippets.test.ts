// Runs the tutorial, the snippets of the manual and the examples of the doc comments, on the built
// package. manual.test.ts compiles them.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { ffmpeg, isInstalled, reference, ROOT, tempFile } from '../support';
import scenes from './scenes';
import { canRun, EXAMPLES, MANUAL, toProgram, type Snippet } from './snippets';
import { runTutorial } from './tutorial';

const TIMEOUT_MS = 60_000;
const inputs = tempFile('inputs');

/** An empty project that has this checkout installed. */
function makeProject() {
  const folder = tempFile('project');
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(ROOT, join(folder, 'node_modules', 'gst-node'), 'junction');
  return folder;
}

// The files that snippets may name.
beforeAll(() => {
  mkdirSync(inputs);
  const picture = '-f lavfi -i testsrc=s=64x36:r=5,format=yuv420p';
  const sound = '-f lavfi -i sine=r=16000';
  for (const [name, args] of Object.entries({
    'in.mp4': `${picture} ${sound} -t 3`,
    'in.mov': `${picture} -t 30`,
    'phone.mov': `${picture} ${sound} -t 6`,
    'in.webm': `${picture} ${sound} -t 3 -c:v libvpx -c:a libopus`,
    'dubbed.mkv': `${picture} ${sound} -t 3 -map 0 -map 1 -map 1 -c:a flac
      -metadata:s:a:0 language=eng -metadata:s:a:1 language=ger`,
    'in.wav': `${sound} -t 3`,
    'talk.mp3': `${sound} -t 3 -metadata title=Talk`,
  }))
    ffmpeg(`${args} ${join(inputs, name)}`);
  const song = reference('audiotestsrc num-buffers=30 samplesperbuffer=4410 ! vorbisenc ! oggmux');
  cpSync(song, join(inputs, 'my song.ogg'));
  writeFileSync(join(inputs, 'record.sh'), 'gst-launch-1.0 -e audiotestsrc ! fakesink\n');
}, TIMEOUT_MS);

function run(snippet: Snippet) {
  const cwd = makeProject();
  cpSync(inputs, cwd, { recursive: true });
  writeFileSync(join(cwd, 'snippet.cjs'), toProgram(snippet));
  const argv = [join(__dirname, 'run-snippet.js'), snippet.section ?? ''];
  const options = { cwd, timeout: TIMEOUT_MS, killSignal: 'SIGKILL' } as const;
  return new Promise((resolve) => {
    execFile(process.execPath, argv, options, (error, _, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stderr }),
    );
  });
}

test('the steps of the tutorial print what it says', async () => {
  expect(await runTutorial(makeProject())).toHaveLength(9);
}, 180_000);

// Some builds of GStreamer have no WebRTC.
const hasElements = ({ code }: Snippet) => !code.includes('webrtcbin') || isInstalled('webrtcbin');

test.each([...MANUAL, ...EXAMPLES].filter(canRun).filter(hasElements))(
  '$place runs',
  async (snippet) => expect(await run(snippet)).toEqual({ status: 0, stderr: '' }),
  2 * TIMEOUT_MS,
);

test.each([
  ['1 + 1; // => 3', /2 !== 3/],
  ["make('volume'); // throws link", /Missing expected rejection/],
  ['for (const n of []) n; // => 1', /never reached/],
])('a false claim fails: %s', async (code, stderr) => {
  expect(await run({ place: '', section: 'none', code })).toEqual({
    status: 1,
    stderr: expect.stringMatching(stderr),
  });
});

test('each scene has a snippet', () => {
  const sections = MANUAL.filter(canRun).map(({ section }) => section);
  expect(Object.keys(scenes).filter((section) => !sections.includes(section))).toEqual([]);
});
