const { Adapter, ByteReader, layout } = require('../../dist/base');

const { costOf, report } = require('../report');

const SIZE = 1 << 20;
const bytes = Buffer.alloc(SIZE).map((_, at) => (at * 37) % 251);
const RECORD = layout({
  a: 'uint8',
  b: 'uint8',
  c: 'uint16be',
  d: 'int16le',
  e: 'uint24be',
  f: 'uint32be',
  g: 'float32le',
  h: 'uint64be',
});
const RECORDS = 1000;

// Results go here, so that no work is optimised away.
const kept = [];
const keep = (work) => () => (kept[0] = work());
const nanoseconds = (work) => costOf(5e6, keep(work));
const microseconds = (work) => costOf(500, keep(work)) / 1000;
const perRecord = (read) =>
  costOf(
    10_000,
    keep(() => read(new ByteReader(bytes))),
  ) / RECORDS;

function scanInJs(mask, pattern) {
  let state = ~pattern;
  for (let at = 0; at < SIZE; at++) {
    state = (state << 8) | bytes[at];
    if ((state & mask) === pattern && at >= 3) return at - 3;
  }
  return -1;
}

function arrayInJs() {
  const items = new Int16Array(SIZE / 2);
  for (let at = 0; at < items.length; at++) items[at] = bytes.readInt16LE(at * 2);
  return items;
}

const recordByScalars = (r) => ({
  a: r.getUint8(),
  b: r.getUint8(),
  c: r.getUint16BE(),
  d: r.getInt16LE(),
  e: r.getUint24BE(),
  f: r.getUint32BE(),
  g: r.getFloat32LE(),
  h: r.getUint64BE(),
});

const oneByOne = (read) => (reader) => {
  const records = new Array(RECORDS);
  for (let at = 0; at < RECORDS; at++) records[at] = read(reader);
  return records;
};

const WORK = {
  empty() {
    const { empty } = require('../build/bare.node');
    return nanoseconds(() => empty() | 0);
  },
  scalar() {
    const reader = new ByteReader(bytes);
    return nanoseconds(() => {
      if (reader.remaining === 0) reader.pos = 0;
      return reader.getUint32BE() | 0;
    });
  },
  reader() {
    const packet = bytes.subarray(188, 376);
    return nanoseconds(() => new ByteReader(packet));
  },
  array: () => microseconds(() => new ByteReader(bytes).getArray('int16le', SIZE / 2)),
  arrayInJs: () => microseconds(arrayInJs),
  startCode: () => microseconds(() => new ByteReader(bytes).maskedScanUint32(0xffffff00, 0x100)),
  startCodeInJs: () => microseconds(() => scanInJs(0xffffff00 | 0, 0x100)),
  pattern: () => microseconds(() => new ByteReader(bytes).maskedScanUint32(0xffff00ff, 0x47470047)),
  patternInJs: () => microseconds(() => scanInJs(0xffff00ff | 0, 0x47470047)),
  readMany: () => perRecord((reader) => reader.readMany(RECORD, RECORDS)),
  scalars: () => perRecord(oneByOne(recordByScalars)),
  adapter() {
    const [adapter, chunk] = [new Adapter(), bytes.subarray(0, 64)];
    return costOf(
      1e6,
      keep(() => adapter.push(chunk).take(64)),
    );
  },
};

report(WORK[process.argv[2]]());
