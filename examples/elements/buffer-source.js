// A seekable source over bytes in memory, which decodebin can play like a file.
const { BaseSrc, registerElement } = require('gst-node/base');

class BufferSource extends BaseSrc {
  bytes = Buffer.alloc(0);

  getSize() {
    return this.bytes.length;
  }

  isSeekable() {
    return true;
  }

  create(offset, size) {
    return this.bytes.subarray(offset, offset + size);
  }
}

registerElement('buffersource', BufferSource);
