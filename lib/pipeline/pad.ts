import { checkBoolean, checkFunction, checkOptions, checkSignal } from '../common/check';
import { Condition } from '../common/condition';
import { checkTimeOffset, type Time } from '../common/time';
import { callListener, isThenable } from '../core/object/listeners';
import { GstObject } from '../core/object/object';
import { guardOwnWait } from '../core/object/pending-callbacks';
import { getProperty, setProperty } from '../core/object/properties';
import { native } from '../core/runtime/addon';
import { catchFaults } from '../core/runtime/building';
import type { Handle } from '../core/runtime/handle';
import { keepAlive } from '../core/runtime/mailbox';
import type { BatchWire, Id, StructureWire } from '../core/runtime/wire';
import { checkObject, registerClass } from '../core/runtime/wrappers';
import { trustedCaps, type Caps } from '../core/values/caps';
import type { Sample } from '../core/values/sample';
import { onlySample } from '../core/values/sample-batch';
import { decodeEvent, type PadEvent } from './bus/events';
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

/** Where data enters or leaves an element. */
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

  /** The pad at the other end of the link. */
  get peer(): Pad | null {
    return (peerOf(this.#handle)?.wrapper as Pad | undefined) ?? null;
  }

  /** What is added to the running time of all that passes, in nanoseconds. */
  get offset(): bigint {
    return getProperty(this.#handle, 'offset') as bigint;
  }

  set offset(time: Time) {
    setProperty(this.#handle, 'offset', checkTimeOffset('offset', time));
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
    return this.#watch(native().observeBuffers(this.#handle.id), ([, batch]: [0, BatchWire]) => {
      const sample = onlySample(batch, borrow);
      const result = callListener(this.#handle, 'buffers', listener, [sample]);
      if (!borrow) return;
      if (isThenable(result)) result.then(() => sample.release());
      else sample.release();
    });
  }

  /** Shows the listener each event that has passed downstream. */
  observeEvents(listener: (event: PadEvent) => unknown): Observer {
    checkFunction('listener', listener);
    const probe = native().observeEvents(this.#handle.id);
    return this.#watch(probe, (wire: [string, StructureWire | null]) => {
      callListener(this.#handle, 'events', listener, [decodeEvent(wire, this.#handle)]);
    });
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

  #watch(probe: Id, receive: (payload: never) => void): Observer {
    const stop = (): void => this.#handle.unsubscribe(probe);
    this.#handle.subscribe(probe, { receive });
    return Object.assign(stop, { [Symbol.dispose]: stop });
  }
}

registerClass('Pad', Pad);
