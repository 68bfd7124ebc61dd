const { Pipeline } = require('gstreamer-superficial');

const pipeline = new Pipeline('fakesrc num-buffers=1 ! fakesink');
pipeline.pollBus(({ type }) => {
  if (type !== 'eos') return;
  pipeline.stop();
  process.exit();
});
pipeline.play();
