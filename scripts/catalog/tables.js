// What the parts of the generator share.
const { readFileSync } = require('node:fs');

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const minorOf = (version) => Number(version.split('.')[1]);
const pick = (table, test) =>
  Object.fromEntries(Object.entries(table ?? {}).filter(([key, value]) => test(value, key)));
const mapValues = (table, make) =>
  Object.fromEntries(Object.entries(table ?? {}).map(([key, value]) => [key, make(value, key)]));

/** The values of an enum or flags in `first`, and then those that only `second` has. */
const joinChoices = (first, second = []) => [
  ...first,
  ...second.filter(({ nick }) => !first.some((choice) => choice.nick === nick)),
];

module.exports = { joinChoices, mapValues, minorOf, pick, readJson };
