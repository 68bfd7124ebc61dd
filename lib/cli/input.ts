// Where a command gets its descriptions from.
import { readFileSync, statSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';

import { show } from '../common/check';
import { GstError } from '../common/errors';
import { fromArgv, fromFile, fromShell } from '../launch';
import { checkFileSize, invocationsOf, textOf } from '../launch/script/find';
import type { Invocation } from '../launch/script/invocations';
import { kindByName } from '../launch/script/regions';
import { UsageError } from './command';
import { scriptsIn } from './folders';

/** A file, standard input or the command line. It is read when it is asked for. */
export interface Input {
  readonly file: string | null;
  /** Its one description. */
  read(): string;
  /** What may hold commands: all of a file, or a pasted command. Absent for a description in arguments. */
  content?(): Buffer | string;
  /** It was found in a folder, and so is no description unless it is in a command. */
  readonly isFound?: boolean;
}

/** What a usage line calls them. */
export const DESCRIPTION = '<description… | file | ->';

/** The same, for a command that takes many. */
export const DESCRIPTIONS = '<description… | file… | folder… | ->';

function kindAt(path: string): 'file' | 'folder' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}

/** Whether a path names something that can be read as a file, which a pipe can. */
export const isFile = (path: string): boolean => kindAt(path) === 'file';

/** No description is one word with a dot or a slash in it, but for a URI. */
const looksLikePath = (word: string): boolean =>
  /^(?!\w+:\/\/)[^\s=!]*[./\\][^\s=!]*[^\s=!.]$/.test(word);

function fileInput(file: string, isFound = false): Input {
  let bytes: Buffer | undefined;
  const content = (): Buffer => {
    checkFileSize(statSync(file).size);
    return (bytes ??= readFileSync(file));
  };
  return { file, isFound, content, read: () => fromFile(content()) };
}

/** The descriptions in files, in standard input, in one argument, or in several as gst-launch takes them. */
export async function inputsOf(operands: string[], takesFolders = false): Promise<Input[]> {
  const [first] = operands;
  if (first === undefined && process.stdin.isTTY) throw new UsageError('A description is needed');
  if (first === undefined || (first === '-' && operands.length === 1)) {
    const bytes = await buffer(process.stdin);
    return [{ file: null, content: () => bytes, read: () => fromFile(bytes) }];
  }
  const isFolder = (operand: string): boolean => takesFolders && kindAt(operand) === 'folder';
  if (operands.every((operand) => isFile(operand) || isFolder(operand) || looksLikePath(operand))) {
    const missing = operands.find((operand) => !isFile(operand) && !isFolder(operand));
    if (missing !== undefined) throw new UsageError(`There is no file ${show(missing)}`);
    return operands.flatMap((path) =>
      isFolder(path)
        ? Array.from(scriptsIn(path), (file) => fileInput(file, true))
        : fileInput(path),
    );
  }
  if (operands.length > 1) return [{ file: null, read: () => fromArgv(operands) }];
  if (!/^\W*gst-launch/.test(first)) return [{ file: null, read: () => first }];
  return [{ file: null, content: () => first, read: () => fromShell(first) }];
}

/** The one input of a command that takes only one. */
export async function inputOf(operands: string[]): Promise<Input> {
  const [input, other] = await inputsOf(operands);
  if (other) throw new UsageError('This command takes one file');
  return input!;
}

/** Its description. */
export async function descriptionOf(operands: string[]): Promise<string> {
  const input = await inputOf(operands);
  return naming(input, () => input.read());
}

/** Works on an input, and puts the name of its file before any error. */
export function naming<T>({ file }: Input, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof GstError) || file === null) throw error;
    throw new GstError(error.code, `${file}: ${error.message}`);
  }
}

/** The text of an input that has commands rather than a bare description, and those commands. */
export function scriptOf(input: Input): { text: string; invocations: Invocation[] } | undefined {
  if (!input.content) return undefined;
  const text = textOf(input.content());
  // What was typed or piped in is most likely pasted from a page.
  const invocations = invocationsOf(text, input.file, input.file === null);
  const isScript =
    input.isFound || text.startsWith('#!') || kindByName(input.file ?? '') !== undefined;
  return isScript || invocations.length > 0 ? { text, invocations } : undefined;
}
