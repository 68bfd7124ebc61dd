const { launch, make } = require('../..');
const { automate } = require('../../dist/controller');

const { costOf, report } = require('../report');

const keyframes = (count) => Array.from({ length: count }, (_, i) => [i, i % 2]);
const curveOn = (volume) => automate(volume, 'volume', keyframes(601));

async function millisecondsOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

const WORK = {
  sample(curve) {
    return costOf(20, () => curve.sample(0, 0.0006, 1e6)) / 1e6;
  },
  load() {
    const [volume, many] = [make('volume'), keyframes(1e5)];
    return millisecondsOf(() => automate(volume, 'volume', many));
  },
  value: (curve) => costOf(1e6, (i) => curve.valueAt(i * 0.0006)),
  render(_, description) {
    const pipeline = launch(description);
    curveOn(pipeline.element('v'));
    return millisecondsOf(() => pipeline.run());
  },
};

Promise.resolve(WORK[process.argv[2]](curveOn(make('volume')), process.argv[3])).then(report);
