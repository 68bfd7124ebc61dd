// Makes a negative of RGB video.
const { BaseTransform, registerElement } = require('gst-node/base');

class Invert extends BaseTransform {
  static caps = 'video/x-raw,format=RGB';

  transformInPlace({ data, video: { width, height, planes } }) {
    // Rows are padded to four bytes, so a row may start further on than its pixels end.
    const [{ offset, stride }] = planes;
    for (let y = 0; y < height; y++) {
      const start = offset + y * stride;
      for (let at = start; at < start + width * 3; at++) data[at] ^= 255;
    }
  }
}

registerElement('invert', Invert);
