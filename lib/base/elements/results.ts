// What methods return, as the addon takes it.
import { isBytes, type Bytes } from '../../common/bytes';
import { checkBoolean, checkOptions, isRecord, wrongType } from '../../common/check';
import { GstError } from '../../common/errors';
import type { Time } from '../../common/time';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import type { WireIn } from '../../core/runtime/wire';
import type { BufferFlag } from '../../core/values/buffer-flags';
import { capsText, trustedCaps, type Caps } from '../../core/values/caps';
import type { MetaInput } from '../../core/values/meta';
import { addMetaOption, packetToWire, toPacket, useDefaultLayout } from '../../core/values/packet';
import { isSample, type Sample } from '../../core/values/sample';
import { padsOf } from '../../pipeline/linking/topology';

/** A method may give its result at once, or later. */
export type Awaitable<T> = T | PromiseLike<T>;

/** Bytes for a stream, alone or with their times, or a sample with all that it came with. */
export type Chunk =
  | Bytes
  | Sample
  | {
      data: Bytes;
      pts?: Time | null;
      dts?: Time | null;
      duration?: Time | null;
      flags?: readonly BufferFlag[];
      meta?: MetaInput;
    };

/** The bytes of a buffer, and then its times and flags. */
export type BufferWire = [Uint8Array, ...WireIn[]];

/** The caps on an element's source pad. */
export function outputCapsOf(element: Handle): Caps | null {
  const text = native().currentCapsOf(padsOf(element, 'src')[0]!.id);
  return text === null ? null : trustedCaps(text);
}

/** Checks a `Chunk` that a method of `element` has returned. */
export function chunkToWire(chunk: unknown, element: Handle): BufferWire {
  if (isBytes(chunk) || isSample(chunk))
    return packetToWire(useDefaultLayout(toPacket('the result', chunk, {}), chunk));
  if (!isRecord(chunk)) throw wrongType('the result', 'bytes, a sample or { data }', chunk);
  const given = checkOptions(chunk, ['data', 'pts', 'dts', 'duration', 'flags', 'meta']);
  const packet = useDefaultLayout(toPacket('data', given.data, given), given.data);
  if (given.meta !== undefined) addMetaOption(packet, given.meta, outputCapsOf(element));
  return packetToWire(packet);
}

/** For a method that agrees unless it returns false. */
export const agreement = (value: unknown): boolean =>
  value === undefined || checkBoolean('the result', value);

/** For a method that narrows `offered`. It may leave them as they are by returning nothing. */
export function narrowed(value: unknown, offered: Caps): WireIn {
  if (value === undefined || value === null) return null;
  const chosen = trustedCaps(capsText('the result', value)).intersect(offered);
  if (chosen.isEmpty)
    throw new GstError('core/negotiation', `Its result is none of ${String(offered)}`);
  return chosen.isAny ? null : String(chosen);
}
