const { Pipeline } = require('gstreamer-superficial');
const { reportCost, reportRate } = require('../report');

const makeVolume = () => new Pipeline('volume name=it ! fakesink').findChild('it');

const work = {
  pull(description) {
    const pipeline = new Pipeline(description);
    const sink = pipeline.findChild('it');
    const start = performance.now();
    let count = 0;
    const onBuffer = (data) => {
      if (!data) return reportRate(count, start);
      if (data[0] !== undefined) count++;
      sink.pull(onBuffer);
    };
    pipeline.play();
    sink.pull(onBuffer);
  },
  get() {
    const volume = makeVolume();
    reportCost(2e6, () => volume.volume);
  },
  set() {
    const volume = makeVolume();
    reportCost(1e6, (i) => (volume.volume = (i & 7) / 8));
  },
};

work[process.argv[2]](...process.argv.slice(3));
