// The colours of an encoded video: those of its input where they can be stated, and else BT.709's.
import type { VideoTrack } from '../inputs/input';
import type { Size } from '../processing/geometry';
import { familyOf, type Pixels } from '../processing/pixels';
import type { Options } from './encoder-options';
import { traitsOf, type VideoEncoding } from './video-codecs';

/** The pixel format that an encoder gets, and the colour metadata that it writes. */
export interface Colors {
  pixels: Pixels;
  /** FFmpeg's options that set the colour metadata. */
  tags: Options;
  /** The input's primaries, if they are kept. */
  primaries?: string | undefined;
  /** The input's transfer function, if it is HDR and HDR is kept. */
  hdrTransfer?: string | undefined;
}

/** The values that every codec and container can state, by FFmpeg's names. */
const MATRICES = /^(bt709|bt470bg|smpte170m|bt2020nc)$/;
const PRIMARIES = /^(bt709|bt470m|bt470bg|smpte170m|smpte240m|bt2020|smpte43[12])$/;
const TRANSFERS = /^(bt709|smpte170m|smpte240m|iec61966-2-1|bt2020-1[02])$/;
/** FFmpeg names these transfer functions differently in its options than in stream descriptions. */
const GAMMAS: Partial<Record<string, string>> = { bt470m: 'gamma22', bt470bg: 'gamma28' };

/** The matrix that players assume if none is stated, as native/containers/decoded_picture.cc does. */
const usualMatrixAt = ({ height }: Size): string => (height > 576 ? 'bt709' : 'smpte170m');

/** The primaries that stay as they are, since an encoded video can state them. */
export const keptPrimariesOf = ({ hdr, primaries, transfer }: VideoTrack): string | undefined =>
  !hdr && transfer !== 'linear' && PRIMARIES.test(primaries) ? primaries : undefined;

/** The colours at this size. `statesAll` always tags them, since players guess by each rendition's size. */
export function colorsFor(
  track: VideoTrack,
  { codec, keepsHdr }: VideoEncoding,
  { muxer, size, statesAll }: { muxer: string; size: Size; statesAll: boolean },
): Colors {
  const traits = traitsOf(codec);
  const hasAlpha = track.hasAlpha && traits.alphaIn?.includes(muxer);
  if (traits.isImage) return { pixels: { format: 'bgra' }, tags: {} };
  const isYuv = familyOf(track.format) === 'yuv';
  const isHdr = track.hdr !== null && keepsHdr;
  const stated = track.matrix === 'unknown' && !track.hdr ? usualMatrixAt(track) : track.matrix;
  const staysYuv = isYuv && (isHdr || !track.hdr) && MATRICES.test(stated);
  const matrix = traits.matrix ?? (staysYuv ? stated : isHdr ? 'bt2020nc' : 'bt709');
  const format = isHdr ? 'yuv420p10le' : hasAlpha ? 'yuva420p' : 'yuv420p';
  // Many players ignore a flag for full range, so levels are converted.
  const pixels = { format, matrix, isFullRange: false };
  const primaries = isHdr
    ? (PRIMARIES.exec(track.primaries)?.[0] ?? 'bt2020')
    : keptPrimariesOf(track);
  const transfer = isHdr
    ? track.transfer
    : (GAMMAS[track.transfer] ?? TRANSFERS.exec(track.transfer)?.[0]);
  // Players guess differently. Untagged video stays untagged if each player's guess would not change.
  const isUnstated = isYuv && track.matrix === 'unknown' && !track.hdr && !primaries && !transfer;
  if (isUnstated && !statesAll && matrix === stated && matrix === usualMatrixAt(size))
    return { pixels, tags: {} };
  const tags = {
    color_range: 'tv',
    colorspace: matrix,
    color_primaries: primaries ?? 'bt709',
    color_trc: transfer ?? 'bt709',
  };
  return { pixels, tags, primaries, hdrTransfer: isHdr ? transfer : undefined };
}
