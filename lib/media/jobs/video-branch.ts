// The elements that encode a track's decoded frames.
import { make, type Fraction, type Sample } from '../../index';
import type { VideoTrack } from '../inputs/input';
import type { Colors } from '../outputs/colors';
import type { Stream } from '../outputs/encoder-options';
import { videoEncoderSettings, type VideoEncoding } from '../outputs/video-codecs';
import type { Chain } from '../processing/chain';
import { addFilter, type Filters, type PictureForm } from '../processing/filter';
import type { Size } from '../processing/geometry';
import { addConversion, addPicture } from '../processing/picture';
import { hasAlpha } from '../processing/pixels';
import type { Burn } from './burn';

/** One encoded video. */
export interface Encoded extends Pick<Stream, 'muxer' | 'segmentDuration' | 'share'> {
  encoding: VideoEncoding;
  size: Size;
  colors: Colors;
  framerate: Fraction;
  /** A filter to run before all others. */
  first?: Filters[number];
  burn?: Burn | undefined;
}

/** A GIF gets a new palette after this many bytes of frames, so most GIFs have just one. */
const PALETTE_BYTES = 2 ** 27;

/** A track's frame rate or, if it states none, the default that the plugin's source uses. */
export const rateOf = ({ framerate }: VideoTrack): Fraction =>
  framerate.num > 0 ? framerate : { num: 25, den: 1 };

function addPalette(chain: Chain, { width, height }: Size): void {
  const graph = 'split[a][b];[a]palettegen[palette];[b][palette]paletteuse=diff_mode=rectangle';
  const framesPerGraph = Math.ceil(PALETTE_BYTES / (4 * width * height));
  addFilter<PictureForm>(chain, () => [graph], { framesPerGraph });
}

function addListener(chain: Chain, each: (frame: Sample) => unknown): void {
  const { job } = chain;
  chain.addQueue();
  // With no allocation query, the elements before it leave no padding between rows.
  const identity = chain.add(make('identity', { 'drop-allocation': true }));
  identity.pad('src').intercept({
    sample: (frame) =>
      job.answer<Sample | 'drop'>(async () => {
        await each(frame);
        return frame;
      }, 'drop'),
  });
  chain.addQueue();
}

/** Adds the elements that shape and encode frames, which have been tone-mapped if they are to be. */
export function addVideoEncoder(chain: Chain, track: VideoTrack, encoded: Encoded): void {
  const { encoding, size, colors, framerate, first, burn, ...rest } = encoded;
  const { crop, fit, each, codec } = encoding;
  const keepsAlpha = hasAlpha(colors.pixels.format);
  // Text is drawn on RGBA too, since before FFmpeg 7 its colours are right in YUV only for BT.601.
  const isDrawnOn = Boolean(each ?? burn?.overlay ?? burn?.filter);
  const { pixels } = colors;
  addPicture(chain, track, {
    crop,
    fit,
    size,
    pixels: isDrawnOn ? { format: 'rgba', isOpaque: !keepsAlpha } : pixels,
    transfer: colors.hdrTransfer,
    first,
    last: burn?.filter,
  });
  if (burn?.overlay) chain.addOwn('containersubtitleoverlay', burn.overlay);
  if (each) addListener(chain, each);
  if (isDrawnOn) addConversion(chain, pixels);
  if (codec === 'gif') addPalette(chain, size);
  chain.addQueue();
  const stream = {
    ...rest,
    framerate: framerate.num / framerate.den,
    hasAlpha: keepsAlpha,
    colors: colors.tags,
  };
  chain.addOwn('containervideoenc', videoEncoderSettings(encoding, stream));
}
