// Where a command gets its descriptions from.
import { readFileSync, statSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';

import { show } from '../common/check';
import { GstError } from '../common/errors';
import { fromArgv, fromFile, fromShell } from '../launch';
import { UsageError } from './command';

/** A description, which is read when it is asked for, and the file that it is in, if any. */
export interface Input {
  readonly file: string | null;
  read(): string;
}

/** What a usage line calls them. */
export const DESCRIPTION = '<description… | file | ->';

/** Whether a path names something that can be read as a file, which a pipe can. */
export function isFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** No description is one word with a dot or a slash in it, but for a URI. */
const looksLikePath = (word: string): boolean =>
  /^(?!\w+:\/\/)[^\s=!]*[./\\][^\s=!]*[^\s=!.]$/.test(word);

/** The descriptions in files, in standard input, in one argument, or in several as gst-launch takes them. */
export async function inputsOf(operands: string[]): Promise<Input[]> {
  const [first] = operands;
  if (first === undefined && process.stdin.isTTY) throw new UsageError('A description is needed');
  if (first === undefined || (first === '-' && operands.length === 1)) {
    const bytes = await buffer(process.stdin);
    return [{ file: null, read: () => fromFile(bytes) }];
  }
  if (operands.every((operand) => isFile(operand) || looksLikePath(operand))) {
    const missing = operands.find((operand) => !isFile(operand));
    if (missing !== undefined) throw new UsageError(`There is no file ${show(missing)}`);
    return operands.map((file) => ({ file, read: () => fromFile(readFileSync(file)) }));
  }
  if (operands.length > 1) return [{ file: null, read: () => fromArgv(operands) }];
  return [{ file: null, read: () => (/^\W*gst-launch/.test(first) ? fromShell(first) : first) }];
}

/** The same, for a command that takes only one. */
export async function descriptionOf(operands: string[]): Promise<string> {
  const [input, other] = await inputsOf(operands);
  if (other) throw new UsageError('This command takes one file');
  return naming(input!, (text) => text);
}

/** Works on an input, and puts the name of its file before any error. */
export function naming<T>(input: Input, work: (text: string) => T): T {
  try {
    return work(input.read());
  } catch (error) {
    if (!(error instanceof GstError) || input.file === null) throw error;
    throw new GstError(error.code, `${input.file}: ${error.message}`);
  }
}
