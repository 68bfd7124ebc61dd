// The folder of a package. Segments go into a subfolder with a new name, and the manifests that refer to
// it are moved in last. So a player finds the old package or the new one, and never a mix.
import { randomBytes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';

import type { Job } from '../../job';
import { cannotWrite, partFileIn, type PartFile } from '../destination';
import { codecsOf } from './codecs';
import { manifest } from './dash';
import { masterPlaylist, mediaPlaylist, PLAYLIST_FILE } from './hls';
import {
  HEADER_FILE,
  segmentFile,
  targetDurationOf,
  type Presentation,
  type Written,
} from './representation';

/** The names of a package's manifests. */
export const MANIFESTS = { hls: 'master.m3u8', dash: 'manifest.mpd' };

const SEGMENTS_FOLDER = /^media-[\da-f]{12}(?=\/)/m;
/** The staging folder's name is that of the job's first part file plus this suffix. */
const STAGING = '.d';

/** Commits run one at a time, or two jobs writing to one folder could each leave one of their manifests. */
let lastCommit: Promise<unknown> = Promise.resolve();

/** Where a segment of a part file ends, as the sink says. The first is the header. */
export interface SegmentEnd {
  position: bigint;
  time: bigint;
  timescale: number;
}

/** The folder itself if it is there, and else the nearest above it. */
async function nearestFolder(path: string): Promise<string> {
  const stats = await stat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT' || dirname(path) === path) throw error;
  });
  if (stats?.isDirectory() === false) throw new Error(`${path} is no folder`);
  return stats ? path : await nearestFolder(dirname(path));
}

const textIfThere = (path: string): Promise<string | undefined> =>
  readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
    return undefined;
  });

/** Nothing of a package shows until it is committed. */
export class PackageFolder {
  /** The name of the folder within it that has the segments. */
  readonly media = `media-${randomBytes(6).toString('hex')}`;
  readonly #job: Job;
  readonly #path: string;
  /** The nearest existing folder, where files are staged so that they are on the same file system. */
  readonly #near: string;
  #staging: string | undefined;

  private constructor(job: Job, path: string, near: string) {
    [this.#job, this.#path, this.#near] = [job, path, near];
  }

  /** Does not create anything on disk yet. */
  static async open(job: Job, path: string): Promise<PackageFolder> {
    const near = await nearestFolder(path).catch((error: unknown) => cannotWrite(path, error));
    return new PackageFolder(job, path, near);
  }

  /** A file for a sink to write one track into. */
  newPart(): PartFile {
    const part = partFileIn(this.#job, this.#near, this.#path);
    if (this.#staging === undefined) {
      const staging = (this.#staging = part.location + STAGING);
      this.#job.defer(() => rm(staging, { recursive: true, force: true }).catch(() => {}));
    }
    return part;
  }

  /** Cuts a part that has been written into the files of a track. */
  async store(id: string, { location }: PartFile, [head, ...ends]: SegmentEnd[]): Promise<Written> {
    const folder = join(this.#staging!, this.media, id);
    const bytesAt = (start: number, size: number): NodeJS.ReadableStream =>
      createReadStream(location, { start, end: start + size - 1, highWaterMark: 1 << 20 });
    const segments = ends.map(({ position, time }, at) => {
      const before = ends[at - 1] ?? head!;
      const size = Number(position - before.position);
      return { position: Number(before.position), size, duration: Number(time - before.time) };
    });
    return await this.#writing(async () => {
      const header = await buffer(bytesAt(0, Number(head!.position)));
      const track = { id, codecs: codecsOf(header), timescale: head!.timescale, segments };
      await mkdir(folder, { recursive: true });
      await writeFile(join(folder, HEADER_FILE), header);
      for (const [at, { position, size }] of segments.entries())
        await writeFile(join(folder, segmentFile(at + 1)), bytesAt(position, size), {
          signal: this.#job.signal,
        });
      return track;
    });
  }

  /** Puts the package in its place, and removes the segments of one that it replaces. */
  commit(presentation: Presentation): Promise<void> {
    const committed = lastCommit.then(() => this.#commit(presentation));
    lastCommit = committed.catch(() => {});
    return committed;
  }

  #commit(presentation: Presentation): Promise<void> {
    const [staging, path] = [this.#staging!, this.#path];
    return this.#writing(async () => {
      const targetDuration = targetDurationOf(presentation);
      for (const track of [...presentation.videos, ...presentation.sounds])
        await writeFile(
          join(staging, this.media, track.id, PLAYLIST_FILE),
          mediaPlaylist(track, targetDuration),
        );
      await writeFile(join(staging, MANIFESTS.hls), masterPlaylist(presentation));
      await writeFile(join(staging, MANIFESTS.dash), manifest(presentation));
      await this.#removeAbandoned();
      this.#job.signal.throwIfAborted();
      await mkdir(dirname(path), { recursive: true });
      // Another job may make the folder in the meantime, and then the rename fails.
      const isNew = (await nearestFolder(path)) !== path;
      if (
        isNew &&
        (await rename(staging, path).then(
          () => true,
          () => false,
        ))
      )
        return;
      // What is in the way of either manifest fails here, before anything is replaced.
      const [before = ''] = await Promise.all(
        [MANIFESTS.hls, MANIFESTS.dash].map((name) => textIfThere(join(path, name))),
      );
      for (const name of [this.media, MANIFESTS.dash, MANIFESTS.hls])
        await rename(join(staging, name), join(path, name));
      const [replaced] = SEGMENTS_FOLDER.exec(before) ?? [];
      if (replaced) await rm(join(path, replaced), { recursive: true, force: true });
    });
  }

  /** The sinks have removed killed jobs' part files, so a staging folder without one is abandoned. */
  async #removeAbandoned(): Promise<void> {
    const names = new Set(await readdir(this.#near));
    for (const name of names)
      if (/^\.gst-node-.*\.part\.d$/.test(name) && !names.has(name.slice(0, -STAGING.length)))
        await rm(join(this.#near, name), { recursive: true, force: true }).catch(() => {});
  }

  async #writing<T>(work: () => Promise<T>): Promise<T> {
    return await work().catch((error: unknown) => cannotWrite(this.#path, error));
  }
}
