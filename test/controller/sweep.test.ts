import { ffmpeg, runScriptWith, tempFile } from '../support';

test('where set() changes what a filter or source gives, so does a curve, or it is refused', async () => {
  const picture = tempFile('logo.png');
  ffmpeg(`-f lavfi -i testsrc=s=24x16 -frames 1 ${picture}`);
  // Warnings are not fatal here, since aatv logs one of its caps in gst-launch-1.0 too.
  const { status, stdout, stderr } = await runScriptWith(
    { G_DEBUG: '' },
    'automation-sweep',
    picture,
  );
  const lines = stdout.trim().split('\n');
  const withOutcome = (outcome) =>
    lines.filter((line) => line.endsWith(`: ${outcome}`)).map((line) => line.split(': ')[0]);
  expect([status, lines.at(-1)]).toEqual([0, expect.stringMatching(/: \w/)]);
  expect(stderr.split('\n').filter((line) => line && !/not a real subset/.test(line))).toEqual([]);
  expect(['ignored', 'fails', 'does not run'].flatMap(withOutcome)).toEqual([]);
  expect(withOutcome('followed').length).toBeGreaterThan(150);
  expect(withOutcome('refused').filter((name) => !/^(pitch|videomixer)\./.test(name))).toEqual([]);
}, 200_000);
