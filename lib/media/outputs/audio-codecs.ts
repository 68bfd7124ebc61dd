// The audio codecs that `transcode` writes, through libavcodec's encoders.
import { outOfRange } from '../../common/check';
import type { AudioTrack } from '../inputs/input';
import type { Settings } from '../job';
import type { Sound } from '../options';
import { channelMaskFor, USUAL_CHANNELS, type Samples } from '../processing/sound';

/** A codec of audio. `pcm` is 16-bit samples as they are. */
export type AudioCodec = 'aac' | 'opus' | 'vorbis' | 'mp3' | 'flac' | 'pcm';

/** Checked `AudioOptions`. */
export interface AudioEncoding extends Sound {
  codec: AudioCodec;
  bitrate: number | undefined;
}

interface Codec {
  encoder: string;
  /** It takes one channel after another. */
  planar?: true;
  /** Those that it can have, from the lowest. */
  rates?: number[];
  highestRate?: number;
  channels: number;
  /** The least and the most, unless it has no loss. */
  bitrates?: [number, number];
  /** FFmpeg's options, as keys and values in turn. */
  options(bitrate: number | undefined, samples: Samples): (string | number)[];
}

const MP3_RATES = [8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000];

const CODECS: Record<AudioCodec, Codec> = {
  aac: {
    encoder: 'aac',
    planar: true,
    rates: [7350, ...MP3_RATES, 64_000, 88_200, 96_000],
    channels: 8,
    bitrates: [1000, 4_608_000],
    options: (bitrate = 0) => ['b', bitrate],
  },
  opus: {
    encoder: 'libopus',
    rates: [8000, 12_000, 16_000, 24_000, 48_000],
    channels: 8,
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
    channels: 8,
    bitrates: [6000, 2_000_000],
    // Quality 5 of 10, in FFmpeg's unit.
    options: (bitrate) => (bitrate ? ['b', bitrate] : ['flags', '+qscale', 'global_quality', 590]),
  },
  mp3: {
    encoder: 'libmp3lame',
    planar: true,
    rates: MP3_RATES,
    channels: 2,
    bitrates: [8000, 320_000],
    // At a constant rate, players can seek in it with no index.
    options: (bitrate = 192_000) => ['b', bitrate],
  },
  flac: {
    encoder: 'flac',
    highestRate: 655_350,
    channels: 8,
    // Few players read more bits.
    options: (_, { format }) => ['bits_per_raw_sample', format === 'S16LE' ? 16 : 24],
  },
  pcm: { encoder: 'pcm_s16le', channels: 64, options: () => [] },
};

/** Throws if a codec cannot have what is asked of it. */
export function checkAudioEncoding({ codec, bitrate, rate, channels }: AudioEncoding): void {
  const { rates, highestRate = Infinity, bitrates, channels: most } = CODECS[codec];
  if (bitrate !== undefined && !bitrates)
    throw outOfRange('bitrate', `nothing, since ${codec} has no loss,`, bitrate);
  if (bitrate !== undefined && bitrates && (bitrate < bitrates[0] || bitrate > bitrates[1]))
    throw outOfRange('bitrate', `${bitrates.join(' to ')} bits a second, for ${codec},`, bitrate);
  const canHaveRate = rate === undefined || (rates?.includes(rate) ?? rate <= highestRate);
  if (canHaveRate && (channels ?? 1) <= most) return;
  const known = `${rates?.join(', ') ?? `up to ${highestRate}`} Hz, and up to ${most} channels`;
  const given = canHaveRate ? `${channels} channels` : `${rate} Hz`;
  throw new RangeError(
    `Expected a rate and channels that ${codec} can have (${known}), got ${given}`,
  );
}

/** The samples to give the encoder of a track, which keep its rate and channels if the codec can. */
export function samplesFor(track: AudioTrack, encoding: AudioEncoding): Samples {
  const { rates, highestRate = Infinity, bitrates, channels: most } = CODECS[encoding.codec];
  const nearest = rates?.find((rate) => rate >= track.rate) ?? rates?.at(-1);
  const channels = encoding.channels ?? (track.channels > most ? 2 : track.channels);
  const isDeep = encoding.codec === 'flac' && track.bits > 16;
  return {
    format: bitrates ? 'F32LE' : isDeep ? 'S32LE' : 'S16LE',
    rate: encoding.rate ?? nearest ?? Math.min(track.rate, highestRate),
    channels,
    channelMask: bitrates ? USUAL_CHANNELS[channels]! : channelMaskFor(track, channels),
  };
}

/** The settings of the plugin's encoder for those samples. */
export function encoderSettings({ codec, bitrate }: AudioEncoding, samples: Samples): Settings {
  const known = CODECS[codec];
  const { encoder, planar } = known;
  return { encoder, planar, options: known.options(bitrate, samples).map(String) };
}
