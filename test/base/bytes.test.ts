import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';

import fc from 'fast-check';
import { BitReader, BitWriter, ByteReader, ByteWriter, layout } from 'gst-node/base';

import { FILE, source } from '../../scripts/generate-scalars';
import { hex, holds, someBytes } from './support';

/** Each kind, with how Node's Buffer reads it. */
const KINDS = [
  ...[8, 16, 24, 32, 64].flatMap(
    (bits) =>
      [
        ['Uint', bits],
        ['Int', bits],
      ] as const,
  ),
  ['Float', 32] as const,
  ['Float', 64] as const,
].flatMap(([kind, bits]) =>
  (bits === 8 ? [''] : ['LE', 'BE']).map((order) => {
    const size = bits / 8;
    const method =
      kind === 'Float' ? (bits === 32 ? 'Float' : 'Double') : bits === 64 ? `Big${kind}64` : kind;
    const read = (bytes, at) => bytes[`read${method}${order || 'LE'}`](at, size);
    return { name: kind + bits + order, type: (kind + bits + order).toLowerCase(), size, read };
  }),
);

test('the generated methods are up to date', () => {
  expect(readFileSync(FILE, 'utf8')).toBe(source);
});

describe('numbers', () => {
  test.each(KINDS)(
    '$name agrees with Buffer at any offset, and is written back',
    ({ name, type, size, read }) => {
      holds(
        fc.tuple(someBytes(40), fc.nat(7), fc.nat(7)),
        ([whole, start, pos]) => {
          const bytes = whole.subarray(start);
          const expected = [0, 1, 2].map((at) => read(bytes, pos + at * size));
          const reader = new ByteReader(
            new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
          ).skip(pos);
          expect([reader[`peek${name}`](), reader[`get${name}`](), reader.pos]).toEqual([
            expected[0],
            expected[0],
            pos + size,
          ]);
          reader.pos = pos;
          const array = reader.getArray(type, 3);
          expect([...array]).toEqual(expected);
          if (expected.some(Number.isNaN)) return;
          const written = [
            expected.reduce((writer, value) => writer[`put${name}`](value), new ByteWriter()),
            new ByteWriter().putArray(type, array),
            new ByteWriter().putArray(type, expected),
          ];
          for (const writer of written)
            expect(writer.toBuffer()).toEqual(bytes.subarray(pos, reader.pos));
        },
        50,
      );
    },
  );

  test('records read the same as their fields one by one, and write back to the same bytes', () => {
    const kinds = fc.array(fc.constantFrom(...KINDS), { minLength: 1, maxLength: 12 });
    holds(
      fc.tuple(kinds, fc.nat(900)),
      ([fields, count]) => {
        const record = layout(
          Object.fromEntries(fields.map(({ type }, at) => [`"f${at}\\`, type])),
        );
        // No byte is all ones, so no float is a NaN.
        const bytes = Buffer.from(
          Array.from({ length: record.size * count }, (_, at) => ((at * 37) % 127) | (at & 128)),
        );
        const scalars = new ByteReader(bytes);
        const expected = Array.from({ length: count }, () =>
          fields.map(({ name }) => scalars[`get${name}`]()),
        );
        const records = new ByteReader(bytes).readMany(record, count);
        expect(records.map(Object.values).join()).toBe(expected.join());
        expect(new ByteWriter().writeMany(record, records).toBuffer()).toEqualBytes(bytes);
      },
      30,
    );
  });

  test('a value that does not fit its type is refused, and nothing is written', () => {
    const writer = new ByteWriter();
    const record = layout({ a: 'uint8', b: 'int64be' });
    for (const put of [
      () => writer.putUint8(256),
      () => writer.putInt24LE(2 ** 23),
      () => writer.putUint16BE(1.5),
      () => writer.putUint64LE(-1n),
      () => writer.putInt64LE(2 ** 60),
      () => writer.putFloat32BE(1e39),
      () => writer.putArray('uint24be', Uint32Array.of(1, 2 ** 24)),
      () =>
        writer.writeMany(record, [
          { a: 1, b: 1 },
          { a: -1, b: 1n },
        ]),
    ])
      expect(put).toThrow(RangeError);
    expect(() => writer.write(record, { a: 1 })).toThrow(/for b, got undefined/);
    expect(writer.write(record, { a: 1, b: -2 }).toBuffer()).toEqual(hex('01 fffffffffffffffe'));
  });
});

