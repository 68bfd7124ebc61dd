// Where a transcode goes: into a file that appears whole or not at all, or into a stream.
import { randomUUID } from 'node:crypto';
import type { Stats } from 'node:fs';
import { realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { finished, Writable } from 'node:stream';

import { reasonOf } from '../../common/errors';
import { GstError, type Element } from '../../index';
import type { Job, Settings } from '../job';

/** A path, a file URL, or a stream of Node's or of the web. */
export type Output = string | URL | NodeJS.WritableStream | WritableStream<Uint8Array>;

/** Where a sink puts its bytes. */
export interface Target {
  /** What errors call it. */
  name: string;
  kind: 'file' | 'stream';
  /** For the sink. */
  settings: Settings;
  /** Answers the sink's signal. */
  serve?(sink: Element): void;
}

/** A hidden file that the sink makes, and holds a lock on. It is removed when its job ends. */
export interface PartFile extends Target {
  location: string;
}

/** An output that is ready for the sink. Unless it is committed, the job leaves no result behind. */
export interface Destination extends Target {
  /** The file that it is to replace. */
  replaces?: Stats | undefined;
  /** Call once the sink has written everything, and before it is freed. */
  commit(): Promise<void>;
}

/** Throws for a failure of the file system. */
export function cannotWrite(name: string, problem: unknown): never {
  const isFull = (problem as NodeJS.ErrnoException | undefined)?.code === 'ENOSPC';
  const code = isFull ? 'resource/no-space-left' : 'resource/open-write';
  throw new GstError(code, `Cannot write ${name}: ${reasonOf(problem)}`);
}

/** A new part file in a folder, for the output of this name. */
export function partFileIn(job: Job, folder: string, name: string, mode?: number): PartFile {
  const location = join(folder, `.gst-node-${randomUUID()}.part`);
  job.defer(() => rm(location, { force: true }).catch(() => {}));
  return { name, kind: 'file', location, settings: { location, mode } };
}

/** A part file beside the output, which takes its place when it is committed. */
export async function fileDestination(job: Job, name: string): Promise<Destination> {
  const refuse = (problem: unknown): never => cannotWrite(name, problem);
  const target = await realpath(name).catch(() => name);
  await stat(dirname(target)).catch(refuse);
  const replaces = await stat(target).catch(() => undefined);
  if (replaces && !replaces.isFile()) refuse('it is no plain file');
  const part = partFileIn(job, dirname(target), name, replaces && (replaces.mode & 0o777) | 0o200);
  return { ...part, replaces, commit: () => rename(part.location, target).catch(refuse) };
}

/** The stream is ended when all is written, and destroyed if the job fails. */
export function streamDestination(
  job: Job,
  given: NodeJS.WritableStream | WritableStream<Uint8Array>,
): Destination {
  const stream = 'getWriter' in given ? Writable.fromWeb(given) : (given as Writable);
  const isStandard = stream === process.stdout || stream === process.stderr;
  let isCommitted = false;
  const name = 'the output';
  const done = new Promise<void>((resolve) => {
    const stopWatching = finished(stream, { readable: false }, (error) => {
      const isEarly = error?.code === 'ERR_STREAM_PREMATURE_CLOSE' || (!error && !isCommitted);
      if (isEarly) job.fail(new GstError('resource/write', `Cannot write ${name}: it was closed`));
      else if (error) job.fail(error);
      else resolve();
    });
    if (isStandard) job.defer(stopWatching);
  });
  job.defer(() => {
    // A server can still answer with an error, as long as it has sent nothing.
    const isUnusedResponse =
      'writeHead' in stream && 'headersSent' in stream && !stream.headersSent;
    if (isCommitted || isStandard || isUnusedResponse) return;
    const reason: unknown = job.signal.reason;
    stream.destroy(reason instanceof Error ? reason : undefined);
  });
  // A failed write is reported as the stream's error.
  const write = (bytes: Buffer): Promise<boolean> =>
    new Promise((resolve) => stream.write(bytes, (error) => error || resolve(true)));
  return {
    name,
    kind: 'stream',
    settings: {},
    serve: (sink) =>
      void sink.on('write', (bytes: Buffer) => job.answer(() => write(bytes), false)),
    async commit() {
      if (isStandard) return;
      isCommitted = true;
      stream.end();
      await job.wait(done);
    },
  };
}
