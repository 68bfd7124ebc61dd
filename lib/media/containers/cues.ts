// A Matroska file's index lists key frames of video alone, and matroskademux seeks no further back than
// the first. To reach the sound before that, the first cue has to point to the first cluster.
import { open } from 'node:fs/promises';

import { withBytesOf, type ByteSource } from '../../common/byte-source';
import { elementAt, elementsIn, Id, integerIn, type EbmlElement } from './matroska';
import type { Patch } from './patch';

const DEFAULT_TIMESTAMP_SCALE = 1_000_000;

/** A first cue that passes over some clusters. */
export interface LateCue {
  /** In nanoseconds. */
  time: bigint;
  patches: Patch[];
}

const overwrite = (element: EbmlElement | undefined, value: number): Patch[] =>
  element ? [{ offset: element.body, length: Math.min(element.end - element.body, 8), value }] : [];

/** Follows ids down from `parent`, by the first element of each. */
async function firstIn(
  source: ByteSource,
  parent: EbmlElement | undefined,
  ...ids: number[]
): Promise<EbmlElement | undefined> {
  for (const id of ids) parent &&= (await elementsIn(source, id, [], parent).next()).value;
  return parent;
}

/** The cues mostly come last, and the seek head saves a read of each cluster on the way there. */
async function cuesIn(
  source: ByteSource,
  segment: EbmlElement,
  firstCluster: EbmlElement,
): Promise<EbmlElement | undefined> {
  const head = await firstIn(source, { ...segment, end: firstCluster.start }, Id.seekHead);
  for await (const seek of head ? elementsIn(source, Id.seek, [], head) : []) {
    const id = await firstIn(source, seek, Id.seekId);
    const position = await firstIn(source, seek, Id.seekPosition);
    if (!id || !position || (await integerIn(source, id)) !== Id.cues) continue;
    const start = segment.body + (await integerIn(source, position));
    const cues = start < source.size ? await elementAt(source, start) : undefined;
    if (cues?.id === Id.cues) return cues;
  }
  return await firstIn(source, segment, Id.cues);
}

async function lateCueIn(source: ByteSource): Promise<LateCue | undefined> {
  const { value: segment } = await elementsIn(source, Id.segment, []).next();
  const cluster = await firstIn(source, segment, Id.cluster);
  if (!segment || !cluster) return undefined;
  const cue = await firstIn(source, await cuesIn(source, segment, cluster), Id.cuePoint);
  const time = await firstIn(source, cue, Id.cueTime);
  const positions = await firstIn(source, cue, Id.cueTrackPositions);
  const position = await firstIn(source, positions, Id.cueClusterPosition);
  if (!time || !position) return undefined;
  const value = cluster.start - segment.body;
  if ((await integerIn(source, position)) <= value) return undefined;
  const scale = await firstIn(source, segment, Id.info, Id.timestampScale);
  const unit = scale ? await integerIn(source, scale) : DEFAULT_TIMESTAMP_SCALE;
  return {
    time: BigInt(await integerIn(source, time)) * BigInt(unit),
    patches: [
      ...overwrite(position, value),
      ...overwrite(await firstIn(source, positions, Id.cueRelativePosition), 0),
      ...overwrite(await firstIn(source, positions, Id.cueBlockNumber), 1),
    ],
  };
}

/** The first cue of a file, if it is late. */
export async function lateCueOf(path: string): Promise<LateCue | undefined> {
  return await withBytesOf(await open(path), lateCueIn);
}
