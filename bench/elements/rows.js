const { join } = require('node:path');

const node = (...args) => [process.execPath, join(__dirname, 'ours.js'), ...args.map(String)];
const FRAMES =
  'videotestsrc pattern=black num-buffers=5000 ! video/x-raw,format=RGBA,width=1920,height=1080';
const SMALL = 'fakesrc num-buffers=100000 sizetype=fixed sizemax=64';

const rows = () => [
  {
    title: 'A JS transform on 1080p frames',
    unit: '/s',
    contestants: {
      ours: node(5000, `${FRAMES} ! touch ! fakesink`),
      identity: node(5000, `${FRAMES} ! identity ! fakesink`),
    },
    target: { against: 'identity', least: 0.8 },
  },
  {
    title: 'A JS transform on 64-byte buffers',
    unit: '/s',
    contestants: { ours: node(1e5, `${SMALL} ! touch ! fakesink`), 'a bare round trip': node(1e5) },
    target: { against: 'a bare round trip', least: 0.7 },
  },
];

module.exports = { name: 'elements', rows };
