// Prints hashes of frames that were kept, borrowed, and changed in place by an element.
const { createHash } = require('node:crypto');
const { launch, liveObjects } = require('gst-node');

require('../../examples/elements/invert');

async function hashOf(borrow, between) {
  const pipeline = launch(
    `videotestsrc num-buffers=5 pattern=ball ! video/x-raw,format=RGB ! ${between} ! appsink name=out sync=false`,
  );
  const hash = createHash('sha256');
  let lent = 0;
  await pipeline.play();
  for await (const { data } of pipeline.element('out').samples({ borrow })) {
    hash.update(data);
    lent = liveObjects().buffers;
  }
  await pipeline.close();
  return { hash: hash.digest('hex'), lent };
}

async function main() {
  console.log(
    JSON.stringify([
      await hashOf(false, 'queue'),
      await hashOf(true, 'queue'),
      await hashOf(true, 'invert'),
    ]),
  );
}

main();
