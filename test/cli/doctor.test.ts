import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import systems from '../../lib/core/runtime/systems.json';
import { whatToInstall } from '../../lib/pipeline/registry/advice';
import { runScriptWith, tempFile } from '../support';

test('a plugin that is installed but does not load is called that, also once it is in the cache', async () => {
  const folder = tempFile('plugins');
  const plugin = join(folder, `libgstlibav.${process.platform === 'win32' ? 'dll' : 'so'}`);
  mkdirSync(folder);
  writeFileSync(plugin, 'half installed');
  const env = {
    GST_PLUGIN_SYSTEM_PATH_1_0: folder,
    GST_REGISTRY_1_0: tempFile('registry'),
    // GStreamer's scanner warns of the plugin.
    G_DEBUG: '',
  };
  const cli = (...args) => runScriptWith(env, '../../dist/cli/main', ...args);
  expect(JSON.parse((await cli('doctor', '--json')).stdout)).toMatchObject({
    runtime: 'system',
    blacklisted: [plugin],
  });
  const { stdout } = await cli('doctor');
  expect(stdout).toMatch(
    /ugly plugins +missing.*\n +libav plugins +broken.*libgstlibav.* did not load/,
  );
  expect(stdout).toContain(`delete its cache (${env.GST_REGISTRY_1_0})`);
  for (const element of ['avdec_h264', 'nobodyknowsthiselement'])
    expect((await cli('run', element)).stderr).toMatch(/installed but did not load \(libgstlibav/);
});

test.each([
  [
    'debian',
    'gstreamer1.0-plugins-bad',
    /^On Debian and Ubuntu, install gstreamer1.0-plugins-bad$/,
  ],
  ['win32', 'gstreamer1.0-plugins-bad', /^It is part of gst-plugins-bad\. On Windows: run the/],
  ['darwin', 'gstreamer1.0-x', /^It is part of gst-plugins-base\. On macOS: brew install/],
  ['fedora', 'gstreamer1.0-libav', /^It is part of gst-libav\. On Fedora.*dnf install/],
  ['win32', 'gstreamer1.0-rtsp', /^It is part of gst-rtsp-server$/],
])('on %s, the advice for %s is in the words of that system', (id, debian, advice) => {
  const system = systems.find(({ ids }) => ids.includes(id));
  expect(whatToInstall(debian, system)).toMatch(advice);
});
