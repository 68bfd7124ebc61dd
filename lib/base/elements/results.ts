// What methods return, as the addon takes it.
import { checkBytes, isBytes, type Bytes } from '../../common/bytes';
import { checkBoolean, checkOptions, isRecord, wrongType } from '../../common/check';
import { GstError } from '../../common/errors';
import { checkOptionalTime, type Time } from '../../common/time';
import type { WireIn } from '../../core/runtime/wire';
import { encodeBufferFlags, type BufferFlag } from '../../core/values/buffer-flags';
import { capsText, trustedCaps, type Caps } from '../../core/values/caps';
import { isSample, type Sample } from '../../core/values/sample';

/** A method may give its result at once, or later. */
export type Awaitable<T> = T | PromiseLike<T>;

/** Bytes for a stream, alone or with their times. They are copied. */
export type Chunk =
  | Bytes
  | Sample
  | {
      data: Bytes;
      pts?: Time | null;
      dts?: Time | null;
      duration?: Time | null;
      flags?: readonly BufferFlag[];
    };

/** The bytes of a buffer, and then its times and flags. */
export type BufferWire = [Uint8Array, ...WireIn[]];

/** Checks a `Chunk`. */
export function chunkToWire(chunk: unknown): BufferWire {
  if (isBytes(chunk)) return [checkBytes('the result', chunk), null, null, null, 0];
  if (!isSample(chunk) && !isRecord(chunk))
    throw wrongType('the result', 'bytes, a sample or { data }', chunk);
  const {
    data,
    pts,
    dts,
    duration,
    flags = [],
  } = isSample(chunk) ? chunk : checkOptions(chunk, ['data', 'pts', 'dts', 'duration', 'flags']);
  const marks = [
    checkOptionalTime('pts', pts),
    checkOptionalTime('dts', dts),
    checkOptionalTime('duration', duration),
    encodeBufferFlags('flags', flags),
  ];
  return [checkBytes('data', data), ...marks];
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
