// The files of a folder that may have gst-launch commands.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

import { decodeLoosely } from '../common/text-file';
import { kindByName } from '../launch/script/regions';

const PASSED_OVER = ['.git', '.hg', '.svn', 'node_modules'];

/** A larger file with no extension is a program, and one with an extension is reported as too long. */
const MAX_READ_BYTES = 64 << 20;

function isScript(path: string, name: string): boolean {
  const isKnown = kindByName(name) !== undefined;
  if (!isKnown && name.includes('.')) return false;
  if (statSync(path).size > MAX_READ_BYTES) return isKnown;
  // Match a file with an invalid encoding too, so that it is reported rather than skipped.
  const text = decodeLoosely(readFileSync(path)).replaceAll('\0', '');
  return (isKnown || text.startsWith('#!')) && /gst[-_]launch/i.test(text);
}

/** The scripts at any depth, in order of name. Links are not followed, so none comes twice. */
export function* scriptsIn(folder: string): Generator<string> {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) =>
    a.name < b.name ? -1 : 1,
  );
  for (const entry of entries) {
    const path = join(folder, entry.name);
    if (entry.isDirectory() && !PASSED_OVER.includes(entry.name)) yield* scriptsIn(path);
    else if (entry.isFile() && isScript(path, entry.name)) yield path;
  }
}
