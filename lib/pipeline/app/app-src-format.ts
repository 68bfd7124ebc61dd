// Fits what is pushed into an appsrc to the appsrc's settings.
import { getProperty, setProperty } from '../../core/object/properties';
import { Signals } from '../../core/object/signals';
import { native } from '../../core/runtime/addon';
import type { Handle } from '../../core/runtime/handle';
import type { Id } from '../../core/runtime/wire';
import { trustedCaps, type Caps } from '../../core/values/caps';
import { Format } from '../../core/values/format';
import type { Packet } from '../../core/values/packet';
import { padsOf, peerOf } from '../linking/topology';
import { RawStream } from './raw-stream';

/** What one appsrc is set to, read again only when it changes. */
export class AppSrcFormat {
  readonly #source: Handle;
  readonly #writer: Id;
  #isStale = true;
  #caps: Caps | null = null;
  #raw: RawStream | undefined;
  #stampsItself = false;

  constructor(source: Handle, writer: Id) {
    this.#writer = writer;
    this.#source = source;
    const signals = new Signals(source, false);
    for (const property of ['caps', 'block', 'do-timestamp']) {
      signals.add(`notify::${property}`, () => (this.#isStale = true), false);
    }
  }

  /** The appsrc's own caps. */
  get caps(): Caps | null {
    this.refresh();
    return this.#caps;
  }

  /** The layout of the stream, if it is raw video or audio. */
  get layout(): Format | undefined {
    this.refresh();
    return this.#raw?.format;
  }

  /** Whether its buffers have times even if the caller gives none. */
  get isTimed(): boolean {
    return this.#stampsItself || (this.#raw !== undefined && !this.#isSeekable);
  }

  /** Such a source is asked for byte offsets, like a file. */
  get #isSeekable(): boolean {
    return getProperty(this.#source, 'stream-type') !== 'stream';
  }

  /** Has the settings read again. */
  invalidate(): void {
    this.#isStale = true;
  }

  /** Starts the times from zero again. */
  reset(): void {
    this.#raw = undefined;
    this.#isStale = true;
  }

  /** Has the appsrc announce `caps` before the next buffer. */
  useCaps(caps: Caps): void {
    this.refresh();
    if (caps.toString() !== this.#caps?.toString()) setProperty(this.#source, 'caps', caps);
  }

  /** Checks the size of a packet, and completes it. */
  prepare(packet: Packet): void {
    this.refresh();
    // The appsrc has the caps. A buffer needs them only to say where the planes of its audio lie.
    const isPlanar = this.#raw?.format.audio?.layout === 'non-interleaved';
    if (isPlanar || packet.extras)
      (packet.extras ??= {}).caps = isPlanar ? this.#raw!.format.caps : null;
    if (!this.#raw) return;
    packet.bytes = this.#raw.fit(packet.bytes);
    if (!this.#stampsItself) this.#raw.stamp(packet);
  }

  refresh(): void {
    // With no caps of its own, it goes by those downstream.
    if (!this.#isStale && (this.#caps || !native().takeReconfigure(this.#writer))) return;
    const source = this.#source;
    // Should a query be held up, the next push asks again.
    this.#isStale = true;
    // With `block`, a push into a full queue would stop the JS thread. Awaiting it does that job.
    if (getProperty(source, 'block')) setProperty(source, 'block', false);
    this.#stampsItself = getProperty(source, 'do-timestamp') as boolean;
    this.#caps = getProperty(source, 'caps') as Caps | null;
    const caps = this.#caps ?? this.#capsDownstream();
    const wire = caps?.isFixed ? native().describeFormat(caps.toString()) : undefined;
    const origin = this.#raw?.time ?? 0n;
    this.#raw = wire && (wire.video ?? wire.audio) && new RawStream(new Format(wire), origin);
    this.#isStale = false;
  }

  /** For `appsrc ! video/x-raw,…`, where a filter says what the bytes are. */
  #capsDownstream(): Caps | undefined {
    const peer = peerOf(padsOf(this.#source, 'src')[0]!);
    return peer && trustedCaps(native().queryCaps(peer.id));
  }
}
