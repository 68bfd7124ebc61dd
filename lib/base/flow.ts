import { checkChoice, outOfRange } from '../common/check';
import { newHandle } from '../core/runtime/wrappers';
import { native } from './addon';

/** GstFlowReturn counts down from zero. */
const FLOWS = [
  'ok',
  'not-linked',
  'flushing',
  'eos',
  'not-negotiated',
  'error',
  'not-supported',
] as const;

/**
 * What came of passing a buffer on.
 *
 * @useDeclaredType
 */
export type Flow = (typeof FLOWS)[number];

/** The name of a GstFlowReturn. Elements' own successes and failures are `ok` and `error`. */
export const flowOf = (number: number): Flow => FLOWS[Math.max(0, -number)] ?? 'error';

/** The reverse, for an argument. */
export const checkFlow = (name: string, flow: unknown): number =>
  0 - FLOWS.indexOf(checkChoice(name, flow, FLOWS));

/**
 * Makes one flow of those of several pads, as a demuxer must: an error of any, or `eos` or `not-linked`
 * of all. A pad is anything that tells one from another, such as a `Pad` or a name. It starts as `ok`.
 */
export class FlowCombiner<Pad = unknown> implements Disposable {
  readonly #handle = newHandle(native().newFlowCombiner());
  readonly #keys = new Map<Pad, number>();
  #nextKey = 0;

  /** Does nothing if it has that pad. */
  addPad(pad: Pad): this {
    if (this.#keys.has(pad)) return this;
    native().addFlowPad(this.#handle.id, this.#nextKey);
    this.#keys.set(pad, this.#nextKey++);
    return this;
  }

  /** Does nothing if it lacks that pad. */
  removePad(pad: Pad): this {
    if (this.#keys.has(pad)) native().removeFlowPad(this.#handle.id, this.#keys.get(pad)!);
    this.#keys.delete(pad);
    return this;
  }

  /** Notes the flow of one pad, and gives that of all. */
  updatePadFlow(pad: Pad, flow: Flow): Flow {
    const key = this.#keys.get(pad);
    if (key === undefined) throw outOfRange('pad', 'one that was added', pad);
    return flowOf(native().updateFlow(this.#handle.id, key, checkFlow('flow', flow)));
  }

  /** The flow of all, given one that is of no pad. */
  updateFlow(flow: Flow): Flow {
    return flowOf(native().updateFlow(this.#handle.id, null, checkFlow('flow', flow)));
  }

  /** Makes every pad `ok`, as after a seek. */
  reset(): this {
    native().resetFlows(this.#handle.id);
    return this;
  }

  /** Removes all pads. */
  clear(): this {
    for (const pad of this.#keys.keys()) this.removePad(pad);
    return this.reset();
  }

  /** Frees it now, not when the collector comes. */
  [Symbol.dispose](): void {
    this.#handle.close();
  }
}
