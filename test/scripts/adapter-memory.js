// Prints the peak megabytes of a loop that never lets the event loop turn.
const { Adapter } = require('gst-node/base');

const [adapter, chunk] = [new Adapter(), Buffer.alloc(1 << 20, 1)];
// Not maxRSS, which on Linux starts from the size of the process that forked this one.
let peak = 0;
for (let round = 0; round < 5000; round++) {
  adapter.push(chunk);
  if (round % 2 === 0) adapter.take(chunk.length);
  else adapter.takeSample(chunk.length);
  peak = Math.max(peak, process.memoryUsage.rss());
}
console.log(peak / 2 ** 20);
