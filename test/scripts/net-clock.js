// Plays by a network clock, and prints its running time beside the system's time.
//   node test/scripts/net-clock.js <port> <base time>
const { Clock, launch } = require('gst-node');

async function main(port, baseTime) {
  const pipeline = launch('audiotestsrc is-live=true ! fakesink');
  pipeline.useClock(await Clock.connect({ port: Number(port) }), { baseTime: BigInt(baseTime) });
  await pipeline.play();
  // Of several readings, the one that was least interrupted.
  const [{ runningTime, before }] = Array.from({ length: 20 }, () => ({
    before: Clock.system.time,
    runningTime: pipeline.runningTime,
    after: Clock.system.time,
  })).sort((a, b) => Number(a.after - a.before - (b.after - b.before)));
  console.log(JSON.stringify({ runningTime: String(runningTime), systemTime: String(before) }));
  await pipeline.close();
}

void main(...process.argv.slice(2));
