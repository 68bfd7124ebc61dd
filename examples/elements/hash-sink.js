// Hashes all that reaches it, and posts the result at the end of the stream.
const { createHash } = require('node:crypto');
const { BaseSink, registerElement } = require('gst-node/base');

class HashSink extends BaseSink {
  #hash;

  constructor() {
    super();
    this.set('sync', false);
  }

  start() {
    this.#hash = createHash('sha256');
  }

  render({ data }) {
    this.#hash.update(data);
  }

  event({ type }) {
    if (type === 'eos') this.postMessage('hash', { sha256: this.#hash.copy().digest('hex') });
  }
}

registerElement('hashsink', HashSink);
