const { launch } = require('../..');
const { BaseTransform, registerElement } = require('../../dist/base');

const { reportRate } = require('../report');

class Touch extends BaseTransform {
  transformInPlace({ data }) {
    data[0] ^= 1;
  }
}

async function run(count, description) {
  registerElement('touch', Touch);
  const pipeline = launch(description);
  const start = performance.now();
  await pipeline.run();
  reportRate(count, start);
}

function roundTrips(count) {
  let left = count;
  const start = performance.now();
  require('../build/bare.node').roundTrips(count, () => --left === 0 && reportRate(count, start));
}

const [count, description] = [Number(process.argv[2]), process.argv[3]];
if (description) run(count, description);
else roundTrips(count);
