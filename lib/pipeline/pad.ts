import { checkBoolean, checkFunction, checkOptions, checkSignal } from '../common/check';
import { Condition } from '../common/condition';
import { checkTimeOffset, type Time } from '../common/time';
import { callListener, isThenable } from '../core/object/listeners';
import { GstObject } from '../core/object/object';
import { guardOwnWait } from '../core/object/pending-callbacks';
import { getProperty } from '../core/object/properties';
import { native } from '../core/runtime/addon';
import { catchFaults } from '../core/runtime/building';
import type { Handle } from '../core/runtime/handle';
import { keepAlive, type Receiver } from '../core/runtime/mailbox';
import type { BatchWire, EventWire, Id } from '../core/runtime/wire';
import { checkObject, registerClass } from '../core/runtime/wrappers';
import { trustedCaps, type Caps } from '../core/values/caps';
import type { Sample } from '../core/values/sample';
import { onlySample } from '../core/values/sample-batch';
import { decodeEvent, type PadEvent } from './bus/events';
import { Interceptor, type Interceptors } from './interceptor';
import { linkPads } from './linking/links';
import { directionOf, peerOf, type PadDirection } from './linking/topology';
import { unlinkPad } from './linking/unlinks';

/** Call it, or dispose of it, to stop observing. */
export interface Observer extends Disposable {
  (): void;
}

/** Keeps a pad blocked. */
export interface PadHold extends Disposable {
  /** Lets data through again. */
  release(): void;
}

/**
 * Where data enters or leaves an element.
 *
 * @example
 * ```ts
 * import { launch } from 'gst-node';
 *
 * await using pipeline = launch('videotestsrc name=camera num-buffers=3 ! fakesink');
 * const pad = pipeline.element('camera').pad('src');
 * pad.observe(({ pts, data }) => console.log(pts, data.length));
 * await pipeline.pause();
 * pad.caps?.name; // => 'video/x-raw'
 * await pipeline.run();
 * ```
 */
export class Pad extends GstObject {
  readonly #handle: Handle;

  /** @internal */
  constructor(handle: Handle) {
    super(handle);
    this.#handle = handle;
  }

  /** Data flows out of a `src` pad and into a `sink` pad. */
  get direction(): PadDirection {
    return directionOf(this.#handle);
  }

  /** The format in use, or null until one is agreed. */
  get caps(): Caps | null {
    const text = native().currentCapsOf(this.#handle.id);
    return text === null ? null : trustedCaps(text);
  }

  /** The id of the stream that passes, as in `discover` and `pipeline.streams`. Null until it begins. */
  get streamId(): string | null {
    return native().streamIdOf(this.#handle.id);
  }

  /** The pad at the other end of the link. */
  get peer(): Pad | null {
    return (peerOf(this.#handle)?.wrapper as Pad | undefined) ?? null;
  }

  /** What is added to the running time of all that passes, in nanoseconds. It may be negative. */
  get offset(): bigint {
    return getProperty(this.#handle, 'offset') as bigint;
  }

  set offset(time: Time) {
    native().setPadOffset(this.#handle.id, checkTimeOffset('offset', time));
  }

  /** The formats that the pad could handle. */
  queryCaps(): Caps {
    return trustedCaps(catchFaults(() => native().queryCaps(this.#handle.id)));
  }

  /** Links this source pad to a sink pad, and returns that. */
  link(sink: Pad): Pad {
    catchFaults(() => linkPads(this.#handle, checkObject('sink', sink, 'GstPad')));
    return sink;
  }

  /** Undoes the link, if there is one. */
  unlink(): void {
    unlinkPad(this.#handle);
  }

  /**
   * Shows the listener each buffer that has passed. The stream waits only when the listener is far
   * behind. With `borrow`, nothing is copied and the sample lasts until the listener is done.
   */
  observe(listener: (sample: Sample) => unknown, options?: { borrow?: boolean }): Observer {
    checkFunction('listener', listener);
    const borrow = checkBoolean('borrow', checkOptions(options, ['borrow']).borrow ?? false);
    const receive = ([, batch]: [0, BatchWire]): void => {
      const sample = onlySample(batch, borrow);
      const result = callListener(this.#handle, 'buffers', listener, [sample]);
      if (!borrow) return;
      if (isThenable(result)) result.then(() => sample.release());
      else sample.release();
    };
    return this.#watch(native().observeBuffers(this.#handle.id), { receive });
  }

  /** Shows the listener each event that has passed downstream, and with `upstream` the others too. */
  observeEvents(
    listener: (event: PadEvent) => unknown,
    options?: { upstream?: boolean },
  ): Observer {
    checkFunction('listener', listener);
    const { upstream = false } = checkOptions(options, ['upstream']);
    const probe = native().observeEvents(this.#handle.id, checkBoolean('upstream', upstream));
    const receive = (wire: EventWire): void => {
      callListener(this.#handle, 'events', listener, [decodeEvent(wire, this.#handle)]);
    };
    return this.#watch(probe, { receive });
  }

  /** Shows the listeners each buffer or event before it passes. They may return `'drop'`. */
  intercept(listeners: Interceptors): Observer {
    const given = checkOptions(listeners, ['sample', 'event', 'upstream']);
    const { sample, event, upstream = false } = given;
    if (sample !== undefined || event === undefined) checkFunction('sample', sample);
    if (event !== undefined) checkFunction('event', event);
    const withUpstream = checkBoolean('upstream', upstream) && !!event;
    const probe = native().intercept(this.#handle.id, !!sample, !!event, withUpstream);
    return this.#watch(probe, new Interceptor(this.#handle, { sample, event }));
  }

  /** Stops data at this pad, and resolves when none is passing through any more. */
  async block(options?: { signal?: AbortSignal }): Promise<PadHold> {
    const signal = checkSignal(checkOptions(options, ['signal']).signal);
    signal?.throwIfAborted();
    const handle = this.#handle;
    const probe = native().blockPad(handle.id);
    const release = (): void => handle.unsubscribe(probe);
    const news = new Condition();
    handle.subscribe(probe, { receive: () => news.notify(), closed: () => news.notify() });
    keepAlive(news, true);
    try {
      await guardOwnWait(handle, news.next(signal));
      if (handle.isClosed) throw handle.closedError();
      return { release, [Symbol.dispose]: release };
    } catch (error) {
      release();
      throw error;
    } finally {
      keepAlive(news, false);
    }
  }

  #watch(probe: Id, receiver: Receiver): Observer {
    const stop = (): void => this.#handle.unsubscribe(probe);
    this.#handle.subscribe(probe, receiver);
    return Object.assign(stop, { [Symbol.dispose]: stop });
  }
}

registerClass('Pad', Pad);
