import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { addonFolder } from '../../lib/core/runtime/addon';
import { libavformatVersion, loadContainers } from '../../lib/core/runtime/containers';
import { installAdvice } from '../../lib/core/runtime/systems';
import { makeClip, reportOf, runScriptWith, tempFile } from '../support';

test('the plugin loads when several calls or workers ask for it at once', async () => {
  await Promise.all([loadContainers(), loadContainers()]);
  const version = await libavformatVersion();
  expect(version).toMatch(/^(5[89]|6\d)(\.\d+\.\d+)?$/);
  expect(await reportOf('containers', 'workers')).toEqual(Array(4).fill(version));
});

test('neither an import nor a pipeline loads libavformat', async () => {
  expect(await reportOf('containers', 'pipeline')).toBe(false);
});

(process.platform === 'linux' ? describe : describe.skip)('plugin builds on Linux', () => {
  let major: string;
  let working: Buffer;
  beforeAll(async () => {
    major = (await libavformatVersion()).split('.')[0];
    working = readFileSync(join(addonFolder(), `containers-${major}.so`));
  });

  /** The working build, changed to need a version of libavformat that no system has. */
  const needing = (other: number) =>
    Buffer.from(
      working.toString('latin1').replaceAll(`libavformat.so.${major}`, `libavformat.so.${other}`),
      'latin1',
    );

  function refusing(reason: string) {
    const path = tempFile('refusing.so');
    const input = `const char* gst_node_containers_register(void) { return "${reason}"; }`;
    execFileSync('cc', ['-shared', '-fPIC', '-xc', '-o', path, '-'], { input });
    return readFileSync(path);
  }

  /** Gives a function that runs a script on a copy of the addon which has only these builds. */
  function withBuilds(builds: Record<string, Buffer | string>) {
    const folder = tempFile('addon');
    const addon = readdirSync(addonFolder()).find((name) => name.endsWith('.node'))!;
    mkdirSync(folder);
    copyFileSync(join(addonFolder(), addon), join(folder, addon));
    for (const [number, bytes] of Object.entries(builds))
      writeFileSync(join(folder, `containers-${number}.so`), bytes);
    return async (script: string, ...args: string[]) => {
      const result = await runScriptWith({ GST_NODE_ADDON: join(folder, addon) }, script, ...args);
      expect(result.stderr).toBe('');
      return result;
    };
  }

  const CLI = '../../dist/cli/main';
  const doctorWith = async (builds: Record<string, Buffer | string>) =>
    JSON.parse((await withBuilds(builds)(CLI, 'doctor', '--json')).stdout);

  test('builds that cannot be used are skipped silently', async () => {
    const builds = { 99: needing(99), 98: 'junk', 97: refusing('no'), [major]: working };
    expect(await doctorWith(builds)).toMatchObject({
      libavformat: await libavformatVersion(),
      problem: null,
    });
  });

  test('with no libavformat, doctor says what to install, and pipelines work', async () => {
    const run = withBuilds({ 98: needing(98), 99: needing(99) });
    const json = await run(CLI, 'doctor', '--json');
    const found = JSON.parse(json.stdout);
    expect(found).toMatchObject({ libavformat: null, plugins: { base: true } });
    expect(found.problem.split('\n').slice(0, -1).join('\n')).toBe(
      `gst-node/media needs FFmpeg's libavformat, version 98 or 99, and none could be loaded.\n${installAdvice('ffmpeg')}`,
    );
    const text = await run(CLI, 'doctor');
    expect(text.stdout).toMatch(/libavformat +missing\n/);
    expect(text.stdout).toContain(found.problem);
    expect([json.status, text.status]).toEqual([1, 1]);
    expect((await run('containers', 'pipeline')).status).toBe(0);
  });

  test('with no libavformat, a job says what to install', async () => {
    const run = withBuilds({ 99: needing(99) });
    const { stdout } = await run('containers', 'job', makeClip(), tempFile('out.webm'));
    expect(JSON.parse(stdout)).toEqual({
      code: 'gstreamer-missing',
      message: expect.stringContaining(installAdvice('ffmpeg')),
    });
  });

  test('doctor names any other reason why the plugin cannot load', async () => {
    expect((await doctorWith({})).problem).toMatch(/built without its headers[^]*build:addon$/);
    expect((await doctorWith({ 99: 'junk' })).problem).toMatch(/\n.*containers-99\.so: /);
    // Versions are sorted as numbers, so 100 is the newest.
    const refused = await doctorWith({ 99: refusing('older'), 100: refusing('newer') });
    expect(refused.problem).toBe('gst-node/media cannot use this FFmpeg: newer');
  });
});
