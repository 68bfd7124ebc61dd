// What raw video and audio need on their way in: the right size, and timestamps.
import { SECOND } from '../../common/time';
import type { Format } from '../../core/values/format';
import type { Packet } from '../../core/values/packet';

/** Follows one stream of raw frames. */
export class RawStream {
  readonly format: Format;
  /** A frame lasts `#tick / #rate` nanoseconds. The rate is 0 if it is not constant. */
  readonly #tick: bigint;
  readonly #rate: bigint;
  // Times are counted in frames from an origin, so that rounding does not add up.
  #origin: bigint;
  #frames = 0n;
  #lastArrival: bigint | undefined;

  constructor(format: Format, origin: bigint) {
    const { num, den } = format.video?.framerate ?? { num: format.audio!.rate, den: 1 };
    this.format = format;
    this.#tick = BigInt(den) * SECOND;
    this.#rate = BigInt(num);
    this.#origin = origin;
  }

  /** The time of the next frame. */
  get time(): bigint {
    return this.#rate > 0n ? this.#origin + (this.#frames * this.#tick) / this.#rate : this.#origin;
  }

  /** The bytes in the layout that GStreamer will assume. Throws if they cannot be whole frames. */
  fit(bytes: Uint8Array): Uint8Array {
    const { video, audio, frameSize } = this.format;
    const size = bytes.length;
    if (audio) {
      if (size % audio.bytesPerFrame === 0) return bytes;
      const frame = `${audio.bytesPerFrame} bytes (${audio.channels} × ${audio.format})`;
      throw new RangeError(`Expected whole frames of ${frame} for data, got ${size} bytes`);
    }
    if (size === frameSize) return bytes;
    const { packedSize } = this.format;
    if (size === packedSize) return this.format.unpack(bytes);
    const sizes = packedSize === frameSize ? frameSize : `${frameSize} or, packed, ${packedSize}`;
    const frame = `one ${video!.width}×${video!.height} ${video!.format} frame of ${sizes} bytes`;
    throw new RangeError(`Expected ${frame} for data, got ${size} bytes`);
  }

  /** Fills in the times that a packet lacks: it follows the one before. */
  stamp(packet: Packet): void {
    if (this.#rate === 0n) return this.#stampByArrival(packet);
    if (packet.pts !== null) [this.#origin, this.#frames] = [packet.pts, 0n];
    const pts = (packet.pts ??= this.time);
    const { audio } = this.format;
    this.#frames += audio ? BigInt(packet.bytes.length / audio.bytesPerFrame) : 1n;
    if (packet.duration !== null) [this.#origin, this.#frames] = [pts + packet.duration, 0n];
    packet.duration ??= this.time - pts;
  }

  /** With no frame rate to go by, a frame follows the one before by as long as it came after it. */
  #stampByArrival(packet: Packet): void {
    const now = process.hrtime.bigint();
    this.#origin = packet.pts ??= this.#origin + now - (this.#lastArrival ?? now);
    this.#lastArrival = now;
  }
}
