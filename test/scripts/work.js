/** Keeps the event loop as computing would, but leaves the processor to other tests. */
const work = (ms) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

module.exports = { work };
