// A sine tone of a given length, from a generator.
const { PushSrc, registerElement } = require('gst-node/base');

const RATE = 8000;
const BLOCK = 200;

class Tone extends PushSrc {
  static caps = `audio/x-raw,format=F32LE,rate=${RATE},channels=1,layout=interleaved`;
  static properties = {
    freq: { type: 'double', min: 0, max: RATE / 2, default: 440 },
    seconds: { type: 'uint', default: 1 },
  };

  #first = 0;

  isSeekable() {
    return true;
  }

  doSeek({ start }) {
    this.#first = Math.round((Number(start) / 1e9) * RATE);
  }

  async *create() {
    const step = (2 * Math.PI * this.get('freq')) / RATE;
    for (let at = this.#first; at < this.get('seconds') * RATE; at += BLOCK) {
      const data = Float32Array.from({ length: BLOCK }, (_, i) => Math.sin((at + i) * step));
      yield { data, pts: at / RATE, duration: BLOCK / RATE };
    }
  }
}

registerElement('tone', Tone);
