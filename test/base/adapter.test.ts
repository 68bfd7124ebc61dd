import { Readable } from 'node:stream';

import fc from 'fast-check';
import { Adapter, ByteWriter, reframe } from 'gst-node/base';

import { collect, open, reportOf, runAndCollect } from '../support';
import { hex, holds, someBytes } from './support';

test('agrees with a plain concatenation under random operations', () => {
  const step = fc.tuple(
    fc.constantFrom(
      'push',
      'push',
      'push',
      'peek',
      'copy',
      'take',
      'takeSample',
      'takeList',
      'flush',
      'scan',
      'clear',
    ),
    someBytes(0, 30),
    fc.nat(),
  );
  holds(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    using adapter = new Adapter();
    let plain = Buffer.alloc(0);
    const returned = [];
    for (const [operation, bytes, number] of steps) {
      const size = number % (plain.length + 1);
      const head = plain.subarray(0, size);
      if (operation === 'push') {
        plain = Buffer.concat([plain, bytes]);
        const scratch = Buffer.from(bytes);
        adapter.push(scratch);
        scratch.fill(0);
      }
      if (operation === 'peek' || operation === 'take')
        returned.push([adapter[operation](size), head]);
      if (operation === 'copy')
        returned.push([adapter.copy(size, plain.length - size), plain.subarray(size)]);
      if (operation === 'takeSample' && size > 0)
        returned.push([adapter.takeSample(size).data, head]);
      if (operation === 'takeList')
        returned.push([Buffer.concat(adapter.takeList(size).map(({ data }) => data)), head]);
      if (operation === 'flush') adapter.flush(size);
      if (operation === 'scan') {
        const at = [...plain.keys()].find(
          (i) => i >= size && i + 4 <= plain.length && plain[i + 3] % 8 === 1,
        );
        expect(adapter.maskedScanUint32Peek(7, 1, size)).toEqual(
          at === undefined ? null : { offset: at, value: plain.readUInt32BE(at) },
        );
      }
      if (operation === 'clear') adapter.clear();
      if (/take|flush|clear/.test(operation))
        plain = plain.subarray(operation === 'clear' ? Infinity : size);
      expect(adapter.available).toBe(plain.length);
      expect(adapter.availableFast).toBeLessThanOrEqual(plain.length);
    }
    for (const [ours, expected] of returned) expect(ours).toEqualBytes(expected);
  });
});

test('keeps times, offsets and discontinuities', () => {
  const adapter = new Adapter()
    .push(Buffer.alloc(10), { pts: 1, dts: 5n, offset: 100, flags: ['discont'] })
    .push(Buffer.alloc(10), { pts: 2 })
    .push(Buffer.alloc(10));
  expect(adapter.prevPts(15)).toEqual({ pts: 2_000_000_000n, distance: 5 });
  expect(adapter.peekList(25).map(({ pts, data }) => [pts, data.length])).toEqual([
    [1_000_000_000n, 10],
    [2_000_000_000n, 10],
    [null, 5],
  ]);
  expect([adapter.takeSample(14).pts, adapter.takeSample(10).pts]).toEqual([1_000_000_000n, null]);
  expect([adapter.prevPts(), adapter.prevDts(), adapter.prevOffset(), adapter.atDiscont()]).toEqual(
    [
      { pts: 2_000_000_000n, distance: 14 },
      { dts: 5n, distance: 24 },
      { offset: 100n, distance: 24 },
      { pts: 1_000_000_000n, dts: 5n, offset: 100n, distance: 24 },
    ],
  );
});

test('accepts samples, and returns copies even of large ones', async () => {
  const [frame] = await runAndCollect(open('videotestsrc num-buffers=1 ! appsink name=out'));
  const adapter = new Adapter().push(frame);
  const first = adapter.peekSample(frame.data.length);
  expect([first.pts, first.video.width]).toEqual([0n, 320]);
  expect(first.data).toEqualBytes(frame.data);
  first.data.fill(1);
  expect(adapter.take(adapter.available)).toEqualBytes(frame.data);
});

test('refuses to read more bytes than it holds, and refuses every call once closed', async () => {
  const adapter = new Adapter().push(hex('0102'));
  for (const method of ['peek', 'take', 'flush', 'takeList', 'takeSample', 'prevPts'])
    await expect(() => adapter[method](2 ** 50)).toFailWith('not-enough-data', /only 2 bytes/);
  expect(() => adapter.maskedScanUint32(0xff, 0x100)).toThrow(/pattern/);
  adapter[Symbol.dispose]();
  await expect(() => adapter.take(1)).toFailWith('closed');
});

test('5,000 synchronous rounds of 1 MB stay under 300 MB', async () => {
  expect(await reportOf('adapter-memory')).toBeLessThan(300);
});

describe('reframe', () => {
  const through = (chunks, options) => collect(Readable.from(chunks).pipe(reframe(options)));

  test('gives the same frames however the stream is cut', async () => {
    for (const [frames, size] of fc.sample(
      fc.tuple(fc.array(someBytes()), fc.integer({ min: 1, max: 50 })),
      { seed: 5, numRuns: 40 },
    )) {
      const whole = frames
        .reduce((w, frame) => w.putUint24BE(frame.length).putData(frame), new ByteWriter())
        .toBuffer();
      const chunks = await through([whole], { size, partial: true });
      expect(chunks.slice(0, -1).filter(({ length }) => length !== size)).toEqual([]);
      expect(await through(chunks, { prefix: 'uint24be' })).toEqual(frames);
    }
  });

  test('fails when the input ends within a frame, or a length prefix is too large', async () => {
    await expect(through([hex('010203')], { size: 2 })).toFailWith('not-enough-data');
    await expect(through([hex('ff'.repeat(8))], { prefix: 'uint64le' })).toFailWith('limit');
  });
});
