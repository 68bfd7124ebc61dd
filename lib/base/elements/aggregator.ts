import { checkBoolean } from '../../common/check';
import { GstError } from '../../common/errors';
import type { Time } from '../../common/time';
import type { Handle } from '../../core/runtime/handle';
import type { Id } from '../../core/runtime/wire';
import { adopt } from '../../core/runtime/wrappers';
import type { Caps, CapsInput } from '../../core/values/caps';
import type { Sample } from '../../core/values/sample';
import type { Pad } from '../../pipeline/pad';
import type { StandardElements } from '../../pipeline/typings/standard-elements';
import { native } from './addon';
import {
  COMMON_HOOKS,
  configure,
  configureLatency,
  configureSrcCaps,
  JsElement,
  type Kind,
} from './js-element';
import type { TypesFrom } from './properties';
import { chunkToWire, type Awaitable, type Chunk } from './results';
import type { Call } from './vfunc-dispatcher';

type Inherited = Pick<
  StandardElements['audiomixer']['properties'],
  'latency' | 'min-upstream-latency' | 'start-time-selection' | 'start-time'
>;

/** One input, for the length of one call of `aggregate`. So are its samples. */
export interface AggregatorInput {
  readonly pad: Pad;
  /** Whether its stream has ended with nothing left, or its pad was released. */
  readonly isEos: boolean;
  /** Its next buffer, if it has one. */
  peek(): Sample | null;
  /** The same, and takes it out. */
  pop(): Sample | null;
  /** Drops that buffer. Returns whether there was one. */
  drop(): boolean;
}

function inputOf(call: Call, pad: Handle): AggregatorInput {
  // A method that was cut short must not take the buffers of the stream that follows.
  const withPad = <T>(use: (id: Id) => T, ifReleased: T): T => {
    if (call.isOver) throw new GstError('closed', 'This call of aggregate() is over');
    return pad.isClosed ? ifReleased : use(pad.id);
  };
  const next = (pop: boolean): Sample | null => {
    const batch = withPad((id) => native().nextInput(id, pop), null);
    return batch && call.borrow(pad.name, batch);
  };
  return {
    pad: pad.wrapper as Pad,
    get isEos() {
      return withPad((id) => native().isInputEnded(id), true);
    },
    peek: () => next(false),
    pop: () => next(true),
    drop: () => withPad((id) => native().dropInput(id), false),
  };
}

/**
 * Makes one stream of several. Each link to it requests a pad `sink_%u`.
 *
 * @example
 * ```ts
 * import { launch } from 'gst-node';
 * import { Aggregator, registerElement, type AggregatorInput } from 'gst-node/base';
 *
 * class Earliest extends Aggregator {
 *   aggregate(inputs: AggregatorInput[]) {
 *     const waiting = inputs.filter((input) => input.peek());
 *     waiting.sort((a, b) => Number(a.peek()!.pts! - b.peek()!.pts!));
 *     return waiting[0]?.pop() ?? null;
 *   }
 * }
 * registerElement('earliest', Earliest);
 *
 * await launch(`earliest name=merge ! fakesink
 *   audiotestsrc num-buffers=5 ! merge.
 *   audiotestsrc num-buffers=5 wave=square ! merge.`).run();
 * ```
 */
export abstract class Aggregator<Properties = unknown> extends JsElement {
  /** @internal */
  static override readonly '~kind': Kind = {
    parent: 'GstAggregator',
    pads: ['sink', 'src'],
    needs: 'aggregate',
    hooks: {
      ...COMMON_HOOKS,
      aggregate: {
        owes: 'data',
        args: (call, pads: Id[], timeout: boolean) => [
          pads.map((id) => inputOf(call, adopt(id))),
          timeout,
        ],
        result(chunk, inputs: AggregatorInput[]) {
          const wire =
            chunk === 'eos' ? null : chunkToWire(chunk ?? new Uint8Array(), this.element);
          return wire?.[0].length === 0 && inputs.every(({ isEos }) => isEos) ? null : wire;
        },
      },
    },
  };

  declare readonly '~types': TypesFrom<Properties, Inherited>;
  #isClipping = false;

  /** While true, input outside its segment is dropped, and raw audio is cut to the sample. */
  get clipping(): boolean {
    return this.#isClipping;
  }

  set clipping(clipping: boolean) {
    configure(this, 'clipping', [checkBoolean('clipping', clipping)]);
    this.#isClipping = clipping;
  }

  /** How much it delays the stream, at least and at most. Null is no limit. */
  setLatency(min: Time, max: Time | null = null): void {
    configureLatency(this, min, max);
  }

  /** The format of its output. By default it is that of its first input, if that will do. */
  setSrcCaps(caps: CapsInput): void {
    configureSrcCaps(this, caps);
  }

  /**
   * Called when each input has a buffer or has ended, or with `timeout` when a live one is late. It may
   * give a buffer, which follows the last unless it has a `pts`. After every input's
   * EOS, returning nothing ends the stream.
   */
  abstract aggregate(
    inputs: AggregatorInput[],
    timeout: boolean,
  ): Awaitable<Chunk | null | void | 'eos'>;

  /** Hears of an input's format before its data. `false` refuses it. */
  override setCaps?(caps: Caps, pad: Pad): Awaitable<boolean | void>;
}