describe('strings', () => {
  test.each([
    ['Utf8', 'é🎵', 'c3a9 f09f8eb5 00'],
    ['Latin1', 'é', 'e9 00'],
    ['Utf16LE', 'é🎵', 'e900 3cd8b5df 0000'],
    ['Utf16BE', 'é🎵', '00e9 d83cdfb5 0000'],
    ['Utf32LE', 'é🎵', 'e9000000 b5f30100 00000000'],
    ['Utf32BE', 'é🎵', '000000e9 0001f3b5 00000000'],
  ])('%s has these bytes', (name, text, bytes) => {
    expect(new ByteWriter()[`putString${name}`](text).toBuffer()).toEqual(hex(bytes));
    const reader = new ByteReader(hex(`ff ${bytes} ${bytes}`)).skip(1);
    expect([
      reader[`peekString${name}`](),
      reader[`skipString${name}`]()[`getString${name}`](),
      reader.remaining,
    ]).toEqual([text, text, 0]);
  });

  test.each(['Utf8', 'Utf16', 'Utf32'])('any text survives %s', (name) => {
    holds(fc.string({ unit: 'grapheme' }), (text) =>
      expect(
        new ByteReader(new ByteWriter()[`putString${name}`](text).toBuffer())[`getString${name}`](),
      ).toBe(text),
    );
  });

  test('what cannot be written or read is refused', async () => {
    const writer = new ByteWriter();
    expect(() => writer.putStringUtf8('a\0b')).toThrow(/NUL/);
    expect(() => writer.putStringLatin1('a€')).toThrow(/U\+20AC at index 1/);
    expect(() => writer.putStringUtf16('\ud800')).toThrow(/U\+D800/);
    await expect(() => new ByteReader(hex('6100 62')).getStringUtf16LE()).toFailWith(
      'not-enough-data',
      /terminator/,
    );
    expect(new ByteReader(hex('ffffffff 00000000')).getStringUtf32LE()).toBe('\ufffd');
  });
});

describe('a reader', () => {
  test('says how much data is missing, and keeps its position', async () => {
    const reader = new ByteReader(hex('010203')).skip(1);
    for (const read of [
      () => reader.getUint32BE(),
      () => reader.skip(4),
      () => reader.getData(4),
      () => reader.getSubReader(4),
      () => reader.getArray('uint16le', 2),
      () => reader.read(layout({ a: 'float32le' })),
      () => reader.maskedScanUint32(0, 0, 0, 4),
    ])
      await expect(read).toFailWith('not-enough-data', /Wanted 4, but only 2 bytes/);
    await expect(() => reader.getArray('float64le', 2 ** 50)).toFailWith('not-enough-data');
    expect([reader.pos, reader.getSubReader(1).getUint8(), reader.dupData(1)]).toEqual([
      1,
      2,
      hex('03'),
    ]);
  });

  test('scans as a plain loop does', () => {
    const sparse = fc
      .array(fc.constantFrom(0, 0, 1, 255), { maxLength: 40 })
      .map((bytes) => Buffer.from(bytes));
    holds(
      fc.tuple(
        sparse,
        fc.nat(3),
        fc.constantFrom([0xffffff00, 0x100], [0xff0000ff | 0, 0xff000001 | 0]),
      ),
      ([bytes, skip, [mask, pattern]]) => {
        const pos = Math.min(skip, bytes.length);
        const at = [...bytes.keys()].find(
          (i) => i >= pos && i + 4 <= bytes.length && (bytes.readInt32BE(i) & mask) === pattern,
        );
        const reader = new ByteReader(bytes).skip(pos);
        expect(reader.maskedScanUint32(mask, pattern)).toBe(at === undefined ? -1 : at - pos);
        expect(reader.maskedScanUint32Peek(mask, pattern)?.value).toBe(
          at === undefined ? at : bytes.readUInt32BE(at),
        );
      },
    );
  });

  test('takes bytes of any kind and realm, and sees them change', () => {
    const foreign = runInNewContext('Uint16Array.of(0, 0x0707).subarray(1)');
    const readers = [foreign, foreign.buffer.slice(2), new SharedArrayBuffer(2)].map(
      (bytes) => new ByteReader(bytes),
    );
    expect(readers.map((reader) => [reader.size, reader.getUint8()])).toEqual([
      [2, 7],
      [2, 7],
      [2, 0],
    ]);
    foreign[0] = 0x0909;
    expect(readers[0].getUint8()).toBe(9);
  });

  test('never reads a buffer that is detached or has shrunk', () => {
    const [gone, shrunk] = [
      new Uint8Array(1 << 20),
      new Uint8Array(new ArrayBuffer(1 << 20, { maxByteLength: 1 << 20 })),
    ];
    Object.defineProperty(gone, 'length', { value: 1 << 20 });
    const spoilers = [
      [gone, () => structuredClone(gone.buffer, { transfer: [gone.buffer] })],
      [shrunk, () => shrunk.buffer.resize(8)],
    ] as const;
    for (const [bytes, spoil] of spoilers) {
      const [bits, writer, reader] = [
        new BitReader(bytes),
        new ByteWriter(bytes),
        new ByteReader(bytes),
      ];
      expect(reader.skip(99_999).getUint8()).toBe(0);
      spoil();
      for (const use of [
        () => reader.getUint8(),
        () => reader.getData(1),
        () => bits.getBits(1),
        () => writer.putUint8(1),
      ])
        expect(use).toThrow(/detached, or has shrunk/);
    }
  });
});

