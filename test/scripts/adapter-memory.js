// Prints the peak megabytes of a loop that never lets the event loop turn.
const { Adapter } = require('gst-node/base');

const [adapter, chunk] = [new Adapter(), Buffer.alloc(1 << 20, 1)];
for (let round = 0; round < 5000; round++) {
  adapter.push(chunk);
  if (round % 2 === 0) adapter.take(chunk.length);
  else adapter.takeSample(chunk.length);
}
console.log(process.resourceUsage().maxRSS / 1024);
