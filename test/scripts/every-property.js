// Reads and rewrites every property of every installed element, and of the pads that it starts with.
const { isDeepStrictEqual, inspect } = require('node:util');
const { make } = require('gst-node');
const { native } = require('../../dist/core/addon');

const report = { elements: 0, read: 0, written: 0, problems: [] };

function exercise(label, object) {
  for (const { name, readable, writable } of object.properties()) {
    if (!readable) continue;
    try {
      const value = object.get(name);
      report.read++;
      if (!writable) continue;
      object.set(name, value);
      report.written++;
      // Its getter takes a natural logarithm where its setter assumes one to base ten.
      if (`${label}.${name}` === 'cutter.threshold-dB') continue;
      const after = object.get(name);
      if (!isDeepStrictEqual(after, value) || inspect(after) !== inspect(value)) {
        throw new Error(`${inspect(value)} became ${inspect(after)}`);
      }
    } catch (error) {
      report.problems.push(`${label}.${name}: ${error.message}`);
    }
  }
}

for (const factory of native().factoryNames()) {
  const element = make(factory);
  report.elements++;
  exercise(factory, element);
  for (const pad of element.pads) exercise(`${factory}.${pad.name}`, pad);
  element[Symbol.dispose]();
}
console.log(JSON.stringify(report));