describe('a writer', () => {
  test('grows, patches a length, and starts again', () => {
    const writer = new ByteWriter({ size: 0 }).putUint16BE(0).fill(7, 300).putData(hex('ab'));
    writer.pos = 0;
    const result = writer.putUint16BE(writer.size).toBuffer();
    expect(writer.reset().putUint8(1).toBuffer()).toEqual(hex('01'));
    expect(result).toEqual(hex(`012f ${'07'.repeat(300)} ab`));
    expect(() => (writer.pos = 2)).toThrow(RangeError);
  });

  test("keeps to a fixed size, or to the caller's bytes", async () => {
    const bytes = hex('01020304');
    const patcher = new ByteWriter(bytes, { initialized: true });
    patcher.pos = 1;
    expect([patcher.putData(bytes.subarray(0, 2)).remaining, bytes]).toEqual([1, hex('01010204')]);
    await expect(() => patcher.putUint16LE(0)).toFailWith('limit');
    await expect(() => new ByteWriter({ size: 1, fixed: true }).putStringUtf8('a')).toFailWith(
      'limit',
    );
    await expect(() => new ByteWriter().fill(0, 2 ** 40)).toFailWith('limit');
  });
});

describe('bits', () => {
  const fields = fc.array(
    fc
      .tuple(fc.integer({ min: 1, max: 64 }), fc.bigInt(0n, 2n ** 64n - 1n))
      .map(([count, value]) => [count, BigInt.asUintN(count, value)] as const),
  );

  test('are laid out as text is, and read back', () => {
    holds(fields, (all) => {
      const writer = all.reduce(
        (w, [count, value]) => w.putBits(value, count),
        new BitWriter({ size: 1 }),
      );
      const text = all.map(([count, value]) => value.toString(2).padStart(count, '0')).join('');
      const bytes = (text.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, '0'), 2));
      expect([writer.size, [...writer.toBuffer()]]).toEqual([text.length, bytes]);
      const reader = new BitReader(writer.toBuffer());
      for (const [count, value] of all) {
        if (count <= 53) expect(reader.peekBits(count)).toBe(Number(value));
        expect(reader.getBits64(count)).toBe(value);
      }
      expect(reader.skipToByte().remaining).toBe(0);
    });
  });

  test('Exp-Golomb codes are those of H.264, and read back', () => {
    const table = [0, 1, 2, 3].reduce((w, value) => w.putExpGolomb(value), new BitWriter());
    expect(table.putSignedExpGolomb(-1).alignBytes(1).toBuffer()).toEqual(
      Buffer.of(0b1_010_011_0, 0b0100_011_1),
    );
    holds(fc.tuple(fc.maxSafeNat(), fc.integer()), ([big, signed]) => {
      const unsigned = Math.min(big, 2 ** 53 - 2);
      const reader = new BitReader(
        new BitWriter().putExpGolomb(unsigned).putSignedExpGolomb(signed).toBuffer(),
      );
      expect([reader.getExpGolomb(), reader.getSignedExpGolomb()]).toEqual([unsigned, signed]);
    });
  });

  test('can be written over, skipped, and mixed with bytes', () => {
    const writer = new BitWriter(hex('ffffffff'))
      .putBits(15, 4)
      .putBytes(hex('ff'))
      .skip(4)
      .putBytes(hex('12'));
    writer.pos = 3;
    expect(writer.putBits(0, 2).toBuffer()).toEqual(hex('e7f012'));
    expect(() => writer.putBits(4, 2)).toThrow(/2 bits/);
  });

  test('a read past the end, or of an endless code, leaves the position unchanged', async () => {
    const reader = new BitReader(hex('01')).skip(1);
    await expect(() => reader.getBits(8)).toFailWith(
      'not-enough-data',
      /Wanted 8, but only 7 bits/,
    );
    await expect(() => reader.getExpGolomb()).toFailWith('not-enough-data');
    await expect(() => new BitReader(Buffer.alloc(99)).getExpGolomb()).toFailWith('limit');
    expect(reader.pos).toBe(1);
  });
});
