import { flagsEncoder } from './encode-scalar';

/** GstBufferFlags, in the order of their bits. */
const NICKS = [
  'live',
  'decode-only',
  'discont',
  'resync',
  'corrupted',
  'marker',
  'header',
  'gap',
  'droppable',
  'delta-unit',
  'tag-memory',
  'sync-after',
  'non-droppable',
] as const;

/** The bits below this belong to GstMiniObject, and are not ours to read or set. */
const FIRST_BIT = 4;

/**
 * A mark on a buffer. One without `delta-unit` is a key frame.
 *
 * @useDeclaredType
 */
export type BufferFlag = (typeof NICKS)[number];

const BITS = new Map(NICKS.map((nick, index) => [nick, 1 << (FIRST_BIT + index)]));

/** The flags that are set in `bits`. */
export function decodeBufferFlags(bits: number): BufferFlag[] {
  return NICKS.filter((nick) => (bits & BITS.get(nick)!) !== 0);
}

/** The bits of an argument that lists flags. */
export const encodeBufferFlags = flagsEncoder(BITS) as (name: string, flags: unknown) => number;

/** Those of `bits` that have no name here, such as a video frame's field order. */
export function keepUnnamedFlags(bits: number): number {
  return (bits >>> (FIRST_BIT + NICKS.length)) << (FIRST_BIT + NICKS.length);
}

/** The bits of a buffer that its copy has too. `tag-memory` is about the memory of the original. */
export function flagsOfCopy(bits: number): number {
  return bits & ~((1 << FIRST_BIT) - 1) & ~BITS.get('tag-memory')!;
}
