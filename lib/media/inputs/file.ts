// A local file, which the plugin reads by itself.
import type { Stats } from 'node:fs';
import { open, readFile, stat } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';

import { withBytesOf } from '../../common/byte-source';
import { reasonOf } from '../../common/errors';
import { toNodeUri } from '../../common/share-uri';
import { GstError } from '../../index';
import type { Job } from '../job';
import type { Container } from './container-input';
import { checkOutline } from './outline';

/** The path that a file URL stands for. */
export const pathOf = (url: URL): string => fileURLToPath(toNodeUri(url.href, process.platform));

/** Stats a file. Throws if it is missing, or is a folder. */
export async function statInput(path: string): Promise<Stats> {
  const stats = await stat(path).catch((error: NodeJS.ErrnoException) => {
    const isMissing = error.code === 'ENOENT' || error.code === 'ENOTDIR';
    const problem = isMissing ? 'there is no such file' : reasonOf(error);
    const code = isMissing ? 'resource/not-found' : 'resource/open-read';
    throw new GstError(code, `Cannot read ${path}: ${problem}`);
  });
  if (!stats.isDirectory()) return stats;
  throw new GstError('resource/open-read', `Cannot read ${path}: it is a folder`);
}

/** The path of a file that a playlist names. Throws unless it is a plain file. */
export async function checkPlainFile(url: URL): Promise<string> {
  const path = pathOf(url);
  if ((await statInput(path)).isFile()) return path;
  throw new GstError('resource/open-read', `Cannot read ${path}: it is no plain file`);
}

/** The bytes of a plain file that goes along with an input, such as a cover. */
export async function readSmallFile(path: string, limit: number): Promise<Buffer> {
  const stats = await statInput(path);
  const refuse = (problem: unknown): never => {
    throw new GstError('resource/open-read', `Cannot read ${path}: ${reasonOf(problem)}`);
  };
  if (!stats.isFile()) refuse('it is no plain file');
  if (stats.size > limit)
    throw new GstError('limit', `Cannot read ${path}: it has more than ${limit} bytes`);
  return await readFile(path).catch(refuse);
}

/** The container in a plain file. */
export function containerOfFile(job: Job, name: string, path: string): Container {
  let checking: Promise<void> | undefined;
  const check = async (): Promise<void> =>
    await withBytesOf(await open(path), (source) => checkOutline(name, source, job.signal));
  return {
    settings: { location: path },
    hasEnd: () => true,
    checkWhole: () => (checking ??= check()),
  };
}
