// The caps through which a video frame goes on its way to another size or format.
import { checkInteger, outOfRange } from '../../common/check';
import { GstError } from '../../common/errors';
import { native } from '../runtime/addon';
import { Caps, type CapsInput } from './caps';
import type { Format } from './format';
import type { Fraction } from './value';

/** The most that videoscale takes. */
const MAX_SIDE = 32767;

/** A side that is left out keeps the shape of the picture, in square pixels. */
function sizeOf({ caps, video }: Format, target: Caps): string {
  const { width, height } = target.fields;
  const [hasWidth, hasHeight] = [width, height].map((side) => typeof side === 'number');
  // A viewer of images knows no other pixels.
  const isImage = target.name !== 'video/x-raw';
  if (hasWidth === hasHeight && (hasWidth || !isImage)) return '';
  const pixel = (caps!.fields['pixel-aspect-ratio'] as Fraction | undefined) ?? { num: 1, den: 1 };
  const shape = (video!.width * pixel.num) / pixel.den / video!.height;
  const round = (side: number): number => Math.max(1, Math.round(side));
  const rows = hasHeight
    ? (height as number)
    : hasWidth
      ? round((width as number) / shape)
      : video!.height;
  return `,width=${hasWidth ? (width as number) : round(rows * shape)},height=${rows},pixel-aspect-ratio=1/1`;
}

/** GStreamer would only say that the stream has failed. */
function checkFields({ name, fields }: Caps): void {
  for (const side of ['width', 'height'])
    if (fields[side] !== undefined && typeof fields[side] !== 'object')
      checkInteger(side, fields[side], 1, MAX_SIDE);
  const { format } = fields;
  if (name !== 'video/x-raw' || typeof format !== 'string') return;
  const probe = new Caps({ name, fields: { format, width: 16, height: 16 } });
  if (!native().describeFormat(probe.toString()).video)
    throw outOfRange('format', 'a video format such as RGB', format);
}

/** The steps from a frame of `format` to `input`. */
export function conversionSteps(format: Format, input: CapsInput): string[] {
  const target = new Caps(input);
  if (!format.video) {
    const kind = format.caps?.name ?? 'a sample with no caps';
    throw new GstError('stream/format', `Only raw video can be converted, and this is ${kind}`);
  }
  if (target.structures.length !== 1 || !/^(video\/x-raw|image\/.*)$/.test(target.name!))
    throw new RangeError(`Expected video/x-raw or an image type for caps, got ${String(target)}`);
  checkFields(target);
  const sized = target.intersect(`${target.name}${sizeOf(format, target)}`);
  if (sized.isEmpty)
    throw new RangeError(`Expected a width and a height that fit for caps, got ${String(target)}`);
  if (target.name !== 'image/jpeg') return [sized.toString()];
  // JPEG has a wider range of levels than video, and videoconvert widens it only by way of RGB.
  const { width, height } = sized.fields;
  const rgb = new Caps({
    name: 'video/x-raw',
    fields: { format: 'RGB', width: width!, height: height! },
  });
  return [rgb.toString(), 'video/x-raw,format=I420,colorimetry=1:4:0:0', sized.toString()];
}
