// Lists the boxes of an MP4 or MOV file.
//   node examples/mp4-boxes.js clip.mp4
const { readFileSync } = require('node:fs');
const { ByteReader, layout } = require('gst-node/base');

const CONTAINERS = ['moov', 'trak', 'edts', 'mdia', 'minf', 'dinf', 'stbl', 'mvex', 'moof', 'traf'];

/** By the version of the box. */
const MOVIE_HEADERS = ['uint32be', 'uint64be'].map((time) =>
  layout({ created: time, modified: time, timescale: 'uint32be', duration: time }),
);

function lengthIn(movieHeader) {
  const reader = new ByteReader(movieHeader);
  const version = reader.getUint8();
  const { timescale, duration } = reader.skip(3).read(MOVIE_HEADERS[version]);
  return { seconds: Number(duration) / timescale };
}

function* listBoxes(bytes, depth = 0) {
  const reader = new ByteReader(bytes);
  while (reader.remaining > 0) {
    const start = reader.pos;
    let size = reader.getUint32BE();
    const type = reader.getData(4).toString('latin1');
    if (size === 1) size = Number(reader.getUint64BE());
    if (size === 0) size = reader.size - start;
    const body = reader.getData(start + size - reader.pos);
    yield { type, size, depth, ...(type === 'mvhd' && lengthIn(body)) };
    if (CONTAINERS.includes(type)) yield* listBoxes(body, depth + 1);
  }
}

if (require.main === module) {
  for (const { type, depth, ...details } of listBoxes(readFileSync(process.argv[2])))
    console.log('  '.repeat(depth) + type, details);
}

module.exports = { listBoxes };
