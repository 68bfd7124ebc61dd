// Makes decoded video as a player shows it: in the colours of BT.709, progressive and upright, with
// square pixels.
import { GstError } from '../../index';
import type { VideoTrack } from '../inputs/input';
import type { Framing, Rectangle } from '../options';
import type { Chain } from './chain';
import { addFilter, type Filters, type PictureForm } from './filter';
import { isSameSize, placementOf, type Size } from './geometry';
import { Conversion, familyOf, hasAlpha, isDeep, type Pixels } from './pixels';

/** The filters for each rotation, plain and mirrored. */
const TURNS = {
  0: [undefined, 'hflip'],
  90: ['transpose=clock', 'transpose=clock_flip'],
  180: ['hflip,vflip', 'vflip'],
  270: ['transpose=cclock', 'transpose=cclock_flip'],
};

/** The size, pixel format and framing of the output frames. */
export interface Look extends Framing {
  size: Size;
  pixels: Pixels;
  /** The transfer function of HDR that is kept, which all frames have to have. */
  transfer?: string | undefined;
  isQuick?: boolean;
  /** A filter to run before all others, and one after them. */
  first?: Filters[number];
  last?: Filters[number];
}

/** Adds the element that converts HDR, and wide gamuts other than `primaries`, to BT.709. */
export function addToneMap(chain: Chain, track: VideoTrack, primaries?: string): void {
  if (!track.decodesAhead) chain.addQueue();
  chain.addOwn('containertonemap', { primaries });
}

function crop(frames: Conversion, { format }: PictureForm, part: Rectangle): void {
  const { x, y, width, height } = part;
  // Subsampled chroma covers pairs of pixels, so a crop at an odd offset needs 4:4:4.
  if (x % 2 === 1 || y % 2 === 1) frames.convert({ format: format.replace(/42[02]/, '444') });
  frames.add(`crop=${width}:${height}:${x}:${y}:exact=1`, part);
}

/** With subsampled chroma, the pad filter needs even sides, so pad to even and then crop. */
function pad(frames: Conversion, { x, y }: Rectangle, size: Size, isClear: boolean): void {
  const { width, height } = size;
  frames.add(
    `pad=${width + (width % 2)}:${height + (height % 2)}:${x}:${y}:black@${isClear ? 0 : 1}`,
  );
  frames.add(`crop=${width}:${height}:0:0:exact=1`, size);
}

const rgbLike = ({ format }: Pixels): Pixels => ({
  format: (hasAlpha(format) ? 'gbrap' : 'gbrp') + (isDeep(format) ? '16le' : ''),
});

function filtersFor(form: PictureForm, track: VideoTrack, look: Look): Filters {
  const { size, pixels, transfer = form.transfer } = look;
  if (transfer !== form.transfer) {
    const problem = `The video changes from ${transfer} to ${form.transfer}, so its HDR cannot be kept`;
    throw new GstError('stream/format', problem);
  }
  const { part, scaled, place } = placementOf(form, track, look, size);
  const frames = new Conversion(form, look.isQuick);
  frames.add(form.isInterlaced && 'yadif=deint=interlaced');
  frames.add(look.first);
  if (!isSameSize(part, form)) crop(frames, form, part);
  const hasBars = !isSameSize(place, size);
  const result = { ...pixels, ...frames.resolve(pixels) };
  // Before FFmpeg 7, the pad filter uses limited-range black in every format but RGB.
  const padsInRgb = hasBars && result.isFullRange && familyOf(result.format) !== 'rgb';
  // Scaling first leaves fewer pixels to rotate.
  frames.convert(padsInRgb ? rgbLike(result) : result, scaled);
  frames.add(TURNS[track.rotation][Number(track.mirrored)], place);
  if (hasBars)
    pad(frames, place, size, track.hasAlpha && hasAlpha(pixels.format) && !pixels.isOpaque);
  if (padsInRgb) frames.convert(result);
  return [...frames.filters, 'setsar=1', look.last, `format=${pixels.format}`];
}

/** Adds the element that gives a track's frames that look, whatever form they come in. */
export function addPicture(chain: Chain, track: VideoTrack, look: Look): void {
  addFilter(chain, (form: PictureForm) => filtersFor(form, track, look));
}

/** Adds an element that only converts pixels. */
export function addConversion(chain: Chain, pixels: Pixels): void {
  addFilter(chain, (form: PictureForm) => {
    const frames = new Conversion(form);
    frames.convert(pixels);
    return [...frames.filters, `format=${pixels.format}`];
  });
}
