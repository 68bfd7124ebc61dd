// Lists all that the package exports, with its types, in api.txt. A test compares the two.
const { writeFileSync } = require('node:fs');
const { join, normalize } = require('node:path');
const ts = require('typescript');
const { exports: entries, name } = require('../package.json');

const root = join(__dirname, '..');
const FILE = join(root, 'api.txt');

const printer = ts.createPrinter({ removeComments: true });
// TypeScript writes a path with slashes on every system.
const isOurs = (node) => normalize(node.getSourceFile().fileName).startsWith(join(root, 'dist'));
/** These follow the shipped catalog, which has a test of its own. */
const isGenerated = (node) => node.getSourceFile().fileName.includes('standard-elements');

function textOf(node) {
  if (isGenerated(node)) return `interface ${node.name.text} {…}`;
  const text = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
  return text.replace(/^(export |declare )+/, '').replace(/^ *#private;\n/m, '');
}

function listApi() {
  const typed = Object.entries(entries).filter(([, entry]) => entry.types);
  const program = ts.createProgram(
    typed.map(([, { types }]) => join(root, types)),
    { module: ts.ModuleKind.Node16, types: ['node'] },
  );
  const checker = program.getTypeChecker();
  const declarationsOf = (symbol) =>
    (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
      .declarations ?? [];
  const seen = new Set();
  const sections = typed.map(([path, { types }]) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(join(root, types)));
    const symbols = checker.getExportsOfModule(module).sort((a, b) => (a.name < b.name ? -1 : 1));
    const nodes = symbols.flatMap(declarationsOf);
    for (const node of nodes) seen.add(node);
    return [`# ${name}${path.slice(1)}`, ...nodes.map(textOf)].join('\n');
  });

  // A type that is not exported is still part of the promise, if one that is refers to it.
  const exported = seen.size;
  const visit = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    for (const found of symbol ? declarationsOf(symbol) : [])
      if (isOurs(found) && ts.isSourceFile(found.parent ?? found) && found.name) seen.add(found);
    ts.forEachChild(node, visit);
  };
  for (const node of seen) if (!isGenerated(node)) visit(node);
  const reached = [...seen].slice(exported).map(textOf).sort();
  return `${[...sections, ['# Not exported, but referred to', ...reached].join('\n')].join('\n\n')}\n`;
}

if (require.main === module) writeFileSync(FILE, listApi());

module.exports = { FILE, listApi };
