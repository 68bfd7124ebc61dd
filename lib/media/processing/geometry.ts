// Which part of a frame is shown, how large, and where.
import { outOfRange } from '../../common/check';
import type { VideoTrack } from '../inputs/input';
import type { Framing, Rectangle } from '../options';
import type { PictureForm } from './filter';

/** In pixels. */
export interface Size {
  width: number;
  height: number;
}

/** What to do to each frame, in this order. */
export interface Placement {
  /** The part to crop, in the frame as it is stored. */
  part: Rectangle;
  /** The size to scale that part to, before it is rotated upright. */
  scaled: Size;
  /** Where it then lies in the output. */
  place: Rectangle;
}

/** The tolerance for aspect ratios. A sender that changes resolution rounds it to its encoder's block size. */
const SAME_SHAPE = 1.03;
const WHOLE: Rectangle = { x: 0, y: 0, width: 1, height: 1 };

const turned = ({ width, height }: Size, rotation: number): Size =>
  rotation % 180 === 0 ? { width, height } : { width: height, height: width };

/** Whether the two are as large. */
export const isSameSize = (one: Size, other: Size): boolean =>
  one.width === other.width && one.height === other.height;

/** The size of what a video shows, once it is cropped. Throws if the crop does not lie within it. */
export function shownSizeOf({ displayWidth, displayHeight }: VideoTrack, { crop }: Framing): Size {
  if (!crop) return { width: displayWidth, height: displayHeight };
  const { x, y, width, height } = crop;
  if (x + width <= displayWidth && y + height <= displayHeight) return { width, height };
  const picture = `a part of the picture, which is ${displayWidth}×${displayHeight},`;
  throw outOfRange('crop', picture, `${width}×${height} at ${x},${y}`);
}

/** The size of the output, in steps of `unit` pixels. */
export function sizeOf(track: VideoTrack, framing: Framing, unit = 1): Size {
  const shown = shownSizeOf(track, framing);
  const { width, height } = framing;
  const scale = width ? width / shown.width : height ? height / shown.height : 1;
  const round = scale === 1 ? Math.floor : Math.round;
  const fit = (side: number): number => Math.max(1, round((side * scale) / unit)) * unit;
  return { width: width ?? fit(shown.width), height: height ?? fit(shown.height) };
}

/** Maps a rectangle from the upright picture to the stored frame. Both are in fractions of the sides. */
function asStored(part: Rectangle, { rotation, mirrored }: VideoTrack): Rectangle {
  let { x, y, width, height } = part;
  for (let turn = 0; turn < rotation; turn += 90)
    [x, y, width, height] = [y, 1 - x - width, height, width];
  return { x: mirrored ? 1 - x - width : x, y, width, height };
}

/** The centre of a rectangle, with these fractions of its width and height. */
const middleOf = ({ x, y, width, height }: Rectangle, across: number, down: number): Rectangle => ({
  x: x + (width * (1 - across)) / 2,
  y: y + (height * (1 - down)) / 2,
  width: width * across,
  height: height * down,
});

/** Converts a rectangle from fractions of `size` to pixels. Inner edges fall on multiples of `unit`. */
function inPixels(shares: Rectangle, size: Size, unit: number): Rectangle {
  const span = (from: number, length: number, side: number): [number, number] => {
    const step = (share: number): number => Math.round((share * side) / unit) * unit;
    const pixels = length === 1 ? side : Math.min(Math.max(step(length), unit), side);
    return [Math.min(step(from), Math.floor((side - pixels) / unit) * unit), pixels];
  };
  const [x, width] = span(shares.x, shares.width, size.width);
  const [y, height] = span(shares.y, shares.height, size.height);
  return { x, y, width, height };
}

/** How frames fill an output of `size`. Frames whose aspect ratio changes midway are never stretched. */
export function placementOf(
  form: PictureForm,
  track: VideoTrack,
  { crop, fit }: Framing,
  size: Size,
): Placement {
  const { displayWidth, displayHeight, rotation } = track;
  const wide = (form.width * form.pixelAspect.num) / form.pixelAspect.den;
  const upright = turned({ width: wide, height: form.height }, rotation);
  const shape = upright.width / upright.height;
  const change = displayWidth / displayHeight / shape;
  const hasChanged = Math.max(change, 1 / change) > SAME_SHAPE;
  const how = fit === 'fill' && hasChanged ? 'contain' : fit;
  const cropped = crop
    ? {
        x: crop.x / displayWidth,
        y: crop.y / displayHeight,
        width: crop.width / displayWidth,
        height: crop.height / displayHeight,
      }
    : WHOLE;
  // How many times wider it is than the output, at the same height.
  const excess = (shape * cropped.width) / cropped.height / (size.width / size.height);
  const [across, down] = [Math.min(excess, 1), Math.min(1 / excess, 1)];
  const shown = how === 'cover' ? middleOf(cropped, down, across) : cropped;
  // Subsampled chroma covers pairs of pixels, so an edge cannot fall within a pair.
  const place = inPixels(how === 'contain' ? middleOf(WHOLE, across, down) : WHOLE, size, 2);
  return {
    part: inPixels(asStored(shown, track), form, crop ? 1 : 2),
    scaled: turned(place, rotation),
    place,
  };
}
