// The audio codecs that jobs write, through libavcodec's encoders.
import { outOfRange } from '../../common/check';
import type { AudioTrack } from '../inputs/input';
import { structureOf, type Settings } from '../job';
import type { Sound } from '../options';
import {
  channelsOf,
  LAYOUTS,
  nearestLayout,
  USUAL_LAYOUTS,
  type Channels,
} from '../processing/channels';
import type { Samples } from '../processing/sound';

/** A codec of audio. `pcm` is 16-bit samples as they are. */
export type AudioCodec = 'aac' | 'opus' | 'vorbis' | 'mp3' | 'flac' | 'pcm';

/** Checked `AudioOptions`. */
export interface AudioEncoding extends Sound {
  codec: AudioCodec;
  bitrate?: number | undefined;
  loudness?: number | undefined;
}

interface Codec {
  encoder: string;
  /** The encoder takes planar samples, not interleaved ones. */
  planar?: true;
  /** The supported sample rates, in ascending order. */
  rates?: number[];
  highestRate?: number;
  /** The channel layouts that every player recognises in this codec. */
  layouts: (keyof typeof LAYOUTS)[];
  /** The muxers that can state any channel layout for this codec. */
  anyLayoutIn?: string[];
  /** The minimum and maximum bit rates. Undefined for a lossless codec. */
  bitrates?: [number, number];
  /** FFmpeg's options, as keys and values in turn. */
  options(bitrate: number | undefined, samples: Samples): (string | number)[];
}

const MP3_RATES = [8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000];
const VORBIS_LAYOUTS: Codec['layouts'] = [
  'mono',
  'stereo',
  '3.0',
  'quad',
  '5.0',
  '5.1',
  '6.1',
  '7.1',
];

const CODECS: Record<AudioCodec, Codec> = {
  aac: {
    encoder: 'aac',
    planar: true,
    rates: [7350, ...MP3_RATES, 64_000, 88_200, 96_000],
    layouts: ['mono', 'stereo', '3.0', '4.0', '5.0', '5.1', '7.1'],
    bitrates: [1000, 4_608_000],
    options: (bitrate = 0) => ['b', bitrate],
  },
  opus: {
    encoder: 'libopus',
    rates: [8000, 12_000, 16_000, 24_000, 48_000],
    layouts: VORBIS_LAYOUTS,
    bitrates: [4000, 650_000],
    options: (bitrate, { channels }) => [
      ...['b', Math.min(bitrate ?? Math.max(128_000, 48_000 * channels), 256_000 * channels)],
      ...(channels > 2 ? ['mapping_family', 1] : []),
    ],
  },
  vorbis: {
    encoder: 'libvorbis',
    planar: true,
    highestRate: 192_000,
    layouts: VORBIS_LAYOUTS,
    bitrates: [6000, 2_000_000],
    // Quality 5 of 10, in FFmpeg's unit.
    options: (bitrate) => (bitrate ? ['b', bitrate] : ['flags', '+qscale', 'global_quality', 590]),
  },
  mp3: {
    encoder: 'libmp3lame',
    planar: true,
    rates: MP3_RATES,
    layouts: ['mono', 'stereo'],
    bitrates: [8000, 320_000],
    // At a constant rate, players can seek in it with no index.
    options: (bitrate = 192_000) => ['b', bitrate],
  },
  flac: {
    encoder: 'flac',
    highestRate: 655_350,
    layouts: ['mono', 'stereo', '3.0', 'quad', '5.0(side)', '5.1(side)', '6.1', '7.1'],
    anyLayoutIn: ['flac', 'matroska'],
    // Few players read more bits.
    options: (_, { format }) => ['bits_per_raw_sample', format === 's16' ? 16 : 24],
  },
  pcm: {
    encoder: 'pcm_s16le',
    // Matroska stores only the channel count, and players disagree on the layouts of three and four.
    layouts: ['mono', 'stereo', '5.0', '5.1', '6.1', '7.1'],
    anyLayoutIn: ['wav', 'mov'],
    options: () => [],
  },
};

/** Whether what is decoded differs from what was encoded. */
export const isLossy = (codec: AudioCodec): boolean => CODECS[codec].bitrates !== undefined;

/** The layouts to choose from, limited to those with `channels` channels if that is given. */
const layoutsOf = (codec: AudioCodec, channels: number | undefined): number[] =>
  (codec === 'pcm' && channels
    ? USUAL_LAYOUTS
    : CODECS[codec].layouts.map((name) => LAYOUTS[name])
  ).filter((layout) => channelsOf(layout).channels === (channels ?? channelsOf(layout).channels));

/** Throws if a codec cannot have what is asked of it. */
export function checkAudioEncoding({ codec, bitrate, rate, channels }: AudioEncoding): void {
  const { rates, highestRate = Infinity, bitrates, layouts } = CODECS[codec];
  if (bitrate !== undefined && !bitrates)
    throw outOfRange('bitrate', `nothing, since ${codec} has no loss,`, bitrate);
  if (bitrate !== undefined && bitrates && (bitrate < bitrates[0] || bitrate > bitrates[1]))
    throw outOfRange('bitrate', `${bitrates.join(' to ')} bits a second, for ${codec},`, bitrate);
  const canHaveRate = rate === undefined || (rates?.includes(rate) ?? rate <= highestRate);
  if (canHaveRate && layoutsOf(codec, channels).length > 0) return;
  const counts = layouts.map((name) => channelsOf(LAYOUTS[name]).channels).join(', ');
  const known = `${rates?.join(', ') ?? `up to ${highestRate}`} Hz, and ${counts} channels`;
  const given = canHaveRate ? `${channels} channels` : `${rate} Hz`;
  throw new RangeError(
    `Expected a rate and channels that ${codec} can have (${known}), got ${given}`,
  );
}

/** A layout that the codec lacks becomes the nearest with all its positions. Extra channels are silent. */
function channelsFor(
  track: AudioTrack,
  { codec, channels }: AudioEncoding,
  muxer: string,
): Channels {
  const { layout, channels: count } = track;
  const usual = USUAL_LAYOUTS[count - 1];
  const statesAny = CODECS[codec].anyLayoutIn?.includes(muxer) && (codec === 'pcm' || usual);
  const hasNothingToState = codec === 'pcm' && layout === 0;
  if ((channels ?? count) === count && (statesAny || hasNothingToState))
    return { channels: count, layout: layout || (usual ?? 0) };
  return channelsOf(nearestLayout(layout || (usual ?? LAYOUTS.stereo), layoutsOf(codec, channels)));
}

/** The samples to give the encoder of a track, which keep its rate and channels if the codec can. */
export function samplesFor(track: AudioTrack, encoding: AudioEncoding, muxer: string): Samples {
  const { rates, highestRate = Infinity } = CODECS[encoding.codec];
  const nearest = rates?.find((rate) => rate >= track.rate) ?? rates?.at(-1);
  const isDeep = encoding.codec === 'flac' && track.bits > 16;
  return {
    format: isLossy(encoding.codec) ? 'flt' : isDeep ? 's32' : 's16',
    rate: encoding.rate ?? nearest ?? Math.min(track.rate, highestRate),
    ...channelsFor(track, encoding, muxer),
  };
}

/** The settings of the plugin's encoder for those samples. */
export function audioEncoderSettings(
  { codec, bitrate }: AudioEncoding,
  samples: Samples,
): Settings {
  const known = CODECS[codec];
  const options = known.options(bitrate, samples).map(String);
  return { encoders: [structureOf({ name: known.encoder, options })], planar: known.planar };
}
