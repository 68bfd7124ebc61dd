// Exits while a job is reading, and prints how many temporary folders there were then.
const { readdirSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { readVideo } = require('gst-node/media');

void readVideo(process.argv[2])
  .next()
  .then(() => {
    console.log(readdirSync(tmpdir()).length);
    process.exit();
  });
