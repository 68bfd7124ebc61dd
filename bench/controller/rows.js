const { join } = require('node:path');

const TEN_MINUTES = `audiotestsrc samplesperbuffer=1024 num-buffers=28125
  ! audio/x-raw,format=F32LE,rate=48000,channels=2 ! volume name=v ! fakesink`;

const rows = (program) =>
  [
    ['Sampling a million values', 'ms', 1.2, 'sample'],
    ['Loading 100,000 keyframes', 'ms', 1.5, 'load'],
    ['One `valueAt`', 'ns', 3, 'value'],
    ['Rendering ten minutes of automated audio', 'ms', 1.1, 'render', TEN_MINUTES],
  ].map(([title, unit, most, ...args]) => ({
    title,
    unit,
    contestants: {
      ours: [process.execPath, join(__dirname, 'ours.js'), ...args],
      C: [program, ...args],
    },
    target: { against: 'C', most },
  }));

module.exports = {
  name: 'controller',
  source: join(__dirname, 'baseline.c'),
  libraries: ['gstreamer-controller-1.0'],
  rows,
};
