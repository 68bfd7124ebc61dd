// The containers and codecs that `transcode` writes.
import { availableParallelism } from 'node:os';

/** A codec of video. */
export type VideoCodec = 'h264' | 'hevc' | 'vp8' | 'vp9' | 'av1';
/** A codec of audio. `pcm` is 16-bit samples as they are. */
export type AudioCodec = 'aac' | 'opus' | 'vorbis' | 'mp3' | 'flac' | 'pcm';

/** One way to encode. */
export interface Encoder {
  factory: string;
  /** Its properties for so many bits a second, or for a good quality. */
  settings(bitrate: number | undefined): string;
  /** The samples of silence that it puts first, and tells nobody of. */
  priming?: number;
  /** The raw formats to give it, if not all that it takes. */
  formats?: string;
}

/** How to write a codec. */
export interface Codec {
  /** The best first. */
  encoders: [Encoder, ...Encoder[]];
  parser?: string;
}

/** How to write a container. The first of its codecs is the default. */
export interface Container {
  muxer: string;
  /** For where that is not installed. */
  otherMuxer?: string;
  video: VideoCodec[];
  audio: AudioCodec[];
  /** These hold chapters, and the first can say that a video is to be turned. */
  kind?: 'mp4' | 'matroska';
}

const kilo = (bitrate: number): number => Math.round(bitrate / 1000);
const inBits = (bitrate: number | undefined): string => (bitrate ? `bitrate=${bitrate}` : '');

/** libvpx takes its bitrate as a ceiling when it aims at a quality. */
const vpx = (speed: number, level: number) => (bitrate: number | undefined) =>
  `deadline=1000000 cpu-used=${speed} threads=${Math.min(availableParallelism(), 16)} ` +
  (bitrate
    ? `target-bitrate=${bitrate}`
    : `end-usage=cq cq-level=${level} target-bitrate=20000000`);

/** By name. */
export const CODECS: Record<VideoCodec | AudioCodec, Codec> = {
  h264: {
    encoders: [
      {
        factory: 'x264enc',
        settings: (bitrate) =>
          `vbv-buf-capacity=0 ${bitrate ? `bitrate=${kilo(bitrate)}` : 'pass=qual quantizer=23 qp-min=0'}`,
      },
      {
        factory: 'openh264enc',
        settings: (bitrate) =>
          bitrate
            ? `rate-control=bitrate bitrate=${bitrate}`
            : 'rate-control=off qp-min=23 qp-max=23',
      },
    ],
    parser: 'h264parse',
  },
  hevc: {
    encoders: [
      {
        factory: 'x265enc',
        settings: (bitrate) =>
          bitrate
            ? `bitrate=${kilo(bitrate)} option-string=log-level=none`
            : 'option-string=crf=28:log-level=none',
      },
    ],
    parser: 'h265parse',
  },
  vp8: { encoders: [{ factory: 'vp8enc', settings: vpx(4, 10) }] },
  vp9: { encoders: [{ factory: 'vp9enc', settings: vpx(4, 31) }] },
  av1: {
    encoders: [
      {
        factory: 'av1enc',
        settings: (bitrate) =>
          `cpu-used=5 ${bitrate ? `end-usage=vbr target-bitrate=${kilo(bitrate)}` : 'end-usage=q min-quantizer=30 max-quantizer=30'}`,
      },
    ],
    parser: 'av1parse',
  },
  aac: {
    encoders: [
      { factory: 'avenc_aac', settings: inBits, priming: 1024 },
      { factory: 'fdkaacenc', settings: inBits, priming: 2048 },
      { factory: 'voaacenc', settings: inBits, priming: 1600 },
    ],
    parser: 'aacparse',
  },
  opus: {
    encoders: [{ factory: 'opusenc', settings: (bitrate) => `bitrate=${bitrate ?? 128_000}` }],
  },
  vorbis: {
    encoders: [{ factory: 'vorbisenc', settings: (bitrate) => inBits(bitrate) || 'quality=0.5' }],
  },
  mp3: {
    // At a constant rate, players can tell its duration and seek in it with no index.
    encoders: [
      {
        factory: 'lamemp3enc',
        settings: (bitrate = 192_000) => `target=bitrate cbr=true bitrate=${kilo(bitrate)}`,
        priming: 1105,
      },
    ],
    parser: 'mpegaudioparse',
  },
  // A newer flacenc would write floats in 32 bits, which few players read.
  flac: {
    encoders: [{ factory: 'flacenc', settings: () => '', formats: 'S8,S16LE,S24LE,S24_32LE' }],
  },
  pcm: { encoders: [{ factory: 'capsfilter', settings: () => 'caps=audio/x-raw,format=S16LE' }] },
};

const MP4: Container = {
  muxer: 'mp4mux',
  video: ['h264', 'hevc', 'vp9', 'av1'],
  audio: ['aac', 'opus', 'mp3'],
  kind: 'mp4',
};
const MATROSKA: Container = {
  muxer: 'matroskamux',
  video: ['h264', 'hevc', 'vp8', 'vp9', 'av1'],
  audio: ['opus', 'aac', 'vorbis', 'mp3', 'flac', 'pcm'],
  kind: 'matroska',
};

/** By extension. */
export const CONTAINERS: Record<string, Container> = {
  mp4: MP4,
  m4v: MP4,
  m4a: { ...MP4, video: [] },
  mov: { ...MP4, muxer: 'qtmux', video: ['h264', 'hevc'], audio: ['aac', 'mp3', 'pcm'] },
  mkv: MATROSKA,
  mka: { ...MATROSKA, video: [] },
  webm: {
    muxer: 'webmmux',
    video: ['vp9', 'vp8', 'av1'],
    audio: ['opus', 'vorbis'],
    kind: 'matroska',
  },
  ts: { muxer: 'mpegtsmux', video: ['h264', 'hevc'], audio: ['aac', 'mp3', 'opus'] },
  ogg: { muxer: 'oggmux', video: [], audio: ['vorbis', 'opus', 'flac'] },
  opus: { muxer: 'oggmux', video: [], audio: ['opus'] },
  mp3: { muxer: 'id3v2mux', otherMuxer: 'id3mux', video: [], audio: ['mp3'] },
  flac: { muxer: 'capsfilter caps=audio/x-flac', video: [], audio: ['flac'] },
  wav: { muxer: 'wavenc', video: [], audio: ['pcm'] },
};
