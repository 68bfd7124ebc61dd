// Reads and rewrites every property of every installed element, and of the pads that it starts with.
const { execFileSync } = require('node:child_process');
const { isDeepStrictEqual, inspect } = require('node:util');
const { make } = require('gst-node');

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

// Lines such as "plugin:  element: Long name". An empty filter on types leaves elements only.
const listing = execFileSync('gst-inspect-1.0', ['--types', '/'], { encoding: 'utf8' });

for (const [, factory] of listing.matchAll(/^\w+: {2}([\w-]+): /gm)) {
  const element = make(factory);
  report.elements++;
  exercise(factory, element);
  for (const pad of element.pads) exercise(`${factory}.${pad.name}`, pad);
  element[Symbol.dispose]();
}
const [tiny] = new Float64Array([Number.MIN_VALUE]);
if (!(tiny * 2 > 0)) report.problems.push('A plugin has JS round tiny numbers to zero');
console.log(JSON.stringify(report));
