// Writes the catalog that ships with the package, and the types that come from it.
//
//   generate-catalog.js --record          prints what is installed, as input for the next form
//   generate-catalog.js <folder>          writes the catalog and the types. docs/types.md says how
//   generate-catalog.js                   writes the types again, from the catalog as it is
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { standardCatalog } = require('gst-node/catalog');
const { pack } = require('./catalog/pack');
const { record } = require('./catalog/record');
const { TYPES, typesOf } = require('./catalog/types');
const { catalogFrom } = require('./catalog/versions');

const CATALOG = join(__dirname, '../lib/launch/catalog/standard.json');

const writeTypes = (catalog) => writeFileSync(TYPES, typesOf(catalog));

function writeAll(folder) {
  const catalog = catalogFrom(folder, standardCatalog);
  writeFileSync(CATALOG, pack(catalog));
  writeTypes(catalog);
}

const [, , argument] = process.argv;
if (argument === '--record') console.log(record());
else if (argument) writeAll(argument);
else writeTypes(standardCatalog);
