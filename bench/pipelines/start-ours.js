const { launch } = require('../..');

void launch('fakesrc num-buffers=1 ! fakesink').run();
