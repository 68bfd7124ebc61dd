const { join } = require('node:path');

const LINES = {
  'five audio elements':
    'audiotestsrc freq=440 ! audioconvert ! audioresample ! volume volume=0.5 ! fakesink',
  'a tee with caps and a muxer': `videotestsrc num-buffers=90 ! video/x-raw,width=320,height=240 ! tee name=t
    t. ! queue ! vp8enc ! webmmux ! filesink location="my clip.webm" t. ! queue ! videoconvert ! fakesink`,
};

const ours = (...args) => [process.execPath, '--expose-gc', join(__dirname, 'ours.js'), ...args];

const rows = (program) => [
  ...Object.entries(LINES).map(([title, line]) => ({
    title: `\`parse\`, ${title}`,
    unit: 'µs',
    contestants: { ours: ours('parse', line), C: [program, line] },
    target: { against: 'C', most: 0.05 },
  })),
  {
    title: 'Time to check, format and graph 1 MB, over that for 100 KB',
    unit: 'times',
    contestants: { ours: ours('time') },
    target: { most: 15 },
  },
  {
    title: 'Memory for the tree and graph of 1 MB, over that for 100 KB',
    unit: 'times',
    contestants: { ours: ours('memory') },
    target: { most: 15 },
  },
  {
    title: 'Time for `findCommands` on a script of 1 MB, over that for 100 KB',
    unit: 'times',
    contestants: { ours: ours('script') },
    target: { most: 15 },
  },
  {
    title: '`gst-node check` on a folder of 1,000 scripts with two commands each',
    unit: 'ms',
    contestants: { ours: ours('folder') },
    target: { most: 3000 },
  },
  {
    title: 'What 50 ten-element pipelines add to `tsc`',
    unit: 'ms',
    contestants: { ours: ours('types') },
    target: { most: 1000 },
  },
];

module.exports = {
  name: 'launch',
  source: join(__dirname, 'baseline.c'),
  libraries: ['gstreamer-1.0'],
  rows,
};
