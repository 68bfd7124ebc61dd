// The JS half of native/graph/intercept.cc: a stream waits here while a listener decides.
import { isBytes, type Bytes } from '../common/bytes';
import { outOfRange } from '../common/check';
import { GstError } from '../common/errors';
import { failPipeline, isThenable, listenerFailed } from '../core/object/listeners';
import { explainCut, PendingCallback, type Cause } from '../core/object/pending-callbacks';
import { native } from '../core/runtime/addon';
import type { Handle } from '../core/runtime/handle';
import type { Receiver } from '../core/runtime/mailbox';
import type { BatchWire, EmissionWire, EventWire, WireIn } from '../core/runtime/wire';
import { packetToWire, toPacket, useDefaultLayout } from '../core/values/packet';
import { isSample, Sample } from '../core/values/sample';
import { SampleQueue } from '../core/values/sample-batch';
import { RawStream } from './app/raw-stream';
import { decodeEvent, type PadEvent } from './bus/events';
import { padLabel } from './linking/topology';

/** @inline */
type Verdict<T> = T | 'drop' | void | PromiseLike<T | 'drop' | void>;

/** For `Pad.intercept`. The stream waits for each listener, also an async one. */
export interface Interceptors {
  /** May write to `data`, add metas, or return other bytes. The sample lasts until it is done. */
  sample?: (sample: Sample) => Verdict<Sample | Bytes>;
  event?: (event: PadEvent) => Verdict<never>;
  /** Whether `event` gets those that travel upstream too. */
  upstream?: boolean;
}

/** Null for a buffer that a flush has discarded. */
type Question = ['sample', BatchWire, isPulled: boolean] | ['event', EventWire] | null;

/** No buffer may pass a pad before these events have. */
const ESSENTIAL_EVENTS = ['stream-start', 'caps', 'segment'];

function isDrop(result: unknown): boolean {
  if (typeof result === 'string' && result !== 'drop')
    throw outOfRange('the result', 'no other text than "drop"', result);
  return result === 'drop';
}

/** In pull mode an element asks for an exact range of bytes, and treats a shorter buffer as EOS. */
function checkInPlace(sample: Sample, result: unknown): void {
  const bytes = isSample(result) ? result.data : isBytes(result) ? result : sample.data;
  if (isDrop(result) || bytes.byteLength !== sample.data.length)
    throw new RangeError(
      'This pad is pulled from, so its buffers can be neither dropped nor resized. Put a queue after it',
    );
}

/** The buffer that replaces `sample`, or null if the original passes on. */
function replacementOf(sample: Sample, result: unknown): WireIn {
  const isOwn =
    result === sample || !(isSample(result) || isBytes(result)) || result === sample.data;
  if (isOwn && !Sample.addedMetasOf(sample)) return null;
  const given = isOwn ? sample : result;
  const packet = useDefaultLayout(toPacket('the result', given, {}), given);
  const format = Sample.formatOf(sample)!;
  const caps = packet.extras?.caps;
  if (caps && format.caps && caps !== format.caps && !caps.equals(format.caps))
    throw outOfRange('the result', `a sample of ${String(format.caps)}`, String(caps));
  if (format.video ?? format.audio) packet.bytes = new RawStream(format, 0n).fit(packet.bytes);
  if (!isSample(given)) packet.extras = { metas: Sample.addedMetasOf(sample) ?? null };
  return packetToWire(packet);
}

/** Takes the notifications of one intercepting probe. */
export class Interceptor implements Receiver {
  readonly #pad: Handle;
  readonly #listeners: Interceptors;
  /** The callbacks that a flush has to end. */
  readonly #downstream = new Set<PendingCallback>();

  constructor(pad: Handle, listeners: Interceptors) {
    this.#pad = pad;
    this.#listeners = listeners;
  }

  /** A notification with nothing in it tells of a flush. */
  receive(notification: EmissionWire<Question> | undefined): void {
    if (!notification) return this.#downstream.forEach((callback) => callback.cut('flush'));
    const [question, emission, isWaiting] = notification;
    if (!question) return native().release(emission);
    const [kind] = question;
    const owes = kind === 'sample' ? 'data' : 'nothing';
    const callback = new PendingCallback(this.#pad, kind, emission, owes, (cause) => {
      this.#downstream.delete(callback);
      if (cause === 'own-wait' && kind === 'sample') this.#giveUp(cause);
      native().release(emission);
    });
    if (kind === 'sample' || !question[1][2]) this.#downstream.add(callback);
    const work =
      kind === 'sample'
        ? this.#sample(callback, question[1], question[2])
        : this.#event(callback, question[1]);
    if (work && isWaiting) callback.until(work);
    else callback.end();
  }

  #sample(
    callback: PendingCallback,
    batch: BatchWire,
    isPulled: boolean,
  ): Promise<void> | undefined {
    const queue = new SampleQueue();
    queue.add(batch);
    const sample = queue.shift(true, true);
    // With no result the buffer is dropped, so that none passes unprocessed after a listener fails.
    const answer = (result: unknown): void => {
      if (isPulled) checkInPlace(sample, result);
      if (!isDrop(result)) native().setResult(callback.emission, replacementOf(sample, result));
    };
    const work = this.#ask(callback, () => this.#listeners.sample!(sample), answer);
    if (work) return work.then(() => sample.release());
    sample.release();
    return undefined;
  }

  #event(callback: PendingCallback, wire: EventWire): Promise<void> | undefined {
    const answer = (result: unknown): void => {
      if (!isDrop(result)) return;
      if (ESSENTIAL_EVENTS.includes(wire[0]))
        throw new RangeError(`A ${wire[0]} event cannot be dropped, since no data could follow`);
      native().setResult(callback.emission, false);
    };
    return this.#ask(callback, () => this.#listeners.event!(decodeEvent(wire, this.#pad)), answer);
  }

  /** If the listener returns a promise, gives one that never rejects. */
  #ask(
    callback: PendingCallback,
    call: () => unknown,
    answer: (result: unknown) => void,
  ): Promise<void> | undefined {
    const settle = (result: unknown): void => {
      if (callback.isPending && !this.#pad.isClosed) answer(result);
    };
    const fail = (error: unknown): void => listenerFailed(this.#pad, `${callback.name}s`, error);
    try {
      const result = callback.run(call, true);
      if (isThenable(result)) return Promise.resolve(result).then(settle).catch(fail);
      settle(result);
    } catch (error) {
      fail(error);
    }
    return undefined;
  }

  #giveUp(cause: Cause): void {
    const problem = `${padLabel(this.#pad)} gave up waiting for its interceptor: ${explainCut(cause)}`;
    failPipeline(this.#pad, new GstError('timeout', problem));
  }
}
