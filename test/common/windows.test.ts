// What is done only on Windows, as far as any system can try it.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

import { toGStreamerUri, toNodeUri } from '../../lib/common/share-uri';
import { spawnable } from '../../scripts/npm';

describe('starting npm', () => {
  const execPath = join('nodejs', 'node.exe');
  const on = (platform: string, env = {}) => ({ platform, execPath, env }) as NodeJS.Process;

  test.each(['npm', 'npx'])('on Windows, Node runs the script behind %s', (command) => {
    expect(spawnable(command, ['a b', '&'], on('win32'))).toEqual([
      execPath,
      [join('nodejs', 'node_modules', 'npm', 'bin', `${command}-cli.js`), 'a b', '&'],
    ]);
  });

  test('the npm that started us comes first, and another package manager does not', () => {
    const scriptUnder = (npm_execpath: string) =>
      spawnable('npx', [], on('win32', { npm_execpath }))[1];
    expect(scriptUnder(join('own', 'npm-cli.js'))).toEqual([join('own', 'npx-cli.js')]);
    expect(scriptUnder(join('own', 'yarn.js'))).toEqual(spawnable('npx', [], on('win32'))[1]);
  });

  test('other commands and other systems are left alone', () => {
    expect(spawnable('git', ['status'], on('win32'))).toEqual(['git', ['status']]);
    expect(spawnable('npm', ['ci'], on('darwin'))).toEqual(['npm', ['ci']]);
  });

  test('what it gives starts npm here', () => {
    const [command, args] = spawnable('npm', ['--version']);
    expect(String(execFileSync(command, args))).toMatch(/^\d+\.\d+\.\d+/);
  });
});

describe('the URI of a file on a share', () => {
  const [nodes, gstreamers] = ['file://host/share/a%20b.mp4', 'file:////host/share/a%20b.mp4'];

  test('goes both ways on Windows, and is left alone elsewhere', () => {
    expect(toGStreamerUri(nodes, 'win32')).toBe(gstreamers);
    expect(toNodeUri(gstreamers, 'win32')).toBe(nodes);
    expect(toNodeUri('file://///host/share/a%20b.mp4', 'win32')).toBe(nodes);
    expect(toGStreamerUri(nodes, 'linux')).toBe(nodes);
    expect(toNodeUri(gstreamers, 'linux')).toBe(gstreamers);
  });

  test.each(['file:///C:/a.mp4', 'file://C:/a.mp4', 'file://localhost/C:/a.mp4', 'http://host/a'])(
    '%s is none',
    (uri) => {
      expect([toGStreamerUri(uri, 'win32'), toNodeUri(uri, 'win32')]).toEqual([uri, uri]);
    },
  );
});
