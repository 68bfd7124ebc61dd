// Finds frames that start with "FR" and their length in 16 bits, among any junk.
const { BaseParse, registerElement } = require('gst-node/base');

const MAGIC = Buffer.from('FR');
const HEADER = 4;

class FrameParser extends BaseParse {
  static srcCaps = 'application/x-frames';

  start() {
    this.setMinFrameSize(HEADER);
    this.setFrameRate(25);
  }

  handleFrame({ data }) {
    if (data.length < HEADER) return 'need-more';
    const start = data.indexOf(MAGIC);
    // The last byte may be the first of the magic.
    if (start !== 0) return { skip: start > 0 ? start : data.length - 1 };
    const size = HEADER + data.readUInt16BE(2);
    return size <= data.length ? { size } : 'need-more';
  }
}

registerElement('frameparser', FrameParser);
