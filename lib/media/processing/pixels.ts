// Scales frames and converts their pixels with libswscale, so that each colour stays what it was.
import { GstError } from '../../index';
import type { Filters, PictureForm } from './filter';
import { isSameSize, type Size } from './geometry';

/** How colours are stored, in FFmpeg's words. What is left out stays as the input has it. */
export interface Pixels {
  format: string;
  /** The YUV colour matrix. */
  matrix?: string;
  isFullRange?: boolean;
  /** Though the format has alpha, nothing is to be transparent. */
  isOpaque?: boolean;
}

type Stage = Required<Omit<Pixels, 'isOpaque'>> & Size;

/** libswscale's name for each matrix that it has. */
const MATRICES: Partial<Record<string, string>> = {
  bt709: 'bt709',
  bt470bg: 'bt601',
  smpte170m: 'bt601',
  fcc: 'fcc',
  smpte240m: 'smpte240m',
  bt2020nc: 'bt2020',
  bt2020c: 'bt2020',
};

/** Without `full_chroma_int`, RGB comes out two levels dark. */
const EXACT = 'accurate_rnd+full_chroma_int+full_chroma_inp';

/** The kind of a pixel format. */
export const familyOf = (format: string): 'rgb' | 'gray' | 'yuv' =>
  /rgb|bgr|gbr|pal8|xyz/.test(format) ? 'rgb' : /^(gray|ya|mono)/.test(format) ? 'gray' : 'yuv';

/** Whether a pixel format has alpha. Only covers the formats that are passed between elements. */
export const hasAlpha = (format: string): boolean => /^(yuva|rgba|bgra|gbrap)/.test(format);
/** Whether it has more than eight bits. */
export const isDeep = (format: string): boolean => /[lb]e$/.test(format);
const isYuv = ({ format }: Pixels): boolean => familyOf(format) === 'yuv';

function matrixOf({ matrix }: Stage): string {
  const known = MATRICES[matrix];
  if (known) return known;
  throw new GstError('stream/format', `Jobs cannot convert video whose colours are ${matrix}`);
}

/** One run of libswscale, if there is anything for it to do. It cannot change the matrix of YUV. */
function step(from: Stage, to: Stage, flags: string): Filters {
  const keepsLevels = from.isFullRange === to.isFullRange;
  if (from.format === to.format && keepsLevels && isSameSize(from, to)) return [];
  const matrix = isYuv(from) ? matrixOf(from) : isYuv(to) ? matrixOf(to) : 'bt601';
  const range = (side: string, { format, isFullRange }: Stage): string =>
    familyOf(format) === 'rgb' ? '' : `:${side}_range=${isFullRange ? 'pc' : 'tv'}`;
  const colors = `in_color_matrix=${matrix}:out_color_matrix=${matrix}${range('in', from)}${range('out', to)}`;
  return [`scale=${to.width}:${to.height}:flags=${flags}:${colors}`, `format=${to.format}`];
}

/** Builds a list of filters, and tracks the frames' format after them. */
export class Conversion {
  readonly filters: Filters = [];
  #at: Stage;

  /** `isQuick` trades a little sharpness of colour for speed. */
  constructor(
    { format, matrix, isFullRange, width, height }: PictureForm,
    readonly isQuick = false,
  ) {
    this.#at = { format, matrix, isFullRange, width, height };
  }

  /** Adds a filter that keeps the pixel format, and outputs frames of this size. */
  add(filter: Filters[number], { width, height }: Size = this.#at): void {
    this.filters.push(filter);
    this.#at = { ...this.#at, width, height };
  }

  /** Fills in the matrix and range that a conversion to these pixels would give at this point. */
  resolve({ format, matrix, isFullRange }: Pixels): Omit<Stage, keyof Size> {
    const from = this.#at;
    return {
      format,
      matrix: matrix ?? (isYuv(from) ? from.matrix : 'bt709'),
      isFullRange: isFullRange ?? (!isYuv({ format }) || (isYuv(from) && from.isFullRange)),
    };
  }

  /** Where there is no alpha to keep, what is transparent becomes black. */
  convert(pixels: Pixels, { width, height }: Size = this.#at): void {
    const size = { width, height };
    const to = { ...this.resolve(pixels), ...size };
    if (familyOf(this.#at.format) === 'gray' && !this.#at.isFullRange) this.#expandGray();
    const from = this.#at;
    const keepsAlpha = hasAlpha(to.format) && !pixels.isOpaque;
    const planar = (name: string): Partial<Stage> => ({
      format: isDeep(from.format) ? `${name}16le` : name,
      isFullRange: true,
    });
    if (hasAlpha(from.format) && !(keepsAlpha && isSameSize(from, to))) {
      // Otherwise the colour of transparent pixels would show, or bleed into their neighbours.
      this.#step(planar('gbrap'));
      this.add('premultiply=inplace=1');
      // From gbrap16 to gbrp16, the libswscale of FFmpeg 8.1 copies only half of a row.
      const opaque = isDeep(from.format) ? { format: 'rgb48le' } : planar('gbrp');
      this.#step({ ...size, ...(keepsAlpha ? planar('gbrap') : opaque) });
      this.add(keepsAlpha && 'unpremultiply=inplace=1');
    } else if (isYuv(from) && isYuv(to) && matrixOf(from) !== matrixOf(to)) {
      this.#step({ ...size, ...planar(hasAlpha(from.format) ? 'gbrap' : 'gbrp') });
    } else if (this.isQuick && isYuv(from)) {
      // libswscale's quick conversion to RGB is for frames of eight bits that it does not scale.
      const format = from.format === 'yuv420p10le' && !isDeep(to.format) ? 'yuv420p' : from.format;
      this.#step({ ...size, format }, 'area');
    }
    const isPlain = isYuv(this.#at) && (isYuv(to) || this.isQuick);
    this.#step(to, isPlain ? 'bicubic+full_chroma_int' : undefined);
    const range = `setparams=range=${to.isFullRange ? 'pc' : 'tv'}`;
    this.add(
      isYuv(to) ? `${range}:colorspace=${to.matrix}` : familyOf(to.format) === 'gray' && range,
    );
  }

  #step(changes: Partial<Stage>, flags = `bicubic+${EXACT}`): void {
    const to = { ...this.#at, ...changes };
    this.filters.push(...step(this.#at, to, flags));
    this.#at = to;
  }

  /** libswscale treats all greyscale as full range. */
  #expandGray(): void {
    const unit = isDeep(this.#at.format) ? 256 : 1;
    this.add(`lut=c0='(val-${16 * unit})*${256 * unit - 1}/${219 * unit}+0.5',setparams=range=pc`);
    this.#at = { ...this.#at, isFullRange: true };
  }
}
