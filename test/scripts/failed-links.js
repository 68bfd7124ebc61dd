// Lets the parser try links with caps that do not fit, just while the pipeline is changing state.
const { launch } = require('gst-node');
const { PushSrc, registerElement } = require('gst-node/base');

let firstTry;

// It comes last in the change of state, which it holds up until the first link is tried.
registerElement(
  'last',
  class extends PushSrc {
    start() {
      return firstTry;
    }
    create() {
      return new Promise(() => {});
    }
  },
);

async function main(file) {
  const codes = new Set();
  for (let turn = 0; turn < 500; turn++) {
    const links = 'd. ! video/x-raw ! fakesink '.repeat(3);
    const pipeline = launch(`last filesrc location=$file ! decodebin name=d ${links}`, { file });
    firstTry = new Promise((resolve) => pipeline.once('element-added', () => resolve()));
    await pipeline.run().catch(({ code }) => codes.add(code));
    await pipeline.close();
  }
  console.log(JSON.stringify([...codes]));
}

void main(process.argv[2]);
