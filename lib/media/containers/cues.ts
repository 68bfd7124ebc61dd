// A Matroska file's index lists key frames of video alone, and matroskademux seeks no further back than
// the first. To reach the sound before that, the first cue has to point to the first cluster.
import { open } from 'node:fs/promises';

import { sourceOfFile, type ByteSource } from '../../common/byte-source';
import { elementsIn, Id, integerIn, type EbmlElement } from './matroska';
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

async function lateCueIn(source: ByteSource): Promise<LateCue | undefined> {
  /** Follows ids down from `parent`, by the first element of each. */
  const first = async (
    parent: EbmlElement | undefined,
    ...ids: number[]
  ): Promise<EbmlElement | undefined> => {
    for (const id of ids) parent &&= (await elementsIn(source, id, [], parent).next()).value;
    return parent;
  };
  const { value: segment } = await elementsIn(source, Id.segment, []).next();
  const cluster = await first(segment, Id.cluster);
  const cue = await first(segment, Id.cues, Id.cuePoint);
  const time = await first(cue, Id.cueTime);
  const positions = await first(cue, Id.cueTrackPositions);
  const position = await first(positions, Id.cueClusterPosition);
  if (!segment || !cluster || !time || !position) return undefined;
  const value = cluster.start - segment.body;
  if ((await integerIn(source, position)) <= value) return undefined;
  const scale = await first(segment, Id.info, Id.timestampScale);
  const unit = scale ? await integerIn(source, scale) : DEFAULT_TIMESTAMP_SCALE;
  return {
    time: BigInt(await integerIn(source, time)) * BigInt(unit),
    patches: [
      ...overwrite(position, value),
      ...overwrite(await first(positions, Id.cueRelativePosition), 0),
      ...overwrite(await first(positions, Id.cueBlockNumber), 1),
    ],
  };
}

/** The first cue of a file, if it is late. */
export async function lateCueOf(path: string): Promise<LateCue | undefined> {
  const file = await open(path);
  return await sourceOfFile(file)
    .then(lateCueIn)
    .finally(() => file.close());
}
