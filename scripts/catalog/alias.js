// The package does not export how it hashes long names, so this runs that module from its source.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { compileFunction } = require('node:vm');
const ts = require('typescript');

const source = readFileSync(join(__dirname, '../../lib/launch/catalog/catalog.ts'), 'utf8');
const options = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 };
const catalog = {};
// What it imports is only for checking arguments.
compileFunction(ts.transpile(source, options), ['exports', 'require'])(catalog, () => ({}));

module.exports = { aliasOf: catalog.aliasOf };
