import { randomUUID } from 'node:crypto';
import { open, unlink, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { messageOf } from '../../common/errors';
import { GstError } from '../../index';
import type { Job } from '../job';

/** A file that is unlinked at once, so that nothing is left behind however the process ends. */
export class TemporaryFile {
  readonly #job: Job;
  readonly #subject: string;
  #file: Promise<FileHandle> | undefined;

  /** `subject` is what errors call its content. The file is made when it is first written to. */
  constructor(job: Job, subject: string) {
    this.#job = job;
    this.#subject = subject;
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    this.#job.signal.throwIfAborted();
    try {
      const file = await (this.#file ??= this.#create());
      for (let done = 0; done < bytes.length;)
        done += (await file.write(bytes, done, bytes.length - done, offset + done)).bytesWritten;
    } catch (cause) {
      const isFull = (cause as NodeJS.ErrnoException).code === 'ENOSPC';
      const problem = `Cannot store ${this.#subject} in ${tmpdir()}: ${messageOf(cause)}`;
      throw new GstError(isFull ? 'resource/no-space-left' : 'resource/write', problem, { cause });
    }
  }

  /** Bytes that have been written. */
  async read(offset: number, length: number): Promise<Uint8Array> {
    const { buffer, bytesRead } = await (
      await this.#file!
    ).read(Buffer.allocUnsafe(length), 0, length, offset);
    return buffer.subarray(0, bytesRead);
  }

  async #create(): Promise<FileHandle> {
    const path = join(tmpdir(), `gst-node-${randomUUID()}`);
    const file = await open(path, 'wx+', 0o600);
    this.#job.defer(() => file.close());
    await unlink(path);
    return file;
  }
}
