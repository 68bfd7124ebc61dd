import { statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';

import type { Job } from '../job';
import { TemporaryFile } from './temporary-file';

const MOST_BYTES = 2 ** 31;
/** With a smaller cache, the tracks of a file would evict each other's parts before they were read. */
const LEAST_BYTES = 2 ** 25;

interface Entry {
  /** The offset among all bytes ever stored, which tells whether the entry has been overwritten. */
  position: number;
  length: number;
}

function freeBytes(): number {
  try {
    const { bavail, bsize } = statfsSync(tmpdir());
    return bavail * bsize;
  } catch {
    // The first write will report what is wrong with the folder.
    return 0;
  }
}

/**
 * Caches parts that can be requested again, so that each is downloaded once for all tracks. It is a ring
 * buffer in a temporary file, in which the newest parts overwrite the oldest.
 */
export class DownloadCache {
  readonly #file: TemporaryFile;
  readonly #capacity: number;
  readonly #entries = new Map<string, Entry | Promise<Uint8Array>>();
  #end = 0;

  constructor(job: Job, name: string, limit: number) {
    this.#file = new TemporaryFile(job, name);
    const share = Math.floor(Math.min(freeBytes() / 4, limit, MOST_BYTES));
    this.#capacity = Math.max(share, LEAST_BYTES);
  }

  /** Whether a part is cached or being downloaded. */
  has(key: string): boolean {
    return this.#entries.has(key);
  }

  /** Adds a part that is being downloaded, and returns its bytes. */
  put(key: string, download: Promise<Uint8Array>): Promise<Uint8Array> {
    const storing = download.then(async (bytes) => {
      const entry = this.#reserve(bytes.length);
      if (entry) await this.#file.write(entry.position % this.#capacity, bytes);
      this.#entries.delete(key);
      if (entry) this.#entries.set(key, entry);
      return bytes;
    });
    // Its failure matters only to whoever asks for it.
    storing.catch(() => {});
    this.#entries.set(key, storing);
    return storing;
  }

  /** Returns a part, calling `download` on a cache miss. */
  async get(key: string, download: () => Promise<Uint8Array>): Promise<Uint8Array> {
    const entry = this.#entries.get(key) ?? this.put(key, download());
    if (entry instanceof Promise) return await entry;
    const bytes = await this.#file.read(entry.position % this.#capacity, entry.length);
    if (!this.#isOverwritten(entry)) return bytes;
    if (this.#entries.get(key) === entry) this.#entries.delete(key);
    return await this.get(key, download);
  }

  #isOverwritten({ position }: Entry): boolean {
    return this.#end - position > this.#capacity;
  }

  #reserve(length: number): Entry | undefined {
    if (length > this.#capacity) return undefined;
    const left = this.#capacity - (this.#end % this.#capacity);
    const position = this.#end + (length > left ? left : 0);
    this.#end = position + length;
    for (const [key, entry] of this.#entries) {
      if (entry instanceof Promise) continue;
      if (!this.#isOverwritten(entry)) break;
      this.#entries.delete(key);
    }
    return { position, length };
  }
}
