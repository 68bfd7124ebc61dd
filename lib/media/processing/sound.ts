// Mixes and resamples decoded sound.
import type { AudioTrack } from '../inputs/input';
import { chain } from './chain';

/** By their count, GStreamer's mask for channels in the usual places, which every codec can have. */
export const USUAL_CHANNELS = [0, 0, 0x3, 0x7, 0x33, 0x37, 0x3f, 0xd0f, 0xc3f];

/** The form that sound is to have throughout, also where that of the input changes. */
export interface Samples {
  format: string;
  rate: number;
  channels: number;
  channelMask: number;
}

/** Channels that have no places are dealt out in turn, so that pairs of them stay left and right. */
function mixMatrix(from: number, to: number): string {
  const rows = Array.from({ length: to }, (_, row) => {
    const share = 1 / Math.ceil((from - row) / to);
    const gains = Array.from({ length: from }, (_, at) => (at % to === row ? share : 0));
    return `<${gains.map((gain) => `(float)${gain}`).join(',')}>`;
  });
  return `mix-matrix="<${rows.join(',')}>"`;
}

/** Where `channels` of a track's sound are, if the codec leaves that open. */
export const channelMaskFor = (track: AudioTrack, channels: number): number =>
  channels === track.channels ? track.channelMask : USUAL_CHANNELS[channels]!;

/** The elements that give a track's sound that form. */
export function soundChain(track: AudioTrack, samples: Samples): string {
  const { format, rate, channels, channelMask } = samples;
  const convert = 'audioconvert dithering=none';
  const hasNoPlaces = track.channels >= USUAL_CHANNELS.length && channels !== track.channels;
  const mask = channels > 1 ? `,channel-mask=(bitmask)0x${channelMask.toString(16)}` : '';
  const mixed = `audio/x-raw,layout=interleaved,channels=${channels}${mask}`;
  // Mixing down first leaves less to resample.
  return chain(
    'queue',
    hasNoPlaces ? `${convert} ${mixMatrix(track.channels, channels)}` : convert,
    mixed,
    'audioresample',
    convert,
    `capsfilter caps="${mixed},format=${format},rate=${rate}"`,
  );
}
