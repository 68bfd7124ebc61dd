// Adds up mono audio streams, whatever the sizes of their buffers and whenever they end.
const { Adapter, Aggregator, ByteReader, registerElement } = require('gst-node/base');

const RATE = 8000;

class Mixer extends Aggregator {
  static caps = `audio/x-raw,format=F32LE,rate=${RATE},channels=1,layout=interleaved`;

  /** For each pad, the samples that have yet to be mixed. */
  #held = new Map();

  #forget() {
    for (const adapter of this.#held.values()) adapter[Symbol.dispose]();
    this.#held.clear();
  }

  stop() {
    this.#forget();
  }

  event({ type }) {
    if (type === 'flush-stop') this.#forget();
  }

  aggregate(inputs) {
    const adapters = inputs.map((input) => {
      if (!this.#held.has(input.pad)) this.#held.set(input.pad, new Adapter());
      const adapter = this.#held.get(input.pad);
      const next = adapter.available === 0 && input.pop();
      return next ? adapter.push(next) : adapter;
    });
    const active = adapters.filter(({ available }) => available > 0);
    if (active.length === 0) return null;
    const sum = new Float32Array(Math.min(...active.map(({ available }) => available)) / 4);
    for (const adapter of active) {
      const samples = new ByteReader(adapter.take(sum.byteLength)).getArray(
        'float32le',
        sum.length,
      );
      for (let at = 0; at < sum.length; at++) sum[at] += samples[at];
    }
    return { data: sum, duration: sum.length / RATE };
  }
}

registerElement('mixer', Mixer);
