// The video codecs that `transcode` writes, through GStreamer's encoders.
import { availableParallelism } from 'node:os';

import { outOfRange } from '../../common/check';
import { Bin, GstError, make } from '../../index';
import { firstInstalled } from '../processing/chain';

/** A codec of video. */
export type VideoCodec = 'h264' | 'hevc' | 'vp8' | 'vp9' | 'av1';

/** By factory, the best first: its properties for so many bits a second, or for a good quality. */
type Encoders = Record<string, (bitrate: number | undefined) => string>;

const kilo = (bitrate: number): number => Math.round(bitrate / 1000);

/** libvpx takes its bitrate as a ceiling when it aims at a quality. */
const vpx = (speed: number, level: number) => (bitrate: number | undefined) =>
  `deadline=1000000 cpu-used=${speed} threads=${Math.min(availableParallelism(), 16)} ` +
  (bitrate
    ? `target-bitrate=${bitrate}`
    : `end-usage=cq cq-level=${level} target-bitrate=20000000`);

/** The caps are those that the plugin's sink takes. */
const CODECS: Record<VideoCodec, { caps: string; encoders: Encoders }> = {
  h264: {
    caps: 'video/x-h264,stream-format=byte-stream',
    encoders: {
      x264enc: (bitrate) =>
        `vbv-buf-capacity=0 ${bitrate ? `bitrate=${kilo(bitrate)}` : 'pass=qual quantizer=23 qp-min=0'}`,
      openh264enc: (bitrate) =>
        bitrate
          ? `rate-control=bitrate bitrate=${bitrate}`
          : 'rate-control=off qp-min=23 qp-max=23',
    },
  },
  hevc: {
    caps: 'video/x-h265,stream-format=byte-stream',
    encoders: {
      x265enc: (bitrate) =>
        bitrate
          ? `bitrate=${kilo(bitrate)} option-string=log-level=none`
          : 'option-string=crf=28:log-level=none',
    },
  },
  vp8: { caps: 'video/x-vp8', encoders: { vp8enc: vpx(4, 10) } },
  vp9: { caps: 'video/x-vp9', encoders: { vp9enc: vpx(4, 31) } },
  av1: {
    caps: 'video/x-av1',
    encoders: {
      av1enc: (bitrate) =>
        `cpu-used=5 ${bitrate ? `end-usage=vbr target-bitrate=${kilo(bitrate)}` : 'end-usage=q min-quantizer=30 max-quantizer=30'}`,
    },
  },
};

/** The description of an encoder. Throws if none is installed, and says which package has one. */
export function videoEncoder(codec: VideoCodec, bitrate: number | undefined): string {
  const { caps, encoders } = CODECS[codec];
  const names = Object.keys(encoders);
  const factory = firstInstalled(...names) ?? names[0]!;
  // If it is missing, this throws, and says which package has it.
  make(factory)[Symbol.dispose]();
  const encoder = `${factory} ${encoders[factory]!(bitrate)}`;
  try {
    Bin.parse(encoder)[Symbol.dispose]();
  } catch (error) {
    if (!(error instanceof GstError) || error.code !== 'could-not-set-property') throw error;
    throw outOfRange('bitrate', `a number of bits a second that ${codec} can have`, bitrate);
  }
  return `${encoder} ! capsfilter caps="${caps}"`;
}
