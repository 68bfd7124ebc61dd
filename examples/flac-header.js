// Reads the format and the length of a FLAC file from its header.
//   node examples/flac-header.js song.flac
const { readFileSync } = require('node:fs');
const { BitReader, ByteReader } = require('gst-node/base');

function readFlacHeader(bytes) {
  const reader = new ByteReader(bytes);
  if (reader.getData(4).toString() !== 'fLaC') throw new Error('This is no FLAC file');
  // The first block is always STREAMINFO. It starts with 80 bits about the sizes of frames.
  const info = new BitReader(reader.getData(reader.skip(1).getUint24BE())).skip(80);
  const rate = info.getBits(20);
  const channels = info.getBits(3) + 1;
  const bits = info.getBits(5) + 1;
  return { rate, channels, bits, seconds: info.getBits(36) / rate };
}

if (require.main === module) console.log(readFlacHeader(readFileSync(process.argv[2])));

module.exports = { readFlacHeader };
