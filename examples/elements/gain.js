// Scales audio by a property that automate() can drive.
const { BaseTransform, registerElement } = require('gst-node/base');

class Gain extends BaseTransform {
  static caps = 'audio/x-raw,format=F32LE,layout=interleaved';
  static properties = { gain: { type: 'double', min: 0, max: 4, default: 1, controllable: true } };

  transformInPlace({ data }) {
    const gain = this.get('gain');
    for (let at = 0; at < data.length; at += 4) data.writeFloatLE(data.readFloatLE(at) * gain, at);
  }
}

registerElement('gain', Gain);
