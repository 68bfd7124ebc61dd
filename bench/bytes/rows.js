const { join } = require('node:path');

const node = (work) => [process.execPath, join(__dirname, 'ours.js'), work];

const row = (title, unit, work, against, other, most) => ({
  title,
  unit,
  contestants: { ours: node(work), [against]: other },
  target: { against, most },
});

const rows = (program) => [
  row('One scalar read', 'ns', 'scalar', 'an empty call', node('empty'), 2.5),
  row('Making a reader over 188 bytes', 'ns', 'reader', 'an empty call', node('empty'), 5),
  ...Object.entries({
    array: '`getArray` of 1 MB',
    startCode: 'Scan of 1 MB for a start code',
    pattern: 'Scan of 1 MB for another pattern',
  }).flatMap(([work, title]) => [
    row(title, 'µs', work, 'C', [program, work], 1.5),
    row(title, 'µs', work, 'a JS loop', node(`${work}InJs`), 1),
  ]),
  row(
    '`readMany`, for each record of eight fields',
    'ns',
    'readMany',
    'scalar reads',
    node('scalars'),
    0.25,
  ),
  row('Adapter push and take, 64 bytes', 'ns', 'adapter', 'C', [program, 'adapter'], 4),
];

module.exports = {
  name: 'bytes',
  source: join(__dirname, 'baseline.c'),
  libraries: ['gstreamer-base-1.0'],
  rows,
};
