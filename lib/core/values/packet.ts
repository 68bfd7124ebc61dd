// Bytes or a sample on the way into GStreamer. native/values/packet.cc makes a buffer of it.
import { checkBytes } from '../../common/bytes';
import { checkOptionalTime } from '../../common/time';
import type { Id, Metas, PlaneWire, WireIn } from '../runtime/wire';
import { encodeBufferFlags, keepUnnamedFlags } from './buffer-flags';
import type { Caps } from './caps';
import { addMetas } from './meta';
import { isSample, Sample } from './sample';

/** What only some buffers have. */
export interface Extras {
  offset?: bigint | null;
  offsetEnd?: bigint | null;
  caps?: Caps | null;
  /** `false` means that the sample's own segment was dropped. */
  segment?: Uint8Array | false | null;
  metas?: Metas | null;
  /** Set if the bytes are not in the default layout of their caps. */
  planes?: readonly PlaneWire[] | null;
  /** The bytes are this loan's and will not change, so they need no copy. */
  loan?: Id;
}

/** The data and fields from which a GstBuffer is made. */
export interface Packet {
  bytes: Uint8Array;
  pts: bigint | null;
  dts: bigint | null;
  duration: bigint | null;
  flags: number;
  extras: Extras | null;
}

/** Unchecked options, which take the place of what a sample brings. */
export interface Marks {
  pts?: unknown;
  dts?: unknown;
  duration?: unknown;
  flags?: unknown;
}

/** Checks bytes or a sample, and its options. `name` is what an error calls it. */
export function toPacket(
  name: string,
  data: unknown,
  { pts, dts, duration, flags }: Marks,
): Packet {
  const packet: Packet = isSample(data)
    ? Sample.packetOf(data)
    : {
        bytes: checkBytes(name, data),
        pts: null,
        dts: null,
        duration: null,
        flags: 0,
        extras: null,
      };
  if (pts !== undefined) {
    const { pts: oldPts, dts: oldDts } = packet;
    const time = (packet.pts = checkOptionalTime('pts', pts));
    if (packet.extras && time !== oldPts) {
      if (packet.extras.segment) packet.extras.segment = false;
      // Move the DTS by as much as the PTS.
      const moved =
        time !== null && oldPts !== null && oldDts !== null ? oldDts + time - oldPts : -1n;
      packet.dts = moved < 0n ? null : moved;
    }
  }
  if (dts !== undefined) packet.dts = checkOptionalTime('dts', dts);
  if (duration !== undefined) packet.duration = checkOptionalTime('duration', duration);
  if (flags !== undefined)
    packet.flags = encodeBufferFlags('flags', flags) | keepUnnamedFlags(packet.flags);
  return packet;
}

/** Adds the metas of a `meta` option. `caps` are those that the buffer will have. */
export function addMetaOption(packet: Packet, meta: unknown, caps: Caps | null): void {
  const extras = (packet.extras ??= {});
  extras.metas = addMetas(extras.metas ?? null, meta, extras.caps ?? caps);
}

/** Takes the padding of a decoder or a crop out of a sample's packet, since not every element heeds it. */
export function useDefaultLayout(packet: Packet, data: unknown): Packet {
  if (!packet.extras?.planes) return packet;
  packet.bytes = Sample.formatOf(data)!.toDefaultLayout(packet.bytes);
  packet.extras.planes = null;
  return packet;
}

/** The extras for the addon. */
export function extrasToWire(extras: Extras | null): WireIn {
  if (!extras) return null;
  const {
    offset = null,
    offsetEnd = null,
    caps,
    segment = null,
    metas = null,
    planes = null,
  } = extras;
  return [offset, offsetEnd, caps?.toString() ?? null, segment, metas, planes, extras.loan ?? 0];
}

/** The whole packet for the addon. */
export function packetToWire({
  bytes,
  pts,
  dts,
  duration,
  flags,
  extras,
}: Packet): [Uint8Array, ...WireIn[]] {
  return [bytes, pts, dts, duration, flags, extrasToWire(extras)];
}
