// A file that appears whole, or not at all.
import { createHash } from 'node:crypto';
import { chmod, readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { threadId } from 'node:worker_threads';

import { messageOf } from '../common/errors';
import { GstError } from '../index';

let count = 0;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Removes what a process that was killed has left of the same file. */
async function sweep(folder: string, prefix: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const pid = name.startsWith(prefix) ? parseInt(name.slice(prefix.length)) : 0;
    if (pid > 0 && !isRunning(pid)) await rm(join(folder, name), { force: true }).catch(() => {});
  }
}

/** Has `write` make a file beside `output`, which takes the place of that only if all goes well. */
export async function writeWhole(
  output: string,
  write: (path: string) => Promise<void>,
): Promise<void> {
  const refuse = (problem: unknown): never => {
    throw new GstError(
      'resource/open-write',
      `Cannot write ${output}: ${messageOf(problem).replace(/,.*/s, '')}`,
    );
  };
  const target = await realpath(output).catch(() => output);
  const before = await stat(target).catch(() => undefined);
  if (before && !before.isFile()) refuse('it is there, and is no plain file');
  // The name itself may be as long as a name can be.
  const prefix = `.gst-node-${createHash('sha256').update(basename(target)).digest('hex').slice(0, 12)}-`;
  const path = join(dirname(target), `${prefix}${process.pid}-${threadId}-${count++}.part`);
  await writeFile(path, '').catch(refuse);
  try {
    if (before) await chmod(path, before.mode | 0o200).catch(() => {});
    await write(path);
    await sweep(dirname(target), prefix);
    await rename(path, target).catch(refuse);
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  }
}
