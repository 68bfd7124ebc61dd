// Prints the white pixels that three texts make on black.
const { launch } = require('gst-node');

async function inkOf(text) {
  const pipeline = launch(
    `videotestsrc pattern=black num-buffers=1 ! video/x-raw,format=RGBx,width=640,height=360
     ! textoverlay text=$text font-desc="Sans 40" ! appsink name=out`,
    { text },
  );
  await pipeline.play();
  let ink = 0;
  for await (const { data } of pipeline.element('out'))
    ink += data.filter((value, at) => at % 4 === 0 && value > 128).length;
  await pipeline.close();
  return ink;
}

void Promise.all([' ', 'i', 'W'].map(inkOf)).then((inks) => console.log(JSON.stringify(inks)));
