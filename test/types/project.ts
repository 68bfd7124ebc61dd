import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import ts from 'typescript';

import { ROOT, tempFile } from '../support';

/** A project that has the package installed, but for its addon. */
export const project = tempFile('project');
export const installed = join(project, 'node_modules', 'gst-node');
mkdirSync(installed, { recursive: true });
for (const name of ['dist', 'package.json'])
  cpSync(join(ROOT, name), join(installed, name), { recursive: true });
for (const name of ['@lezer', 'fastest-levenshtein'])
  symlinkSync(join(ROOT, 'node_modules', name), join(project, 'node_modules', name), 'junction');

export function write(name: string, text: string) {
  writeFileSync(join(project, name), text);
  return join(project, name);
}

function programOf(files: string[], options: ts.CompilerOptions = {}) {
  return ts.createProgram(files, {
    strict: true,
    noEmit: true,
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2022,
    lib: ['lib.es2023.d.ts'],
    types: ['node'],
    typeRoots: [join(ROOT, 'node_modules', '@types')],
    ...options,
  });
}

/** What keeps the compiler from writing declarations for a file. */
export const declarationErrorsIn = (file: string) =>
  programOf([file], { declaration: true })
    .getDeclarationDiagnostics()
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));

export function errorsIn(...files: string[]) {
  const program = programOf(files);
  const ours = program.getSourceFiles().filter(({ fileName }) => fileName.includes('-project/'));
  return ours
    .flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ])
    .map(
      ({ file, start, messageText }) =>
        `${file.fileName.split('/').at(-1)}:${file.getLineAndCharacterOfPosition(start).line + 1} ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
}

/** The environment in which the installed copy finds no addon, even if the tests are given one. */
export const WITH_NO_ADDON = { ...process.env, GST_NODE_ADDON: undefined };
