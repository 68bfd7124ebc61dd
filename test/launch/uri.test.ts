import { fileURLToPath } from 'node:url';

import fc from 'fast-check';
import * as uri from 'gst-node/launch';

import { SEED } from './support';

const step = fc
  .string({ unit: 'grapheme', minLength: 1, maxLength: 4 })
  .filter((s) => !/[/\0]|^\.+$/.test(s));
const path = fc
  .array(fc.oneof(step, fc.constantFrom('a', 'b', 'c:d')), { minLength: 1, maxLength: 4 })
  .map((steps) => `/${steps.join('/')}`);

test('a path goes to a URI and back, as Node reads it too', () => {
  const asNodeDoes = (href) => fileURLToPath(href, { windows: false });
  const holds = (path) =>
    [uri.uriToPath, asNodeDoes].every((read) => read(uri.pathToUri(path)) === path);
  fc.assert(fc.property(path, holds), SEED);
});

test.each([
  ['/a b/é#1', 'file:///a%20b/%C3%A9%231'],
  ['C:\\a b\\c', 'file:///C:/a%20b/c'],
  ['\\\\host\\share\\c', 'file://host/share/c'],
])('%s is %s', (path, text) => {
  expect([uri.pathToUri(path), uri.uriToPath(text)]).toEqual([text, path]);
});

test('anything but an absolute path or a file URI is refused', () => {
  expect(() => uri.pathToUri('a/b')).toThrow(/an absolute path/);
  for (const text of ['http://h/a', 'file:///a%2Fb', 'file:///%ff'])
    expect(() => uri.uriToPath(text)).toThrow(RangeError);
  expect(() => uri.uriToPath('nonsense')).toThrow(TypeError);
});

test('relativeUri undoes resolveUri', () => {
  expect(uri.resolveUri('../b/1.ts?x', 'rtsp://h/live/a/list')).toBe('rtsp://h/live/b/1.ts?x');
  expect(uri.relativeUri('rtsp://h/live/b/1.ts?x', 'rtsp://h/live/a/list')).toBe('../b/1.ts?x');
  expect(uri.relativeUri('http://other/a', 'http://h/a')).toBe('http://other/a');
  const holds = (a, b) => {
    const [target, base] = [a, b].map((path) => new URL(uri.pathToUri(path)).href);
    return uri.resolveUri(uri.relativeUri(target, base), base) === target;
  };
  fc.assert(fc.property(path, path, holds), SEED);
});

test.each([
  ['cam:8554', 'cam', 8554],
  ['cam', 'cam', null],
  ['[::1]:5000', '::1', 5000],
  ['::1', '::1', null],
  ['rtsp://me:pw@cam/a', 'cam', 554],
  ['https://h:443/', 'h', 443],
])('%s has a host and port', (address, host, port) => {
  expect(uri.splitHostPort(address)).toEqual({ host, port });
});

test('protocols have ports, and are secure or not', () => {
  const protocols = ['rtsp', 'rtsps', 'rtmp', 'RTMPS', 'http://h', 'https:', 'udp'];
  expect(protocols.map(uri.defaultPort)).toEqual([554, 322, 1935, 443, 80, 443, null]);
  expect(protocols.filter(uri.isSecure)).toEqual(['rtsps', 'RTMPS', 'https:']);
});

test('a query parameter is set without touching the others', () => {
  const set = uri.setQueryParam('rtmp://h/a?sig=a~b/c&n=1&z', 'n', 'x &y');
  expect([set, uri.getQueryParam(set, 'n'), uri.getQueryParam(set, 'm')]).toEqual([
    'rtmp://h/a?sig=a~b/c&n=x%20%26y&z',
    'x &y',
    null,
  ]);
  expect(uri.setQueryParam('rtmp://h/a?n=1', 'n', null)).toBe('rtmp://h/a');
});

test('passwords are masked', () => {
  expect(uri.maskUri('rtsp://me:pw@h/a?access_token=t&x=1')).toBe(
    'rtsp://me:***@h/a?access_token=***&x=***',
  );
});
