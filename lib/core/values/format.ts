// How raw video and audio lie in a buffer.
import { GstError } from '../../common/errors';
import { native } from '../runtime/addon';
import type { FormatWire, PlaneWire } from '../runtime/wire';
import { trustedCaps, type Caps } from './caps';
import type { Fraction } from './value';

/** Where one plane lies in a sample's data. */
export interface Plane {
  readonly offset: number;
  /** Bytes from one row to the next, padding included. */
  readonly stride: number;
}

/** The layout of a raw video frame. */
export interface VideoInfo {
  readonly width: number;
  readonly height: number;
  /** Such as `RGBA` or `I420`. */
  readonly format: string;
  /** 0/1 for a still image or a varying rate. */
  readonly framerate: Readonly<Fraction>;
  readonly planes: readonly Plane[];
}

/** The layout of raw audio. */
export interface AudioInfo {
  /** Such as `S16LE` or `F32LE`. */
  readonly format: string;
  readonly rate: number;
  readonly channels: number;
  /** The size of one sample of every channel. */
  readonly bytesPerFrame: number;
  readonly layout: 'interleaved' | 'non-interleaved';
  /** One for each channel if non-interleaved, and otherwise none. */
  readonly planes: readonly Plane[];
}

/** What the samples of a stream share. Frozen, since they do share it. */
export class Format {
  readonly caps: Caps | null;
  readonly video: VideoInfo | null = null;
  readonly audio: AudioInfo | null = null;
  /** The size of a video frame in GStreamer's default layout. */
  readonly frameSize: number = 0;
  /** Only for the addon to read. Null unless it counts time. */
  readonly segment: Uint8Array | null;
  readonly #planes: PlaneWire[];
  #default: Format | undefined;

  constructor(wire: FormatWire) {
    this.caps = wire.caps === null ? null : trustedCaps(wire.caps);
    this.segment = wire.segment;
    this.#planes = wire.planes;
    const { freeze } = Object;
    const planes = freeze(wire.planes.map(([offset, stride]) => freeze({ offset, stride })));
    if (wire.video) {
      const [format, width, height, size, num, den] = wire.video;
      this.video = freeze({ width, height, format, framerate: freeze({ num, den }), planes });
      this.frameSize = size;
    }
    if (wire.audio) {
      const [format, rate, channels, bytesPerFrame] = wire.audio;
      const layout = wire.audio[4] as AudioInfo['layout'];
      this.audio = freeze({ format, rate, channels, bytesPerFrame, layout, planes });
    }
  }

  /** The size of the planes without padding. */
  get packedSize(): number {
    return this.#planes.reduce((size, [, , rowSize, rows]) => size + rowSize * rows, 0);
  }

  /** Where the planes of `size` bytes lie, if that is not where GStreamer would look with no meta. */
  unusualPlanes(size: number): readonly PlaneWire[] | null {
    const planes = this.#planes;
    if (planes.length === 0) return null;
    const isUsual = this.video
      ? size <= this.frameSize && String(planes) === String(this.#defaultLayout.#planes)
      : size === this.packedSize && planes.every(([offset, stride], at) => offset === at * stride);
    return isUsual ? null : planes;
  }

  /** A copy of `data` with its planes where GStreamer would look. */
  toDefaultLayout(data: Uint8Array): Uint8Array {
    const packed = this.pack(Buffer.from(data.buffer, data.byteOffset, data.length));
    const isPacked = !this.video || this.#defaultLayout.frameSize === packed.length;
    return isPacked ? packed : this.#defaultLayout.unpack(packed);
  }

  get #defaultLayout(): Format {
    return (this.#default ??= new Format(native().describeFormat(this.caps!.toString())));
  }

  /** A copy of `data` with no padding between rows or planes. */
  pack(data: Buffer): Buffer {
    if (this.#planes.length === 0) return Buffer.from(data);
    const packed = Buffer.allocUnsafe(this.packedSize);
    this.#forEachRow((at, packedAt, size) => {
      if (at < 0 || at + size > data.length) {
        const problem = `A buffer of ${data.length} bytes is too small for ${String(this.caps)}`;
        throw new GstError('not-enough-data', problem);
      }
      data.copy(packed, packedAt, at, at + size);
    });
    return packed;
  }

  /** The reverse, for a video frame. */
  unpack(packed: Uint8Array): Uint8Array {
    const data = new Uint8Array(this.frameSize);
    this.#forEachRow((at, packedAt, size) => {
      data.set(packed.subarray(packedAt, packedAt + size), at);
    });
    return data;
  }

  #forEachRow(visit: (at: number, packedAt: number, size: number) => void): void {
    let packedAt = 0;
    for (const [offset, stride, rowSize, rows] of this.#planes) {
      // Rows with nothing between them go as one.
      const [size, count] = stride === rowSize ? [rowSize * rows, 1] : [rowSize, rows];
      for (let row = 0; row < count; row++, packedAt += size) {
        visit(offset + row * stride, packedAt, size);
      }
    }
  }
}
