import fc from 'fast-check';
import { GstError, toSeconds } from 'gst-node';

import { checkBytes } from '../../lib/common/bytes';
import { maskPasswords } from '../../lib/common/mask';
import { nearest } from '../../lib/common/suggest';
import { checkTime } from '../../lib/common/time';

describe('time', () => {
  test('numbers are seconds and bigints are nanoseconds', () => {
    expect(checkTime('t', 1.5)).toBe(1_500_000_000n);
    expect(checkTime('t', 15n)).toBe(15n);
    expect(checkTime('t', 1e9 + 0.25)).toBe(1_000_000_000_250_000_000n);
    expect([toSeconds(2_500_000_000n), toSeconds(null)]).toEqual([2.5, null]);
  });

  test('times of up to a week convert to seconds and back without loss', () => {
    const times = fc.bigInt(0n, 7n * 86_400n * 10n ** 9n);
    fc.assert(
      fc.property(times, (time) => checkTime('t', toSeconds(time)) === time),
      { seed: 1 },
    );
  });

  test.each([-1, NaN, Infinity, 2n ** 63n, 1e300])('%s is out of range', (time) => {
    expect(() => checkTime('start', time)).toThrow(RangeError);
  });

  test('the error names the parameter, what was expected and what was given', () => {
    expect(() => checkTime('start', '3')).toThrow(
      new TypeError('Expected seconds as a number or nanoseconds as a bigint for start, got "3"'),
    );
  });
});

describe('passwords', () => {
  test.each([
    ['rtsp://bob:s3cret@host/a', 'rtsp://bob:***@host/a'],
    ['rtsp://bob:p@ss@host:554/a@b', 'rtsp://bob:***@host:554/a@b'],
    ['http://host:8080/a@b', 'http://host:8080/a@b'],
    ['srt://host?passphrase=abc&mode=x', 'srt://host?passphrase=***&mode=***'],
    ['rtsp://bob:a/b@host/c', 'rtsp://bob:***@host/c'],
    ['https://s3cret@host/a', 'https://***@host/a'],
    ['https://secret:@host/a', 'https://***:***@host/a'],
    ['https://ghp_s3cret:x-oauth-basic@host/a', 'https://***:***@host/a'],
    ['http://[::1]:80/a@b', 'http://[::1]:80/a@b'],
    ['udp://@:5000', 'udp://@:5000'],
    [
      '(https://h/a?X-Amz-Signature=a/b==&key=c), d',
      '(https://h/a?X-Amz-Signature=***&key=***), d',
    ],
    ['at https://h/a?token=s3cret: gone', 'at https://h/a?token=***: gone'],
    ['https://h/a?s3cret', 'https://h/a?***'],
    ['https://h/a#access_token=s3cret', 'https://h/a#access_token=***'],
    ['https://h/my file?sig=s3cret', 'https://h/my file?sig=***'],
    ['"https://h/a\\?sig\\=s3cret"', '"https://h/a\\?sig\\=***"'],
    ['Did you mean volume? a=1 && b=2', 'Did you mean volume? a=1 && b=2'],
    ['rtspsrc user-pw="a b" ! x', 'rtspsrc user-pw=*** ! x'],
  ])('%s is shown as %s', (text, masked) => {
    expect(maskPasswords(text)).toBe(masked);
  });

  test('are masked in every part of an error', () => {
    const error = new GstError('link', 'at ftp://a:b@c', { debug: 'ftp://a:b@c' });
    expect([error.message, error.debug]).toEqual(['at ftp://a:***@c', 'ftp://a:***@c']);
  });
});

test.each([
  ['volmue', 'volume'],
  ['numBuffers', 'num-buffers'],
  ['frequency', 'freq'],
  ['colour', undefined],
])('the nearest name to %s is %s', (typed, expected) => {
  expect(nearest(typed, ['freq', 'mute', 'num-buffers', 'volume'])).toBe(expected);
});

describe('bytes', () => {
  test('any view is read at its own offset', () => {
    const { buffer } = Uint8Array.of(1, 2, 3, 4, 5, 6);
    expect([...checkBytes('data', new DataView(buffer, 1, 2))]).toEqual([2, 3]);
    expect([...checkBytes('data', new Uint16Array(buffer, 4))]).toEqual([5, 6]);
  });

  test('a detached buffer is refused', () => {
    const bytes = new Uint8Array(4);
    structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
    expect(() => checkBytes('data', bytes)).toThrow(/detached/);
  });
});
