// Finds the snippets of the manual and of the doc comments, and makes programs of them.
// CONTRIBUTING.md describes the comments that they may have.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import ts from 'typescript';

import { ROOT } from '../support';

export interface Snippet {
  /** Its file and line. */
  place: string;
  /** In the manual, its page and the heading above it: the key to its scene in scenes.js. */
  section?: string;
  code: string;
}

const filesIn = (folder: string, extension: string) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(extension))
    .map((name) => `${folder}/${name}`)
    .sort();

export const read = (file: string) => readFileSync(join(ROOT, file), 'utf8');
export const PAGES = ['README.md', 'CONTRIBUTING.md', ...filesIn('docs', '.md')];
export const SOURCES = filesIn('lib', '.ts');

function snippetsIn(file: string, text: string): Snippet[] {
  return Array.from(text.matchAll(/^```ts\n([^]*?)^```$/gm), ({ 1: code, index }) => {
    const above = text.slice(0, index).split('\n');
    const heading = above.findLast((line) => /^#+ /.test(line))?.replace(/^#+ /, '');
    return { place: `${file}:${above.length}`, section: heading && `${file}: ${heading}`, code };
  });
}

export const MANUAL = PAGES.flatMap((page) => snippetsIn(page, read(page)));
export const EXAMPLES = SOURCES.flatMap((file) =>
  snippetsIn(file, read(file).replace(/^ *\* ?/gm, '')),
);

export const canRun = ({ code }: Snippet) => !/^\/\/ Not run by the tests: \w/.test(code);

/** The statement with a check of what its comments claim, if they claim anything. */
function withCheck(statement: ts.ExpressionStatement, code: string): string | undefined {
  const expression = statement.expression.getText();
  const before = code.slice(statement.pos, statement.getStart());
  const [, kind, claim] = /^ \/\/ (=>|throws) (.+)/.exec(code.slice(statement.end)) ?? [];
  if (kind === '=>') return `claims.gives(${expression}, ${claim});`;
  if (kind === 'throws') return `await claims.throws(async () => ${expression}, '${claim}');`;
  if (before.includes('@ts-expect-error')) return `await claims.throws(async () => ${expression});`;
}

/** A CommonJS module whose `run(claims)` runs the snippet, and checks what it claims. */
export function toProgram({ place, code }: Snippet): string {
  let [checked, from, count] = ['', 0, 0];
  const visit = (node: ts.Node) => {
    const check = ts.isExpressionStatement(node) && withCheck(node, code);
    if (!check) return void ts.forEachChild(node, visit);
    checked += code.slice(from, node.getStart()) + check;
    from = node.end;
    count++;
  };
  visit(ts.createSourceFile('snippet.ts', code, ts.ScriptTarget.Latest, true));
  if (count !== code.split(/\/\/ (?:=>|throws|@ts-expect-error) /).length - 1)
    throw new Error(`${place} claims something of what is no expression statement`);

  const { outputText } = ts.transpileModule(`${checked}${code.slice(from)}\nexport {};`, {
    compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 },
  });
  return `exports.claimCount = ${count};\nexports.run = async (claims) => {\n${outputText}};\n`;
}
