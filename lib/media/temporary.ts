import { mkdtempSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const inUse = new Set<string>();

function removeAll(): void {
  for (const folder of inUse) {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch {
      // Windows keeps a file that is open, and that must not change how the process exits.
    }
  }
}

/** A folder that is made when it is first needed, and goes at the latest when the process exits. */
export class TemporaryFolder {
  #path: string | undefined;

  /** The path for a file in it. */
  pathFor(name: string): string {
    if (this.#path === undefined) {
      this.#path = mkdtempSync(join(tmpdir(), 'gst-node-'));
      if (inUse.size === 0) process.on('exit', removeAll);
      inUse.add(this.#path);
    }
    return join(this.#path, name);
  }

  async remove(): Promise<void> {
    if (this.#path === undefined) return;
    await rm(this.#path, { recursive: true, force: true });
    inUse.delete(this.#path);
    if (inUse.size === 0) process.off('exit', removeAll);
  }
}
